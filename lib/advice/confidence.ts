import type { LinkProfile } from "@/lib/estimate/profile";
import { formatCount, formatTime } from "@/lib/units/format";
import { DAY_MS } from "@/lib/units/time";
import type { CheckedSituation, ModelCheck, Rating } from "./advice";
import { hasBbr, type Traffic } from "./traffic";

/** A reason, and the most confidence that it leaves. */
type Doubt = [ceiling: "low" | "medium", reason: string];

const WIDE_FLOW_RANGE = 3;
/** A much smaller link has too few flows to stand for the real one closely: its answer moves with the seed. */
const MAX_TRUSTED_SCALE = 10;
const MAX_REPLACED_SCALE = 2;

function inputDoubts({ rtt, rate, longFlows, currentBuffer, quality, observedMs }: LinkProfile): Doubt[] {
  const doubts: Doubt[] = [];
  if (rtt.source === "assumed")
    doubts.push(["low", `The RTT is assumed to be ${formatTime(rtt.ms)}, and the size follows it.`]);
  if (rate?.source === "assumed") doubts.push(["low", "The link's rate is assumed."]);
  if (longFlows?.source === "assumed") doubts.push(["low", "The number of long flows is assumed."]);
  if (longFlows && longFlows.high > WIDE_FLOW_RANGE * Math.max(1, longFlows.low)) {
    doubts.push([
      "medium",
      `The long flows may number from ${formatCount(longFlows.low)} to ${formatCount(longFlows.high)}.`,
    ]);
  }
  if (currentBuffer?.source === "assumed") {
    doubts.push(["medium", "The current buffer is a platform default, and was not read from the device."]);
  }
  if (quality.grade === "poor" || quality.grade === "fair") {
    const problem = quality.findings.at(0)?.problem ?? "";
    doubts.push([quality.grade === "poor" ? "low" : "medium", `Data quality is ${quality.grade}. ${problem}`.trim()]);
  }
  if (observedMs === 0) doubts.push(["medium", "The figures were entered, and no telemetry confirms them."]);
  else if (observedMs < DAY_MS) {
    doubts.push(["medium", `The telemetry covers ${formatTime(observedMs)}, which may miss the busy hour.`]);
  }
  return doubts;
}

function modelDoubts(situations: CheckedSituation[], check: ModelCheck): Doubt[] {
  if (situations.length === 0) return [["medium", "The size comes from formulas and has not been simulated."]];
  if (check.result === "disagrees") return [["low", "The model's loss does not match the link's discards."]];
  const doubts: Doubt[] = check.result === "unchecked" ? [["medium", check.explanation]] : [];
  const scale = Math.max(...situations.map((situation) => (situation.saturated ? situation.scale : 1)));
  if (scale > MAX_TRUSTED_SCALE) {
    const reason = `The size was found on an equivalent link ${formatCount(scale)} times slower, so it is rough. Check it with a what-if.`;
    doubts.push(["medium", reason]);
  }
  return doubts;
}

function senderDoubts(traffic: Traffic, situations: CheckedSituation[]): Doubt[] {
  const doubts: Doubt[] = [];
  if (hasBbr(traffic)) {
    doubts.push([
      "medium",
      "BBR flows may or may not pause together, so utilization can be a point lower than predicted.",
    ]);
  }
  if (situations.some(({ id, scale }) => id === "replaced" && scale > MAX_REPLACED_SCALE)) {
    doubts.push([
      "medium",
      "New flows overshoot further here than on the smaller link that was simulated, so loss when the link is full may be several times what is predicted.",
    ]);
  }
  return doubts;
}

export function confidenceOf(
  profile: LinkProfile,
  traffic: Traffic,
  situations: CheckedSituation[],
  check: ModelCheck,
): Rating {
  const doubts = [...modelDoubts(situations, check), ...senderDoubts(traffic, situations), ...inputDoubts(profile)];
  if (doubts.length === 0) {
    return { level: "high", reasons: ["No input is assumed, and the model matches the link's discards."] };
  }
  const worstFirst = doubts.toSorted(([first], [second]) => Number(second === "low") - Number(first === "low"));
  return { level: worstFirst[0][0], reasons: worstFirst.map(([, reason]) => reason) };
}
