import type { LinkProfile } from "@/lib/estimate/profile";
import type { BufferSize } from "@/lib/units/buffer";
import { formatBytes, formatNumber, formatPercent, formatTime } from "@/lib/units/format";
import type { Advice } from "./advice";
import type { Choice } from "./choose";
import type { Objectives } from "./objectives";
import { describeTraffic } from "./situations";
import { hasBbr, type Traffic } from "./traffic";
import { isOvercrowded } from "./verdict";

export const describeSize = ({ bytes, ms }: BufferSize): string => `${formatBytes(bytes)} (${formatTime(ms)})`;

export const describeLoss = ({ maxLossRate, maxLossOverBdp }: Objectives): string =>
  [
    ...(maxLossRate > 0 ? [`under ${formatPercent(maxLossRate)}`] : []),
    ...(maxLossOverBdp === null ? [] : [`at most ${formatNumber(maxLossOverBdp)} × a BDP buffer's`]),
  ].join(" or ");

export const describeObjectives = (objectives: Objectives): string =>
  [
    `${formatPercent(objectives.minUtilization)} utilization when saturated`,
    `loss ${describeLoss(objectives)}`,
    ...(objectives.maxQueueDelayMs === null ? [] : [`queueing under ${formatTime(objectives.maxQueueDelayMs)}`]),
  ].join(", ");

type Decision = Pick<Advice, "verdict" | "current" | "effect" | "simulated" | "objectives"> & { size: BufferSize };

export function headlineOf({ verdict, size, current }: Decision, { missed }: Choice): string {
  if (verdict === "no-buffer-fixes-this") {
    return missed.length > 0
      ? `No buffer meets every objective. The best compromise is ${describeSize(size)}.`
      : "The link has too many flows for its rate. It needs capacity, not another buffer size.";
  }
  if (!current)
    return `The link needs ${describeSize(size)}. Enter its current buffer to see whether that is a change.`;
  if (verdict === "not-enough-evidence") {
    return `The answer turns on the RTT, which is only assumed. Enter or measure it. At worst the link needs ${describeSize(size)}.`;
  }
  if (verdict === "keep")
    return `Keep the buffer at ${describeSize(current)}. It is close to the ${describeSize(size)} that the link needs.`;
  return `${verdict === "reduce" ? "Reduce" : "Increase"} the buffer from ${describeSize(current)} to ${describeSize(size)}.`;
}

function whatSetTheSize({ setBy, missed }: Choice, objectives: Objectives): string {
  const goals = {
    utilization: `keep a saturated link ${formatPercent(objectives.minUtilization)} full`,
    loss: `keep loss ${describeLoss(objectives)}`,
    delay: `keep queueing under ${formatTime(objectives.maxQueueDelayMs ?? 0)}`,
  };
  const unmet = missed.map((objective) => goals[objective]).join(", or ");
  if (setBy === "delay") {
    return `Delay sets the size: it is the largest that can ${goals.delay}.${unmet && ` That is too small to reliably ${unmet}.`}`;
  }
  if (unmet) return `No buffer of up to twice the BDP can ${unmet}.`;
  if (setBy === "bursts") return "Bursts set the size: the objectives ask for less, but packets arrive back to back.";
  return `${setBy === "loss" ? "Loss" : "Utilization"} sets the size: less may not ${goals[setBy]}.`;
}

function gainAndCost({ verdict, effect }: Decision): string[] {
  if (!effect || (verdict !== "reduce" && verdict !== "increase")) return [];
  const [delay, memory] = [formatTime(Math.abs(effect.delaySavedMs)), formatBytes(Math.abs(effect.memorySavedBytes))];
  const change = ({ before, after }: { before: number; after: number }): string =>
    formatPercent(before) === formatPercent(after)
      ? `stays at ${formatPercent(after)}`
      : `goes from ${formatPercent(before)} to ${formatPercent(after)}`;
  const { observedLossRate, saturatedLossRate } = effect;
  return [
    verdict === "reduce"
      ? `A full queue delays packets by ${delay} less, and ${memory} of memory is freed.`
      : `A full queue delays packets by ${delay} more, and takes ${memory} more memory.`,
    ...(observedLossRate ? [`At today's busy hour, predicted loss ${change(observedLossRate)}.`] : []),
    ...(saturatedLossRate ? [`With the link saturated, predicted loss ${change(saturatedLossRate)}.`] : []),
  ];
}

function rulesLean({ longFlowLifetimeS }: LinkProfile, traffic: Traffic): string {
  if (hasBbr(traffic)) return "The formulas allow little for BBR, which may need more.";
  if (longFlowLifetimeS) return "The formulas are for flows that last, and flows that keep starting may need more.";
  return "The formulas err on the large side.";
}

export function reasonsOf(decision: Decision, choice: Choice, profile: LinkProfile, saturated: Traffic): string[] {
  const traffic = describeTraffic(saturated).replace(/^S/, "s");
  return [
    ...(isOvercrowded(profile)
      ? [
          "The link is full and its path holds under two packets for each flow. Flows stall in timeouts with a small buffer, and wait in a large one.",
        ]
      : []),
    whatSetTheSize(choice, decision.objectives),
    ...gainAndCost(decision),
    saturated.longFlows > 0
      ? `It allows for the bad day: ${traffic}.`
      : `The link has no long flows, so it is sized for bursts: ${traffic}. Bulk transfers, if they come, need more to fill it.`,
    ...(profile.members > 1 ? [`The size is for each of the bundle's ${profile.members} members.`] : []),
    ...(decision.simulated ? [] : [`It has not been simulated. ${rulesLean(profile, saturated)}`]),
  ];
}
