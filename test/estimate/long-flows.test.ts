import { expect, test } from "vitest";
import { drawSharedLink, replaySharedLink, type SharedLink } from "@/bench/estimate/lab-like";
import { measureAsFile, measureLive, profileAsFile } from "@/bench/estimate/measure";
import { GeneratedExport, type Traffic } from "@/bench/estimate/traffic";
import { RecordedExports } from "@/lib/estimate/files/recorded-exports";
import { EstimatorPool } from "@/lib/estimate/flows/pool";
import { Direction, TcpFlag } from "@/lib/telemetry/flow-record";
import { findingsOf, inOrder, profileOf, record, START_MS, steady } from "./records";

const other = (flow: number) => ({ sourcePort: 40_000 + flow });
const BACKBONE: Traffic = {
  seed: 1,
  durationS: 600,
  longFlows: 300,
  packets: (random) => random.pareto(10, 1.15),
  medianPacketsPerS: 80,
  rateSpread: 0.6,
  keepAlives: 500,
  ackFlows: 100,
  quicShare: 0.25,
  samplingRate: 100,
  activeTimeoutS: 60,
};

test("keep-alives, acknowledgements, trickles and plain UDP are no long flows, but QUIC is", () => {
  const noise = [
    steady(200, (flow) => ({ ...other(flow), bytes: 2400 }), 20),
    steady(50, (flow) => ({ ...other(1000 + flow), bytes: 52 * 6000 })),
    steady(50, (flow) => other(2000 + flow), 30),
    steady(50, (flow) => ({ ...other(3000 + flow), protocol: 17, destinationPort: 5004 })),
  ];
  const quic = steady(10, (flow) => ({ ...other(4000 + flow), protocol: 17 }));
  expect(profileOf(inOrder(steady(20), quic, ...noise)).longFlows!.estimate).toBeCloseTo(30, 0);
});

test("a slow flow is found by stitching records that are each too small", () => {
  expect(profileOf(steady(40, undefined, 120)).longFlows!.estimate).toBeCloseTo(40, 0);
});

function meanCount(changes: Partial<SharedLink>): number {
  const counts = Array.from({ length: 20 }, (_, seed) => {
    const link = {
      ...drawSharedLink(seed, 1000, 60),
      packetsPerS: 5000,
      lifetimeS: Infinity,
      starvedShare: 0,
      ...changes,
    };
    return profileAsFile((deliver) => replaySharedLink(link, deliver)).longFlows!.estimate;
  });
  return counts.reduce((a, b) => a + b) / counts.length;
}

test("flows that outlast a recording and give few samples are counted without bias", () => {
  expect(Math.abs(meanCount({ longFlows: 180, durationS: 200, shortLoad: 0.1 }) / 180 - 1)).toBeLessThan(0.04);
});

test("slow, lasting flows are not taken for the tail of the short transfers beside them", () => {
  const starved = { longFlows: 24, starvedShare: 2 / 3, starvedRate: 0.015, samplingRate: 100 };
  expect(Math.abs(meanCount({ ...starved, shortLoad: 0.2, shortPackets: 60, shortS: 3 }) / 24 - 1)).toBeLessThan(0.1);
});

test("flows that time out together are counted rightly from two rounds of their records", () => {
  const rounds = [0, 60].flatMap((startS) =>
    Array.from({ length: 10 }, (_, flow) => record(flow, startS + flow / 3, startS + flow / 3 + 60, 6000)),
  );
  expect(Math.abs(profileOf(rounds).longFlows!.estimate / 10 - 1)).toBeLessThan(0.02);
});

test("one batch of undated records gives no load", () => {
  const batch = [0, 0.01, 0.02].map((atS, flow) => record(flow, atS, atS, 6000, { timesDoubtful: true }));
  expect(profileOf(batch).load).toBeNull();
});

test("one record of 57 packets is not taken as one sample in 57", () => {
  const lone = record(0, 0, 0, 57, { samplingRate: 0, scaled: true });
  const exports = new RecordedExports(new EstimatorPool());
  exports.add(lone);
  expect(exports.finish()[0].link.finish().traits.samplingRate).toBe(1);
});

test("one elephant among mice is sized as little more than one flow", () => {
  const profile = profileOf(
    inOrder(
      steady(500, undefined, 300),
      steady(1, () => other(0), 1_500_000),
    ),
  );
  expect(profile.longFlows!.estimate).toBeCloseTo(501, -1);
  expect(profile.sizingFlows).toBeCloseTo((1_500_000 + 500 * 300) ** 2 / (1_500_000 ** 2 + 500 * 300 ** 2), 1);
});

test("traffic reported at both ingress and egress is counted once", () => {
  const seenAt = (direction: number) => steady(20, () => ({ direction }));
  const profile = profileOf(inOrder(seenAt(Direction.ingress), seenAt(Direction.egress)));
  expect(profile.load!.meanBps / (20 * 100 * 12_000)).toBeCloseTo(1, 1);
});

test("an exporter that repeats a flow's first start in every record does not multiply it", () => {
  const profile = profileOf(steady(20, () => ({ startMs: START_MS - 60_000 })));
  expect(profile.longFlows!.estimate).toBeCloseTo(20, 0);
  expect(profile.load!.meanBps / (20 * 100 * 12_000)).toBeCloseTo(1, 1);
});

