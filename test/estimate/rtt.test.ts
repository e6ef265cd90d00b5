import fc from "fast-check";
import { expect, test } from "vitest";
import { TrafficCapture } from "@/lib/estimate/files/traffic-capture";
import { EstimatorPool } from "@/lib/estimate/flows/pool";
import { PrefixTable, type PrefixRtt } from "@/lib/estimate/rtt/prefix-table";
import { newAddress, parseAddress } from "@/lib/telemetry/address";
import { PacketRecord, TcpFlag } from "@/lib/telemetry/flow-record";
import { findingsOf, inOrder, profileOf, record, START_MS, steady } from "./records";

function address(text: string) {
  const parsed = newAddress();
  parseAddress(parsed, text);
  return parsed;
}

test("an exporter's RTT field is filtered to each path's minimum, and short flows do not dilute it", () => {
  const queued = (flow: number, startS: number) => ({
    to: `203.0.113.${flow}`,
    rttMethod: "AVC",
    rttMs: (flow % 2 ? 40 : 80) + (startS < 0 ? 0 : 150),
  });
  const short = Array.from({ length: 200 }, (_, flow) =>
    record(flow, flow, flow, 5, { to: `198.51.100.${flow}`, rttMethod: "AVC", rttMs: 5 }),
  );
  expect(profileOf(inOrder(steady(20, queued), short)).rtt).toMatchObject({
    source: "measured",
    method: "AVC",
    ms: 60,
    minMs: 40,
    maxMs: 80,
  });
  expect(profileOf(short).rtt.ms).toBe(5);
});

test("the two records of a connection give its server side, which is called one-sided", () => {
  const records = Array.from({ length: 100 }, (_, flow) => [
    record(flow, flow, flow + 1, 10, { tcpFlags: TcpFlag.syn, from: "10.0.0.1" }),
    record(flow, flow + 0.03, flow + 1, 10, {
      tcpFlags: TcpFlag.syn,
      from: "203.0.113.1",
      to: "10.0.0.1",
      sourcePort: 443,
      destinationPort: 10_000 + flow,
      outputIfIndex: 6,
    }),
  ]);
  const profile = profileOf(records.flat());
  expect(profile.rtt.ms).toBeCloseTo(30);
  expect(profile.rtt.highMs).toBeGreaterThan(100);
  expect(findingsOf(profile)).toContain("rtt-one-sided");
});

test("a prefix table is weighted by bytes, and ignored if it covers too few", () => {
  const records = steady(4, (flow) => (flow === 0 ? { to: "2001:db8::1", bytes: 81e6 } : { to: "203.0.113.9" }));
  const withTable = (prefixes: PrefixRtt[]) =>
    profileOf(records, Object.assign(new EstimatorPool(), { prefixTable: new PrefixTable(prefixes) })).rtt;
  expect(
    withTable([
      ["203.0.113.0/24", 20],
      ["2001:db8::/32", 100],
    ]),
  ).toMatchObject({ source: "configured", ms: 0.25 * 20 + 0.75 * 100 });
  expect(withTable([["203.0.113.0/24", 20]]).source).toBe("assumed");
});

test("the source's prefix is used before a default route", () => {
  const table = new PrefixTable([
    ["0.0.0.0/0", 90],
    ["198.51.100.0/24", 15],
  ]);
  const rtt = (from: string, to: string) => table.rttMs(address(from), address(to));
  expect([rtt("198.51.100.7", "10.0.0.1"), rtt("10.0.0.2", "10.0.0.1"), rtt("2001:db8::1", "2001:db8::2")]).toEqual([
    15, 90, 0,
  ]);
});

test("a lookup finds the longest match, as a search of every prefix does", () => {
  const prefixes = fc.uniqueArray(fc.tuple(fc.nat(255), fc.integer({ min: 0, max: 8 })), {
    selector: ([host, bits]) => `${host >> bits}/${bits}`,
  });
  const property = fc.property(prefixes, fc.nat(255), (list, host) => {
    const table = new PrefixTable(list.map(([network, bits], index) => [`192.0.2.${network}/${32 - bits}`, index + 1]));
    const [best] = list.filter(([network, bits]) => network >> bits === host >> bits).sort((a, b) => a[1] - b[1]);
    expect(table.rttMs(newAddress(), address(`192.0.2.${host}`))).toBe(list.indexOf(best) + 1);
  });
  fc.assert(property, { seed: 1 });
});

function captured(packets: [timeMs: number, fromClient: boolean, changes: Partial<PacketRecord>][], linkIndex = 0) {
  const capture = new TrafficCapture(new EstimatorPool());
  for (const [timeMs, fromClient, changes] of packets) {
    const packet = Object.assign(
      new PacketRecord(),
      { timeMs: START_MS + timeMs, protocol: 6, ipBytes: 60, tcpFlags: TcpFlag.ack },
      changes,
    );
    parseAddress(fromClient ? packet.sourceAddress : packet.destinationAddress, "10.0.0.1");
    parseAddress(fromClient ? packet.destinationAddress : packet.sourceAddress, "203.0.113.1");
    [packet.sourcePort, packet.destinationPort] = fromClient ? [40_000, 443] : [443, 40_000];
    capture.add(packet);
  }
  return capture.finish()[linkIndex].link.finish().traits.measuredRtt;
}
const SYN = { tcpFlags: TcpFlag.syn, tcpSequence: 2 ** 32 - 1 };
const SYN_ACK = { tcpFlags: TcpFlag.syn | TcpFlag.ack, tcpSequence: 500, tcpAcknowledgement: 0 };
const stamps = (tcpTimestampValue: number, tcpTimestampEcho: number) => ({
  hasTcpTimestamps: true,
  tcpTimestampValue,
  tcpTimestampEcho,
});

test("a handshake is timed on both sides of the tap, across the sequence wrap", () => {
  expect(
    captured([
      [0, true, SYN],
      [30, false, SYN_ACK],
      [42, true, { tcpAcknowledgement: 501 }],
    ]),
  ).toMatchObject({ meanMs: 42, oneSided: false });
});

test("a connection that is captured on two interfaces gives its RTT to the links of both", () => {
  const handshake = [
    [0, true, SYN],
    [30, false, SYN_ACK],
    [42, true, { tcpAcknowledgement: 501 }],
  ] as const;
  const twice = handshake.flatMap(([timeMs, fromClient, changes]) =>
    [0, 1].map((captureInterface) => [timeMs, fromClient, { ...changes, captureInterface }]),
  );
  expect([0, 1, 2, 3].map((linkIndex) => captured(twice, linkIndex)?.meanMs)).toEqual([42, 42, 42, 42]);
});

test("a capture of the client's direction alone still gives the whole RTT", () => {
  expect(
    captured([
      [0, true, SYN],
      [42, true, { tcpAcknowledgement: 501 }],
    ]),
  ).toMatchObject({ meanMs: 42, oneSided: false });
});

test("a retransmitted SYN is not timed", () => {
  expect(
    captured([
      [0, true, SYN],
      [1000, true, SYN],
      [1030, false, SYN_ACK],
    ]),
  ).toBeNull();
});

test("timestamps time a connection that began before the capture, from the first packet of each value", () => {
  const rtt = captured([
    [0, true, stamps(100, 0)],
    [1, false, stamps(900, 100)],
    [10, true, stamps(110, 900)],
    [29, true, stamps(110, 900)],
    [40, false, stamps(940, 110)],
    [55, true, stamps(155, 940)],
  ]);
  expect(rtt).toMatchObject({ meanMs: 30 + 15, oneSided: false });
});
