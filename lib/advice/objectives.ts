import * as z from "zod";
import { Problem } from "@/lib/base/errors";
import { drainMs, FULL_PACKET_BYTES } from "@/lib/units/buffer";
import { formatRate, formatTime } from "@/lib/units/format";

export const objectivesSchema = z.strictObject({
  minUtilization: z.number().min(0.5).max(1).describe("Of a saturated link, 0 to 1."),
  maxLossRate: z.number().min(0).max(0.5).describe("Loss up to this share of packets always passes."),
  maxLossOverBdp: z
    .number()
    .min(1)
    .max(100)
    .nullable()
    .describe("More loss passes too, up to this multiple of what a buffer of one BDP gives."),
  maxQueueDelayMs: z.number().min(0).max(10_000).nullable().describe("At the 99th percentile."),
  growthFactor: z.number().min(1).max(10).describe("Today's traffic is multiplied by this to check growth."),
  failoverFactor: z.number().min(1).max(10).describe("Today's traffic is multiplied by this to check a failover."),
  bbrShare: z.number().min(0).max(1).nullable().describe("The share of long flows that run BBR; null if unknown."),
});

/** What the operator wants of a link, and the traffic to plan for. */
export type Objectives = z.infer<typeof objectivesSchema>;

export const PRESET_IDS = ["backbone", "peering", "access", "latency-sensitive"] as const;
export type PresetId = (typeof PRESET_IDS)[number];

const PLANNING = { growthFactor: 1.3, failoverFactor: 2, bbrShare: null };

export const PRESETS: Record<PresetId, { name: string; purpose: string; objectives: Objectives }> = {
  backbone: {
    name: "Backbone",
    purpose: "Keeps costly capacity full. The default.",
    objectives: { minUtilization: 0.99, maxLossRate: 0.001, maxLossOverBdp: 2, maxQueueDelayMs: null, ...PLANNING },
  },
  peering: {
    name: "Peering",
    purpose: "Often full at the busy hour, so it accepts less extra loss.",
    objectives: { minUtilization: 0.99, maxLossRate: 0.001, maxLossOverBdp: 1.5, maxQueueDelayMs: null, ...PLANNING },
  },
  access: {
    name: "Access",
    purpose: "Downloads share the link with calls and games, so delay is capped.",
    objectives: { minUtilization: 0.95, maxLossRate: 0.01, maxLossOverBdp: 3, maxQueueDelayMs: 50, ...PLANNING },
  },
  "latency-sensitive": {
    name: "Latency-sensitive",
    purpose: "Gives up capacity and accepts loss to keep the queue short.",
    objectives: { minUtilization: 0.9, maxLossRate: 0.02, maxLossOverBdp: 4, maxQueueDelayMs: 10, ...PLANNING },
  },
};

export const DEFAULT_PRESET: PresetId = "backbone";
export const DEFAULT_OBJECTIVES = PRESETS[DEFAULT_PRESET].objectives;

/** A queue shorter than this cannot hold the pair of packets that one delayed ACK releases. */
export const MIN_BUFFER_PACKETS = 2;

/** Refuses objectives that no traffic could meet. Those that only this link's traffic defeats get a trade-off instead. */
export function refuseContradictions(objectives: Objectives, rateBps: number | null = null): void {
  const { minUtilization, maxLossRate, maxLossOverBdp, maxQueueDelayMs } = objectives;
  if (maxLossRate === 0 && maxLossOverBdp === null) {
    throw new Problem(
      "No loss at all contradicts a saturated link: TCP finds its rate by losing packets. Allow some loss, or a multiple of what a BDP buffer gives.",
      { field: "maxLossRate" },
    );
  }
  if (maxQueueDelayMs === null) return;
  if (maxQueueDelayMs === 0 || minUtilization === 1) {
    throw new Problem(
      maxQueueDelayMs === 0
        ? "No queueing delay at all contradicts a busy link: packets that arrive together must wait. Allow some delay."
        : "100 % utilization needs a queue that never empties, which contradicts a limit on delay. Ask for 99.9 %, or drop the limit.",
      { field: "maxQueueDelayMs" },
    );
  }
  const shortestMs = rateBps === null ? 0 : drainMs(rateBps, MIN_BUFFER_PACKETS * FULL_PACKET_BYTES);
  if (rateBps !== null && maxQueueDelayMs < shortestMs) {
    throw new Problem(
      `A delay limit of ${formatTime(maxQueueDelayMs)} leaves no room for a queue at ${formatRate(rateBps)}, where two packets take ${formatTime(shortestMs)}. Allow at least that.`,
      { field: "maxQueueDelayMs" },
    );
  }
}
