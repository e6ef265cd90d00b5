import { bdpBytes } from "@/lib/rules/terms";
import type { Traffic } from "./traffic";

/** The bytes that each objective asks for. Infinity when no buffer worth having meets it. */
export interface Needs {
  utilization: number;
  loss: number;
  /** Room for senders' bursts, whatever the objectives. */
  bursts: number;
}

/** Past this, a buffer trades far more delay than it can save in loss. */
export const largestUsefulBytes = (traffic: Traffic): number =>
  Math.max(2 * bdpBytes(traffic), (traffic.longFlows > 0 ? 64 : 1024) * traffic.packetBytes);

export const largestNeed = ({ utilization, loss, bursts }: Needs): number => Math.max(utilization, loss, bursts);

export function combineNeeds(all: Needs[]): Needs {
  const most = (kind: keyof Needs): number => Math.max(...all.map((needs) => needs[kind]));
  return { utilization: most("utilization"), loss: most("loss"), bursts: most("bursts") };
}
