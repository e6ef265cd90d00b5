import { PRESETS } from "@/lib/advice/objectives";
import { mean } from "@/lib/base/statistics";
import { bytesInMs, FULL_PACKET_BYTES } from "@/lib/units/buffer";
import { measure, type LabResult } from "./lab";
import type { LabLink } from "./links";

export const bdpPackets = ({ setup }: LabLink): number =>
  Math.round(bytesInMs(setup.mbps * 1e6, (setup.rttMinMs + setup.rttMaxMs) / 2) / FULL_PACKET_BYTES);

/** The loss that the link's objectives allow, from two measurements with a buffer of one BDP. */
export async function allowedLoss(link: LabLink): Promise<number> {
  const { maxLossRate, maxLossOverBdp } = PRESETS[link.preset].objectives;
  const runs = [await measure(link.setup, bdpPackets(link), 1), await measure(link.setup, bdpPackets(link), 2)];
  return Math.max(maxLossRate, (maxLossOverBdp ?? 0) * mean(runs.map((run) => run.lossRate)));
}

/** Judged here, apart from the code under test. */
export async function missedObjectives(link: LabLink, result: LabResult): Promise<string[]> {
  const { minUtilization, maxQueueDelayMs } = PRESETS[link.preset].objectives;
  return [
    ...(result.utilization < minUtilization ? ["utilization"] : []),
    ...(result.lossRate > (await allowedLoss(link)) ? ["loss"] : []),
    ...(result.queueDelayP99Ms > (maxQueueDelayMs ?? Infinity) ? ["delay"] : []),
  ];
}

/** Walks a ladder of √2 steps from a quarter BDP, then halves the last step. Delay only caps a size, so it plays no part. */
export async function smallestInLab(link: LabLink): Promise<number> {
  const packetsAt = (rung: number): number => Math.max(1, Math.round(bdpPackets(link) * 2 ** (rung / 2)));
  const enough = async (rung: number): Promise<boolean> =>
    (await missedObjectives(link, await measure(link.setup, packetsAt(rung)))).every((missed) => missed === "delay");
  let rung = -4;
  while (rung < 4 && !(await enough(rung))) rung++;
  while (packetsAt(rung) > 1 && (await enough(rung - 1))) rung--;
  return packetsAt((await enough(rung - 0.5)) ? rung - 0.5 : rung);
}
