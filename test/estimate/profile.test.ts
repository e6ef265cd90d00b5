import { expect, test } from "vitest";
import { buildProfile, type ProfileInput } from "@/lib/estimate/build-profile";
import type { LinkFacts } from "@/lib/estimate/profile";
import { rollUpCounters, rollUpFlows } from "@/lib/estimate/roll-up";
import type { CounterSummary, FlowSummary, FlowTraits, RttMeasurement } from "@/lib/estimate/summaries";
import { findingsOf } from "./records";

const NOW_MS = 3_600_000;
const hour = <Item>(make: (minute: number) => Item) =>
  Array.from({ length: 60 }, (_, minute) => ({ startMs: 60_000 * minute, coveredMs: 60_000, ...make(minute) }));
const counters = (changes: (minute: number) => Partial<CounterSummary> = () => ({})) =>
  hour((minute) => ({
    bitsPerSecond: 8e9,
    packetsPerSecond: 990_000,
    discardsPerSecond: 10_000,
    queueDepthBytes: null,
    ...changes(minute),
  }));
const count = (flows: number) => ({
  longFlows: { estimate: flows, low: 0.8 * flows, high: 1.2 * flows },
  effectiveFlows: flows,
});
const flows = (changes: (minute: number) => Partial<FlowSummary> = () => ({})) =>
  hour((minute) => ({
    bitsPerSecond: 8e9,
    ...count(1600),
    longByteShare: 0.8,
    meanPacketBytes: 1000,
    rttMs: null,
    partial: false,
    ...changes(minute),
  }));
const rtt = (meanMs: number, oneSided = false): RttMeasurement => ({
  method: "test",
  observedAtMs: NOW_MS,
  oneSided,
  meanMs,
  decilesMs: Array(11).fill(meanMs),
  paths: 100,
  byteShare: 1,
});
const TRAITS: FlowTraits = {
  observedAtMs: NOW_MS,
  samplingRate: 1000,
  unscaledBitsPerSecond: 8e9,
  reportingLagMs: 60_000,
  obstacle: null,
  shortFlowSizes: null,
  inputLinks: 4,
  measuredRtt: rtt(50),
  prefixRtt: null,
};
const profile = (facts: LinkFacts = {}, input: Partial<ProfileInput> = {}) =>
  buildProfile({
    facts: { speedBps: 10e9, ...facts },
    counters: counters(),
    flows: flows(),
    traits: TRAITS,
    nowMs: NOW_MS,
    ...input,
  });

test("a well-instrumented link is graded good", () => {
  expect(profile({ enteredBuffer: { amount: 10, unit: "ms" } })).toMatchObject({
    busyLossRate: 0.01,
    sizingFlows: 1600,
    currentBuffer: { bytes: 12_500_000 },
    quality: { grade: "good", findings: [] },
  });
});

test("a link with no telemetry has no figures, and an RTT that is labelled as assumed", () => {
  expect(profile({}, { counters: [], flows: [], traits: null })).toMatchObject({
    load: null,
    longFlows: null,
    sizingFlows: null,
    rtt: { source: "assumed" },
    quality: { grade: "none" },
  });
});

test("n is sized from the busy periods' low end, not from the night or one odd minute", () => {
  const day = flows((minute) =>
    minute < 30 ? { bitsPerSecond: 1e9, ...count(20) } : count(minute === 30 ? 5 : minute < 40 ? 900 : 1600),
  );
  expect(profile({}, { flows: day }).sizingFlows).toBe(900);
  expect(profile({}, { flows: [rollUpFlows(0, [rollUpFlows(0, day)])] }).sizingFlows).toBe(900);
});

test("a roll-up keeps the peak minute, weighs by coverage and leaves partial minutes out", () => {
  const minutes = counters((minute) => (minute === 7 ? { bitsPerSecond: 9.9e9, coveredMs: 30_000 } : {})).slice(6, 8);
  const day = rollUpCounters(0, [rollUpCounters(0, minutes)]);
  expect(day).toMatchObject({ peakBitsPerSecond: 9.9e9, coveredMs: 90_000 });
  expect(day.bitsPerSecond).toBeCloseTo((2 * 8e9 + 9.9e9) / 3);
  expect(
    rollUpFlows(
      0,
      flows((minute) => (minute > 57 ? { partial: true, ...count(1) } : {})),
    ),
  ).toMatchObject({ effectiveFlows: 1600, partial: false });
});

