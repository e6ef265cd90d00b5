import { clamp } from "@/lib/base/statistics";
import type { LinkProfile } from "@/lib/estimate/profile";
import { ASSUMED_SHORT_FLOWS } from "@/lib/rules/short-flows";
import { flowCount } from "@/lib/rules/terms";
import { formatPercent, formatTime } from "@/lib/units/format";
import { SECOND_MS } from "@/lib/units/time";
import type { AdviceInputs, SituationId } from "./advice";
import { largestNeed } from "./needs";
import { busyLoadOf, flowRangeOf, packetBytesOf, type FlowRange } from "./rule-link";
import { needsByRules } from "./rule-needs";
import { isSaturated, type Traffic } from "./traffic";

/** From this load on, a link is its long flows' bottleneck for much of the time. */
export const SATURATED_LOAD = 0.9;
/** Short flows do not back off, so past this the queue has no steady state, whatever its size. */
const MAX_SHORT_LOAD = { alone: 0.9, besideLongFlows: 0.8 };
/** No real link's flows all have one RTT, and simulated ones that do lock into step. */
const RTT_SPREAD = { least: 0.1, most: 0.9 };

export interface Situation {
  id: SituationId;
  traffic: Traffic;
}

export const SITUATION_NAMES: Record<SituationId, string> = {
  observed: "As observed",
  growth: "With growth",
  failover: "After a failover",
  saturated: "Saturated",
  "saturated-many": "Saturated, many flows",
  replaced: "Saturated, flows replaced",
};

export function describeTraffic({ longFlows, longLoad, lifetimeS, shortLoad, rttMs }: Traffic): string {
  const replaced = lifetimeS === null ? "" : ` and replaced every ${formatTime(lifetimeS * SECOND_MS)}`;
  const long = `${flowCount(longFlows)} ${longLoad === null ? `taking all that is free${replaced}` : `limited elsewhere to ${formatPercent(longLoad)} of the link`}`;
  const short = `short flows at ${formatPercent(shortLoad)}`;
  const parts = [...(longFlows > 0 ? [long] : []), ...(shortLoad > 0 ? [short] : []), `RTT ${formatTime(rttMs)}`];
  return parts.join(", ").replace(/^s/, "S");
}

/** Today's busy load, multiplied and split between long and short flows. */
function loads(profile: LinkProfile, longFlows: number, factor: number): Pick<Traffic, "longLoad" | "shortLoad"> {
  const load = (busyLoadOf(profile) ?? 1) * factor;
  if (longFlows === 0) return { longLoad: 0, shortLoad: Math.min(load, MAX_SHORT_LOAD.alone) };
  const longShare = profile.longByteShare ?? 1;
  const shortLoad = Math.min(load * (1 - longShare), MAX_SHORT_LOAD.besideLongFlows);
  return { longLoad: load >= SATURATED_LOAD ? null : load * longShare, shortLoad: shortLoad < 0.001 ? 0 : shortLoad };
}

function typicalTraffic({ profile, objectives, senders }: AdviceInputs, rateBps: number, flows: FlowRange): Traffic {
  const { ms, minMs, maxMs } = profile.rtt;
  return {
    rateBps,
    rttMs: ms,
    rttSpread: clamp(Math.min(ms - minMs, maxMs - ms) / ms, RTT_SPREAD.least, RTT_SPREAD.most),
    packetBytes: packetBytesOf(profile),
    longFlows: flows.typical,
    lifetimeS: null,
    ...loads(profile, flows.typical, 1),
    shortFlowSizes: profile.shortFlowSizes?.length ? profile.shortFlowSizes : ASSUMED_SHORT_FLOWS,
    bbrShare: objectives.bbrShare ?? 0,
    controls: senders?.controls ?? null,
    paced: senders?.paced ?? false,
  };
}

/** What the buffer must cope with, the likeliest to set its size first. None while the rate or n is not known. */
export function situationsOf(inputs: AdviceInputs): Situation[] {
  const { profile, objectives } = inputs;
  const flows = flowRangeOf(profile);
  if (!profile.rate || !flows) return [];
  const typical = typicalTraffic(inputs, profile.rate.bps, flows);
  // A long RTT makes the BDP larger, but a short one makes windows smaller and so loss higher.
  const atCautiousRtt = (traffic: Traffic): Traffic => {
    const [long, short] = [profile.rtt.highMs, profile.rtt.lowMs].map((rttMs) => ({ ...traffic, rttMs }));
    return largestNeed(needsByRules(short, objectives)) > largestNeed(needsByRules(long, objectives)) ? short : long;
  };
  const saturated = (longFlows: number): Traffic =>
    atCautiousRtt({
      ...typical,
      longFlows,
      ...(longFlows > 0 ? { longLoad: null } : { shortLoad: MAX_SHORT_LOAD.alone }),
    });
  const grown = (factor: number): Traffic =>
    atCautiousRtt({ ...typical, longFlows: Math.round(flows.high * factor), ...loads(profile, flows.high, factor) });

  const situations: Situation[] = [{ id: "saturated", traffic: saturated(flows.low) }];
  if (flows.high > flows.low) situations.push({ id: "saturated-many", traffic: saturated(flows.high) });
  // Beside the lasting flows and not in their place: new flows lose much in any buffer, which eases a limit that is a
  // multiple of a BDP buffer's loss, and the lifetime seen now need not be the busy hour's.
  const lifetimeS = profile.longFlowLifetimeS;
  const fillingFactor = Math.max(1, SATURATED_LOAD / (busyLoadOf(profile) ?? 1));
  if (lifetimeS && flows.low > 0 && fillingFactor <= Math.max(objectives.growthFactor, objectives.failoverFactor)) {
    situations.push({ id: "replaced", traffic: { ...saturated(Math.round(flows.low * fillingFactor)), lifetimeS } });
  }
  if (!busyLoadOf(profile)) return situations;
  return [
    ...situations,
    { id: "failover", traffic: grown(objectives.failoverFactor) },
    { id: "growth", traffic: grown(objectives.growthFactor) },
    // Only a flow that is not limited elsewhere ends its slow start by overrunning this queue.
    { id: "observed", traffic: isSaturated(typical) ? { ...typical, lifetimeS } : typical },
  ];
}
