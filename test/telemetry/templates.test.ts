import { expect, test } from "vitest";
import { viewOf } from "@/lib/telemetry/bytes";
import {
  NOW_MS,
  VARIABLE,
  counts,
  data,
  flows,
  ipfix,
  join,
  keys,
  options,
  set,
  u16,
  v5,
  v9,
  type Field,
} from "@/bench/support/export";
import { Collected, decode } from "./collect";

const plain = [...keys(), ...counts(10, 15000)];
const reversed = plain.toReversed();
const bytesOf = ({ flows: records }: Pick<Collected, "flows">) => records.map((record) => record.bytes);

test("one template id means different things in different domains, versions and source ports", () => {
  const result = decode(
    v9.message([v9.template(256, plain)]),
    v9.message([v9.template(256, reversed)], { domain: 1 }),
    [v9.message([v9.template(256, reversed)]), 50001],
    ipfix.message([ipfix.template(256, reversed)]),
    v9.message([data(256, plain)]),
    v9.message([data(256, reversed)], { domain: 1 }),
    [v9.message([data(256, reversed)]), 50001],
    ipfix.message([data(256, reversed)]),
  );
  expect(bytesOf(result)).toEqual([15000, 15000, 15000, 15000]);
});

test("a redefined template replaces the old one", () => {
  expect(bytesOf(decode(flows(v9, [plain]), flows(v9, [reversed])))).toEqual([15000, 15000]);
});

test("data that comes before its template waits, and keeps its own export time", () => {
  const early = ipfix.message([data(256, plain)], { exportMs: NOW_MS - 120_000 });
  const waiting = decode(early);
  expect([waiting.flows.length, waiting.decoder.waitingSets]).toEqual([0, 1]);
  waiting.decoder.expire(NOW_MS + 1, new Collected());
  expect(waiting.tally.errors).toEqual({ "no-template": 1 });
  const { flows: records, decoder } = decode(early, ipfix.message([ipfix.template(256, plain)]));
  expect(records).toMatchObject([{ bytes: 15000, exportMs: NOW_MS - 120_000 }]);
  expect(decoder.waitingSets).toBe(0);
});

test("the wait for a template is bounded at 8 MB, and what gives way is counted", () => {
  const { decoder, tally } = decode(...Array<Buffer>(200).fill(v9.message([set(256, Buffer.alloc(60_000, 1))])));
  expect(decoder.waitingSets * 60_000).toBeLessThan(8 * 2 ** 20);
  expect(decoder.waitingSets + tally.errors["no-template"]!).toBe(200);
});

test("templates, rates and names survive being saved and restored", () => {
  const before = decode(
    flows(v9, [plain]),
    options(v9, [
      [
        [2, 4, 5],
        [34, 4, 64],
        [82, 8, Buffer.from("eth5")],
      ],
    ]),
  );
  const { decoder } = decode();
  decoder.restore(before.decoder.save());
  const collected = new Collected();
  decoder.decode(viewOf(v9.message([data(256, plain)])), 50000, NOW_MS, collected);
  expect(collected.flows).toMatchObject([{ bytes: 15000, samplingRate: 64 }]);
  expect(decoder.exporter.interfaceNames.get(5)).toBe("eth5");
});

test("variable-length fields are read in their short and long forms", () => {
  const named = (length: number): Field[] => [[96, VARIABLE, Buffer.alloc(length, 65)], ...plain];
  expect(bytesOf(decode(flows(ipfix, [named(0), named(254), named(255), named(700)])))).toEqual([
    15000, 15000, 15000, 15000,
  ]);
});

test("a variable length that runs past its set loses only that record", () => {
  const fields: Field[] = [...plain, [96, VARIABLE, Buffer.from("dns")]];
  const datagram = flows(ipfix, [fields, fields]);
  datagram[datagram.length - 4] = 200;
  const result = decode(datagram);
  expect([bytesOf(result), result.tally.errors]).toEqual([[15000], { truncated: 1 }]);
});

test("Open vSwitch: unknown enterprise fields are skipped, even with the number of a known one", () => {
  expect(bytesOf(decode(flows(ipfix, [[[[6876, 1], 4, 999], ...plain, [[6876, 891], 1, 7]]])))).toEqual([15000]);
});

test("long zero padding, in a set or after the last, is neither a record nor an error", () => {
  const paddedSet = set(256, join(data(256, plain).subarray(4), Buffer.alloc(200)));
  const result = decode(
    join(v9.message([v9.template(256, plain), paddedSet]), Buffer.alloc(300)),
    join(v5(1), Buffer.alloc(96)),
  );
  expect([bytesOf(result), result.tally.errors]).toEqual([[15000, 15000], {}]);
});

test("MikroTik: a template of no size is refused, and its data ends no loop", () => {
  const result = decode(
    v9.message([set(0, u16(256, 1, 1, 0)), set(256, Buffer.alloc(40, 1))]),
    flows(v9, [plain], { domain: 1 }),
  );
  expect([bytesOf(result), result.tally.errors]).toEqual([[15000], { "bad-template": 1 }]);
});

test("a flood of templates stops at a limit", () => {
  const many = Array.from({ length: 4000 }, (_, index) => v9.template(256 + index, [[1, 4, 0]]));
  const { decoder, tally } = decode(v9.message(many));
  expect(JSON.parse(decoder.save()).templates.length + tally.errors["too-many-templates"]!).toBe(4000);
});

test("a datagram that is cut short keeps its whole records, and a foreign one is counted", () => {
  const result = decode(
    flows(v9, [plain, plain]).subarray(0, -3),
    v5(3).subarray(0, -3),
    u16(7, 0, 0, 0, 0),
    Buffer.alloc(0),
  );
  expect([result.flows.length, result.tally.errors]).toEqual([3, { truncated: 2, "unknown-format": 2 }]);
});

const triple = (format: typeof v9, sequence: number) => flows(format, [plain, plain, plain], { sequence });
test.each<[string, Buffer[], number]>([
  ["v9 with four datagrams lost", [1, 2, 7, 8].map((sequence) => triple(v9, sequence)), 4],
  ["v9 out of order", [1, 3, 2, 4].map((sequence) => triple(v9, sequence)), 0],
  ["v9 across the wrap and a restart", [2 ** 32 - 1, 0, 1, 2 ** 31, 1].map((sequence) => triple(v9, sequence)), 0],
  ["IPFIX with six records lost", [0, 3, 12].map((sequence) => triple(ipfix, sequence)), 2],
  ["v5 with thirty records lost", [0, 30, 90].map((sequence) => v5(30, { sequence })), 1],
])("sequence numbers: %s", (_, datagrams, missed) => {
  expect(decode(...datagrams).tally.missedDatagrams).toBe(missed);
});
