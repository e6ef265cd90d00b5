import { sum } from "@/lib/base/statistics";
import { formatNumber, formatPercent } from "@/lib/units/format";
import type { Rule, RuleLink } from "./rule";
import { LONG_BYTE_SHARE, packetInput } from "./terms";

/** RFC 6928. The paper's senders began with two packets. */
export const INITIAL_WINDOW_PACKETS = 10;
/** 64 kB: the paper's largest window, and the most that a sender's card puts out in one piece. */
const MAX_BURST_PACKETS = 44;
export const ASSUMED_SHORT_FLOWS = [{ packets: 20, share: 1 }];
const ASSUMED_LOAD = 0.8;
/** The queue has no steady state at a load of 1. */
const MAX_LOAD = 0.95;

type Sizes = NonNullable<RuleLink["shortFlowSizes"]>;

interface BurstMoments {
  mean: number;
  meanSquare: number;
}

/** Slow start doubles each burst; the last is what is left. */
export function slowStartBursts(packets: number, initialWindow: number): number[] {
  const bursts: number[] = [];
  for (let left = packets, window = initialWindow; left > 0; window = Math.min(2 * window, MAX_BURST_PACKETS)) {
    bursts.push(Math.min(left, window));
    left -= window;
  }
  return bursts;
}

export function burstMoments(sizes: Sizes, initialWindow = INITIAL_WINDOW_PACKETS): BurstMoments {
  const flows = sizes.map(({ packets, share }) => ({ share, bursts: slowStartBursts(packets, initialWindow) }));
  const total = (power: number): number =>
    sum(flows.map(({ share, bursts }) => share * sum(bursts.map((burst) => burst ** power))));
  return { mean: total(1) / total(0), meanSquare: total(2) / total(0) };
}

/** The queue's tail falls by a factor of e over this many packets. */
const tailScalePackets = (load: number, { mean, meanSquare }: BurstMoments): number =>
  (load / (2 * (1 - load))) * (meanSquare / mean);

export const meanQueuePackets = (load: number, bursts: BurstMoments): number =>
  tailScalePackets(load, bursts) - (load * bursts.mean) / 2;

export const burstBufferPackets = (load: number, bursts: BurstMoments, overflowRate: number): number =>
  -Math.log(overflowRate) * tailScalePackets(load, bursts);

const loadOf = (link: RuleLink): number => Math.min(MAX_LOAD, link.load ?? ASSUMED_LOAD);
const momentsOf = (link: RuleLink): BurstMoments => burstMoments(link.shortFlowSizes ?? ASSUMED_SHORT_FLOWS);

/** At light load the tail formula falls below a single burst, which the queue must still hold. */
function shortFlowBytes(link: RuleLink): number {
  const bursts = momentsOf(link);
  const packets = burstBufferPackets(loadOf(link), bursts, link.lossTarget);
  return Math.max(packets, bursts.meanSquare / bursts.mean) * link.packetBytes;
}

/** Appenzeller et al. 2004, §4: slow-start bursts arrive as the jobs of an M/G/1 queue. */
export const shortFlows: Rule = {
  id: "short-flows",
  name: "Short flows (M/G/1)",
  formula: "ln(1/P) × ρ / (2(1 − ρ)) × E[X²] / E[X] packets, and at least one burst",
  source: "Appenzeller et al. 2004, §4, with an initial window of 10",
  inputs(link) {
    const { mean, meanSquare } = momentsOf(link);
    const assumed = link.shortFlowSizes ? "" : " (20-packet flows assumed)";
    return [
      {
        symbol: "ρ",
        meaning: "load",
        value: `${formatPercent(loadOf(link))}${link.load === null ? " (assumed)" : ""}`,
      },
      { symbol: "E[X]", meaning: "mean burst, in packets", value: formatNumber(mean) + assumed },
      { symbol: "E[X²]", meaning: "mean squared burst", value: formatNumber(meanSquare) + assumed },
      { symbol: "P", meaning: "chance that the queue is full", value: formatPercent(link.lossTarget) },
      packetInput(link),
    ];
  },
  bufferBytes: shortFlowBytes,
  caveats(link) {
    if (link.longFlows === null) return ["It is not known whether long flows share the link."];
    if (link.longFlows > 0 && (link.longByteShare ?? 1) >= LONG_BYTE_SHARE) {
      return ["Long flows fill whatever queue there is, so they set the size here."];
    }
    return (link.load ?? 0) > MAX_LOAD ? ["The link is full, so bursts no longer find time to drain."] : [];
  },
  holds(link) {
    const queue = Math.max(0, meanQueuePackets(loadOf(link), momentsOf(link)));
    return `Short flows carry the load, so the size depends on their bursts and not on rate or RTT. The mean queue is ${formatNumber(queue)} packets.`;
  },
};
