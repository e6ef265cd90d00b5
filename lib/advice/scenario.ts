import { clamp } from "@/lib/base/statistics";
import type { LinkProfile } from "@/lib/estimate/profile";
import { MAX_WINDOW_PACKETS, type CongestionControl, type ScenarioInput } from "@/lib/sim/scenario";
import type { SituationId } from "./advice";
import { DEFAULT_OBJECTIVES, type Objectives } from "./objectives";
import { situationsOf } from "./situations";
import { bdpPackets, type Traffic } from "./traffic";

const LEAST_ACCESS_RATE_BPS = 1e9;
const MAX_MIX_LENGTH = 20;

/** CUBIC is the default of Linux, Windows and macOS. BBR's share is spread evenly, so that it spans the RTTs. */
function controlsOf({ controls, bbrShare }: Traffic): CongestionControl[] {
  if (controls) return controls;
  if (bbrShare === 0) return ["cubic"];
  const bbrBefore = (flow: number): number => Math.round(flow * bbrShare);
  return Array.from({ length: MAX_MIX_LENGTH }, (_, flow) => (bbrBefore(flow + 1) > bbrBefore(flow) ? "bbr" : "cubic"));
}

/** A limit elsewhere is modelled as a window, which keeps TCP's bursts where a slow access link would smooth them. */
function longFlowsOf(traffic: Traffic): { flows: number; maxWindowPackets: number } {
  const { longFlows, longLoad, rttSpread } = traffic;
  if (longLoad === null) return { flows: longFlows, maxWindowPackets: MAX_WINDOW_PACKETS };
  // With equal windows, flows of short RTT send more, so the harmonic mean counts.
  const inFlight = (longLoad * bdpPackets(traffic) * rttSpread) / Math.atanh(rttSpread);
  const maxWindowPackets = clamp(Math.floor(inFlight / longFlows), 2, MAX_WINDOW_PACKETS);
  return { flows: Math.max(1, Math.round(inFlight / maxWindowPackets)), maxWindowPackets };
}

/** Senders are faster than the link, so their bursts arrive whole. */
export function scenarioOf(traffic: Traffic, bufferBytes: number): ScenarioInput {
  const { rateBps, rttMs, rttSpread, packetBytes, paced, longFlows, shortLoad } = traffic;
  const rtt = { minMs: Math.max(0.01, rttMs * (1 - rttSpread)), maxMs: clamp(rttMs * (1 + rttSpread), 0.01, 10_000) };
  const sender = {
    cc: controlsOf(traffic),
    paced,
    packetBytes,
    accessRateBps: clamp(2 * rateBps, LEAST_ACCESS_RATE_BPS, 1e13),
  };
  const groups: ScenarioInput["traffic"] = [];
  if (longFlows > 0) {
    const { flows, maxWindowPackets } = longFlowsOf(traffic);
    groups.push({
      kind: "long",
      rtt,
      flows,
      lifetimeS: traffic.lifetimeS ?? undefined,
      sender: { ...sender, maxWindowPackets },
    });
  }
  if (shortLoad > 0) {
    const sizes = traffic.shortFlowSizes
      .filter(({ share }) => share > 1e-12)
      .map(({ packets, share }) => ({ packets: Math.max(1, Math.round(packets)), weight: share }));
    groups.push({ kind: "short", rtt, sender, load: Math.max(1e-6, shortLoad), size: { kind: "measured", sizes } });
  }
  return {
    links: [{ rateBps, buffer: { packets: Math.min(1e9, Math.round(bufferBytes / packetBytes)) } }],
    traffic: groups,
  };
}

/** A link at full scale in one of the advice's situations, or saturated if it lacks that one. Null without a rate and n. */
export function scenarioFor(
  profile: LinkProfile,
  id: SituationId,
  bufferBytes: number,
  objectives: Objectives = DEFAULT_OBJECTIVES,
): ScenarioInput | null {
  const situations = situationsOf({ profile, objectives, seed: 1 });
  const situation = situations.find((candidate) => candidate.id === id) ?? situations.at(0);
  return situation ? scenarioOf(situation.traffic, bufferBytes) : null;
}
