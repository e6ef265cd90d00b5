import type { CounterSummary, FlowSummary } from "@/lib/estimate/summaries";

export const counterMinute = (startMs: number, changes: Partial<CounterSummary> = {}): CounterSummary => ({
  startMs,
  coveredMs: 60_000,
  bitsPerSecond: 4e9,
  packetsPerSecond: 500_000,
  discardsPerSecond: 0,
  queueDepthBytes: null,
  ...changes,
});

export const flowMinute = (startMs: number, changes: Partial<FlowSummary> = {}): FlowSummary => ({
  startMs,
  coveredMs: 60_000,
  bitsPerSecond: 4e9,
  longFlows: { estimate: 1000, low: 800, high: 1300 },
  effectiveFlows: 600,
  longByteShare: 0.8,
  meanPacketBytes: 1000,
  rttMs: null,
  partial: false,
  ...changes,
});