test("a shaped link is sized at its shaped rate, and a bundle by its unluckier members", () => {
  expect(profile({ shapedBps: 9e9 }).rate).toMatchObject({ bps: 9e9, method: "egress shaper" });
  const bundle = profile({ speedBps: 40e9, members: 4 });
  expect(bundle).toMatchObject({ rate: { bps: 10e9 }, load: { busyBps: 2e9 }, longFlows: { estimate: 400 } });
  // The tenth percentile of Binomial(1600, 1/4).
  expect(bundle.sizingFlows).toBeCloseTo(378, 0);
});

test("the RTT comes from the best source at hand", () => {
  const probe = { name: "IP SLA 10", tag: null, target: null, minMs: 30, meanMs: 45 };
  const chosen = (facts: LinkFacts, traits: Partial<FlowTraits>) =>
    profile(facts, { traits: { ...TRAITS, ...traits } }).rtt;
  expect(chosen({ probe, enteredRtt: { minMs: 60, maxMs: 100 } }, {})).toMatchObject({ ms: 80, source: "configured" });
  expect(chosen({ probe }, { prefixRtt: rtt(70) })).toMatchObject({ ms: 50, source: "measured", observedAtMs: NOW_MS });
  expect(chosen({ probe }, { measuredRtt: rtt(2, true), prefixRtt: rtt(70) })).toMatchObject({
    ms: 30,
    source: "probed",
    method: "IP SLA 10",
  });
  expect(chosen({}, { measuredRtt: rtt(2, true), prefixRtt: rtt(70) })).toMatchObject({ ms: 70, source: "configured" });
});

test("the current buffer is read, else entered, else the platform's default", () => {
  const xr = { platform: "ios-xr", sysDescr: "Cisco IOS XR Software (ASR9K)" } as const;
  const enteredBuffer = { amount: 5e6, unit: "bytes" } as const;
  const queueLimit = { amount: 1000, unit: "packets", method: "MIB", confirmed: true } as const;
  expect(profile({ ...xr, enteredBuffer, queueLimit }).currentBuffer).toMatchObject({
    bytes: 256_000,
    source: "measured",
  });
  expect(profile({ ...xr, enteredBuffer }).currentBuffer).toMatchObject({ bytes: 5e6, source: "configured" });
  expect(profile(xr).currentBuffer).toMatchObject({ bytes: 125e6, source: "assumed" });
  expect(profile({ platform: "arista" }).currentBuffer).toBeNull();
});

test.each<[string, string, LinkFacts, Partial<ProfileInput>]>([
  ["traffic-above-rate", "poor", { speedBps: 10e6 }, {}],
  ["rate-unknown", "poor", { speedBps: null }, {}],
  ["flows-disagree", "fair", {}, { flows: flows(() => ({ bitsPerSecond: 5e9 })) }],
  ["flows-disagree", "poor", {}, { flows: flows(() => ({ bitsPerSecond: 16e9 })) }],
  ["flows-provisional", "poor", {}, { flows: flows(() => ({ partial: true })) }],
  ["flows-stale", "fair", {}, { nowMs: 2 * NOW_MS }],
  ["long-active-timeout", "fair", {}, { traits: { ...TRAITS, reportingLagMs: 1_800_000 } }],
  ["rtt-disagrees", "fair", { enteredRtt: { minMs: 5, maxMs: 5 } }, {}],
  ["no-counters", "fair", {}, { counters: [] }],
])("%s makes the grade %s", (id, grade, facts, input) => {
  const graded = profile(facts, input);
  expect([findingsOf(graded)[0], graded.quality.grade]).toEqual([id, grade]);
});

test("flows with no sampling rate that are a thousandth of the counters are not counted", () => {
  const traits = { ...TRAITS, samplingRate: null, obstacle: "sampling-unknown", unscaledBitsPerSecond: 8e6 } as const;
  const { longFlows, quality } = profile({}, { traits, flows: flows(() => ({ bitsPerSecond: null })) });
  expect(longFlows).toBeNull();
  expect(quality.findings.map(({ problem }) => problem).join()).toContain("0.1 %");
});
