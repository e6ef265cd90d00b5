import { CircleHelp, Gauge, PenLine, Radar } from "lucide-react";
import type { ReactNode } from "react";
import type { Provenance } from "@/lib/estimate/profile";
import { Badge } from "./badge";
import { Ago } from "./time";

const SOURCES = {
  measured: { label: "Measured", tone: "good", icon: Gauge },
  probed: { label: "Probed", tone: "good", icon: Radar },
  configured: { label: "Configured", tone: "neutral", icon: PenLine },
  assumed: { label: "Assumed", tone: "warning", icon: CircleHelp },
} as const;

/** Where a figure came from: the source, and where given, the method and its age. */
export function ProvenanceLabel({ of }: { of: Pick<Provenance, "source"> & Partial<Provenance> }): ReactNode {
  const { label, ...look } = SOURCES[of.source];
  return (
    <span className="muted small">
      <Badge {...look}>{label}</Badge> {of.method}
      {of.method && typeof of.observedAtMs === "number" && (
        <>
          , <Ago atMs={of.observedAtMs} />
        </>
      )}
    </span>
  );
}
