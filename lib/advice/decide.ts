import type { LinkProfile } from "@/lib/estimate/profile";
import { bdpBytes } from "@/lib/rules/terms";
import { bufferSize, type BufferSize } from "@/lib/units/buffer";
import { SITUATION_IDS, type Advice, type AdviceInputs, type CheckedSituation, type SituationId } from "./advice";
import { chooseSize, delayCapBytes } from "./choose";
import { confidenceOf } from "./confidence";
import { checkSituation, missedObjectives, type SituationCurve } from "./judge";
import { checkModel } from "./model-check";
import type { Needs } from "./needs";
import { rank } from "./rank";
import { packetBytesOf } from "./rule-link";
import { tradeOffOf } from "./trade-off";
import type { Traffic } from "./traffic";
import { verdictOf } from "./verdict";
import { headlineOf, reasonsOf } from "./wording";

/** What the rules or the simulator found. */
export interface Evidence extends Pick<Advice, "unknowns" | "alternatives"> {
  /** The saturated link, with its fewest flows. */
  traffic: Traffic;
  needs: Needs;
  /** None from the rules. */
  curves: SituationCurve[];
}

const currentOf = (profile: LinkProfile): BufferSize | null =>
  profile.rate &&
  profile.currentBuffer &&
  bufferSize(profile.currentBuffer.bytes, profile.rate.bps, packetBytesOf(profile));

function effectOf(profile: LinkProfile, size: BufferSize, situations: CheckedSituation[]): Advice["effect"] {
  const current = currentOf(profile);
  const lossChange = (id: SituationId): { before: number; after: number } | null => {
    const situation = situations.find((candidate) => candidate.id === id);
    return situation?.atCurrent ? { before: situation.atCurrent.lossRate, after: situation.atSize.lossRate } : null;
  };
  return (
    current && {
      delaySavedMs: current.ms - size.ms,
      memorySavedBytes: (current.bytes - size.bytes) * profile.members,
      saturatedLossRate: lossChange("replaced") ?? lossChange("saturated"),
      observedLossRate: lossChange("observed"),
    }
  );
}

/** The need for utilization goes with 1/√n, and one BDP is enough for a single flow. */
function flowsNeeded({ traffic, needs }: Evidence, currentBytes: number | null): number | null {
  if (!currentBytes || traffic.longFlows === 0 || needs.utilization === Infinity) return null;
  if (currentBytes >= bdpBytes(traffic)) return 1;
  return Math.max(1, Math.ceil(traffic.longFlows * (needs.utilization / currentBytes) ** 2));
}

export function decide(inputs: AdviceInputs, evidence: Evidence, nowMs: number): Advice {
  const { profile, objectives, seed } = inputs;
  const { traffic, needs, curves, unknowns, alternatives } = evidence;
  const choice = chooseSize(needs, traffic, inputs);
  const size = bufferSize(choice.bytes, traffic.rateBps, traffic.packetBytes);
  const currentBytes = profile.currentBuffer?.bytes ?? null;
  const situations = curves
    .map((curve) => checkSituation(curve, { bytes: size.bytes, currentBytes }, objectives))
    .sort((first, second) => SITUATION_IDS.indexOf(first.id) - SITUATION_IDS.indexOf(second.id));
  const verdict = verdictOf(inputs, choice, {
    // Devices round a limit up to whole cells or kilobytes.
    breaksDelay: (currentBytes ?? 0) > 1.05 * delayCapBytes(traffic, objectives),
    fallsShort: situations.some(
      (each) => each.atCurrent && missedObjectives(each.atCurrent, each, objectives).length > 0,
    ),
  });
  const modelCheck = checkModel(profile, situations);
  const simulated = curves.length > 0;
  const decision = {
    verdict,
    simulated,
    size,
    current: currentOf(profile),
    effect: effectOf(profile, size, situations),
    confidence: confidenceOf(profile, traffic, situations, modelCheck),
    objectives,
  };
  const unfixable = verdict === "no-buffer-fixes-this";
  return {
    ...decision,
    headline: headlineOf(decision, choice),
    reasons: reasonsOf(decision, choice, profile, traffic),
    setBy: choice.setBy,
    promised: choice.promised,
    flowsNeeded: flowsNeeded(evidence, currentBytes),
    situations,
    tradeOff: unfixable && simulated ? tradeOffOf(curves, needs, traffic, objectives) : [],
    alternatives: unfixable ? alternatives : [],
    unknowns,
    modelCheck,
    ...rank(profile, decision),
    seed,
    madeAtMs: nowMs,
  };
}

/** Advice with no size. `missing` says what would give one. */
export function undecided({ profile, objectives, seed }: AdviceInputs, missing: string, nowMs: number): Advice {
  const decision = {
    verdict: "not-enough-evidence" as const,
    size: null,
    current: currentOf(profile),
    effect: null,
    confidence: { level: "low" as const, reasons: [missing] },
  };
  return {
    ...decision,
    headline: missing,
    reasons: [],
    simulated: false,
    setBy: null,
    promised: [],
    flowsNeeded: null,
    situations: [],
    tradeOff: [],
    alternatives: [],
    unknowns: [],
    modelCheck: checkModel(profile, []),
    ...rank(profile, decision),
    objectives,
    seed,
    madeAtMs: nowMs,
  };
}
