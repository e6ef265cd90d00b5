import { MINUTE_MS } from "@/lib/units/time";
import type { FlowSummary } from "../summaries";

/** A smaller change is not worth a write. */
const REVISION = 0.02;
/** More than can be open to revision at once. */
const MINUTES = 40;
const Field = { lap: 0, partial: 1, flows: 2, bytesPerMs: 3 } as const;
const FIELDS = 4;

const differs = (a: number, b: number) => Math.abs(a - b) > REVISION * Math.max(Math.abs(a), Math.abs(b));

/** What was last reported of a link's recent minutes. A ring, since an object for each would be a quarter of its memory. */
export class ReportedMinutes {
  private readonly ring = new Float32Array(MINUTES * FIELDS).fill(NaN);

  /** Whether the summary is worth reporting. If so, it counts as reported. */
  isNews({ startMs, longFlows, partial, coveredMs }: FlowSummary, bytes: number): boolean {
    const { ring } = this;
    const minute = startMs / MINUTE_MS;
    const [at, lap] = [(minute % MINUTES) * FIELDS, Math.floor(minute / MINUTES)];
    const [flows, bytesPerMs] = [longFlows?.estimate ?? -1, bytes / coveredMs];
    const known = ring[at + Field.lap] === lap && ring[at + Field.partial] === Number(partial);
    if (known && !differs(ring[at + Field.flows], flows) && !differs(ring[at + Field.bytesPerMs], bytesPerMs))
      return false;
    ring.set([lap, Number(partial), flows, bytesPerMs], at);
    return true;
  }
}