test("one flow reported twice with overlapping times does not shorten the others", () => {
  const twice = [record(99, 0, 50, 5000), record(99, 20, 56, 3600)];
  const bursts = Array.from({ length: 200 }, (_, flow) => record(100 + flow, 3 * flow - 30, 3 * flow, 3000));
  expect(profileOf(inOrder(twice, bursts)).longFlows!.estimate).toBeCloseTo(10, 0);
});

test("line cards whose clocks are hours apart still add up", () => {
  const records = steady(20);
  for (const each of records.filter(({ sourcePort }) => sourcePort % 2)) {
    Object.assign(each, {
      domain: 2,
      startMs: each.startMs + 9e6,
      endMs: each.endMs + 9e6,
      exportMs: each.exportMs + 9e6,
    });
  }
  expect(profileOf(records).longFlows!.estimate).toBeCloseTo(20, 0);
});

test("the time between two recordings is a gap, not a lull", () => {
  const later = steady(20);
  for (const each of later)
    for (const time of ["startMs", "endMs", "exportMs", "receivedMs"] as const) each[time] += 3_600_000;
  expect(profileOf([...later, ...steady(20)]).longFlows!.estimate).toBeCloseTo(20, 0);
});

test("counters that another collector scaled are not scaled again, and reveal their rate", () => {
  const lone = Array.from({ length: 50 }, (_, flow) =>
    record(9000 + flow, flow * 10, flow * 10, 1000, { scaled: true, samplingRate: 0 }),
  );
  const profile = profileOf(
    inOrder(
      lone,
      steady(20, () => ({ scaled: true, samplingRate: 0 }), 60_000),
    ),
  );
  expect(profile.load!.meanBps / (20 * 1000 * 12_000)).toBeCloseTo(1, 1);
  expect(profile.longFlows!.method).toContain("1:1000");
});

test("an unannounced rate is taken as 1:1 only when whole connections show it", () => {
  const singles = (tcpFlags: number, packets: number) =>
    Array.from({ length: 500 }, (_, flow) => record(flow, flow, flow, packets, { samplingRate: 0, tcpFlags }));
  const sampled = profileOf(singles(TcpFlag.ack, 1));
  expect([sampled.load, sampled.longFlows]).toEqual([null, null]);
  expect(findingsOf(sampled)).toContain("sampling-unknown");
  expect(profileOf(singles(TcpFlag.syn | TcpFlag.fin, 10)).load!.meanBps / 120_000).toBeCloseTo(1, 1);
});

test.each([
  ["no-flow-keys", { sourcePort: 0, destinationPort: 0 }],
  ["no-times", { timesDoubtful: true }],
])("records with %s give no count", (id, changes) => {
  const profile = profileOf(steady(20, () => changes));
  expect(profile.longFlows).toBeNull();
  expect(findingsOf(profile)).toContain(id);
});

test("a single batch of records gives a rough count that says so", () => {
  const profile = profileOf(Array.from({ length: 30 }, (_, flow) => record(flow, 0, 60, 6000)));
  expect(profile.longFlows!.estimate).toBeCloseTo(30, 0);
  expect([profile.quality.grade, findingsOf(profile)]).toEqual(["poor", expect.arrayContaining(["file-too-short"])]);
});

test("inputs that bring a trace of the traffic are not counted", () => {
  expect(profileOf(steady(400, (flow) => ({ inputIfIndex: flow === 0 ? 9 : 1 + (flow % 3) }))).inputLinks).toBe(3);
});

test.each([
  [1, 60, 0.05],
  [100, 60, 0.1],
  [512, 0, 0.25],
  [1000, 300, 0.25],
])(
  "heavy-tailed traffic at 1:%i with a timeout of %i s is counted in a file and live",
  (samplingRate, activeTimeoutS, tolerance) => {
    const generated = new GeneratedExport({ ...BACKBONE, samplingRate, activeTimeoutS, shortFlowsPerS: 20 });
    for (const { profile, truth } of [measureAsFile(generated), measureLive(generated)]) {
      expect(Math.abs(profile.longFlows!.estimate / truth.flows - 1)).toBeLessThan(tolerance);
      expect(Math.abs(profile.effectiveFlows! / truth.effective - 1)).toBeLessThan(tolerance + 0.1);
    }
  },
);

test("sampling too sparse for the link gives no count, and names a rate that would", () => {
  const { profile } = measureAsFile(
    new GeneratedExport({ ...BACKBONE, longFlows: 10, medianPacketsPerS: 20, samplingRate: 8192 }),
  );
  expect(profile.longFlows).toBeNull();
  expect(profile.quality.findings.find(({ id }) => id === "sampling-too-sparse")!.fix).toContain("1:1,024");
});

test("with little memory, a hash sample still counts the flows and sees the elephant", () => {
  const pool = new EstimatorPool();
  pool.allows = (capacity) => capacity <= 1024;
  const profile = profileOf(
    inOrder(
      steady(5000),
      steady(1, () => other(0), 3_000_000),
    ),
    pool,
  );
  expect(pool.slots).toBeLessThanOrEqual(1024);
  expect(profile.longFlows!.low).toBeLessThan(5001);
  expect(profile.longFlows!.high).toBeGreaterThan(5001);
  expect(profile.longFlows!.high / profile.longFlows!.low).toBeLessThan(1.5);
  const effective = (3e6 + 5000 * 6000) ** 2 / (3e6 ** 2 + 5000 * 6000 ** 2);
  expect(Math.abs(profile.effectiveFlows! / effective - 1)).toBeLessThan(0.25);
});
