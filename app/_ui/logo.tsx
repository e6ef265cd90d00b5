import type { ReactNode } from "react";

export function Logo(): ReactNode {
  return (
    <span className="row" style={{ fontSize: "1.0625rem", fontWeight: 650, letterSpacing: "-0.02em" }}>
      <img src="/icon.svg" width={26} height={26} alt="" />
      Bufferwise
    </span>
  );
}
