import { bdpBytes } from "@/lib/rules/terms";
import type { Senders } from "./advice";

/** One set of conditions on a link, in the real link's units. */
export interface Traffic extends Senders {
  rateBps: number;
  /** Mean propagation RTT. */
  rttMs: number;
  /** Flows' RTTs lie within this share of the mean, either way. */
  rttSpread: number;
  packetBytes: number;
  longFlows: number;
  /** The share of the link that long flows use when they are limited elsewhere. Null when they take all that they can. */
  longLoad: number | null;
  /** After which a long flow is replaced by a new one, in slow start. Null if they last. */
  lifetimeS: number | null;
  shortLoad: number;
  shortFlowSizes: { packets: number; share: number }[];
  bbrShare: number;
}

export const isSaturated = (traffic: Traffic): boolean => traffic.longFlows > 0 && traffic.longLoad === null;

export const hasBbr = ({ controls, bbrShare }: Traffic): boolean =>
  controls ? controls.includes("bbr") : bbrShare > 0;

export const bdpPackets = (traffic: Traffic): number => bdpBytes(traffic) / traffic.packetBytes;
