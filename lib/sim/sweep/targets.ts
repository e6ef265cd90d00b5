import { mean } from "@/lib/base/statistics";
import type { Figures } from "./points";
import type { Targets } from "./request";

/** The objectives that any of a buffer's runs misses. `atBdp` holds the runs of a buffer of one BDP, if it matters. */
export function missedTargets(targets: Targets, runs: readonly Figures[], atBdp: readonly Figures[]): string[] {
  const { minUtilization = 0, maxLossRate, maxLossOverBdp, maxQueueDelayMs = Infinity } = targets;
  const allowedLoss =
    maxLossOverBdp === undefined
      ? (maxLossRate ?? 1)
      : Math.max(maxLossRate ?? 0, maxLossOverBdp * mean(atBdp.map((run) => run.lossRate)));
  return [
    ...(runs.some((run) => run.utilization < minUtilization) ? ["utilization"] : []),
    ...(runs.some((run) => run.lossRate > allowedLoss) ? ["loss"] : []),
    ...(runs.some((run) => run.queueDelayP99Ms > maxQueueDelayMs) ? ["delay"] : []),
  ];
}
