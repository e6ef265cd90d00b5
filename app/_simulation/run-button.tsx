"use client";
import { Play } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/app/_ui/button";
import { useSession } from "@/app/_ui/session";

export function RunButton({ busy }: { busy: boolean }): ReactNode {
  const { can, role } = useSession();
  return (
    <>
      <Button type="submit" variant="primary" icon={Play} busy={busy} disabled={!can("operator")}>
        Run
      </Button>
      {role === "viewer" && <span className="muted small">Running a simulation needs the operator role.</span>}
    </>
  );
}
