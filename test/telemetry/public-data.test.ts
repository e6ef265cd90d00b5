import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readTelemetryFile } from "@/lib/telemetry/read-file";
import { lacks, publicData } from "../support/outside";
import { Collected } from "./collect";

const missing = lacks("public-data");
const filesIn = (folder: string, ending: RegExp) =>
  missing ? [] : readdirSync(publicData(folder)).filter((name) => ending.test(name));
const expectedFor = (folder: string, name: string) =>
  JSON.parse(readFileSync(publicData(folder, name.replace(/\.pcap(ng)?$/, ".expected.json")), "utf8"));

async function read(...path: string[]) {
  const collected = new Collected();
  return { ...(await readTelemetryFile(publicData(...path), collected)), ...collected };
}

describe.skipIf(missing)("real exporters", () => {
  test.each(filesIn("flows", /\.pcap$/))("%s gives what tshark and nfdump read in it", async (name) => {
    const { datagrams, flowRecords, packets, bytes, samplingRates, outputIfIndexes, protocol, extra } = expectedFor(
      "flows",
      name,
    );
    const { input, flows } = await read("flows", name);
    expect(input).toEqual({ datagrams, flowRecords, packets, bytes, samplingRates });
    const forward = flows.filter((flow) => !flow.reverse);
    const outputs = new Set(forward.map((flow) => flow.outputIfIndex).filter((ifIndex) => ifIndex > 0));
    expect([...outputs].sort((a, b) => a - b)).toEqual(outputIfIndexes);
    expect(flows.filter((flow) => flow.reverse).reduce((sum, flow) => sum + flow.bytes, 0)).toBe(
      extra.reverseBytes ?? 0,
    );
    const rates = samplingRates.length > 0 ? samplingRates : [0];
    expect(flows.filter((flow) => flow.format !== protocol || !rates.includes(flow.samplingRate))).toEqual([]);
    // ipfixprobe replayed a capture from 2009, whose flows are moved together and so straddle their export.
    const leadMs = name.startsWith("ipfixprobe") ? 60_000 : 1000;
    expect(flows.filter((flow) => flow.startMs > flow.endMs || flow.endMs > flow.exportMs + leadMs)).toEqual([]);
  });

  test.each(filesIn("tcp", /\.pcap(ng)?$/))("%s has the packets and connections that tshark finds", async (name) => {
    const expected = expectedFor("tcp", name);
    const { kind, input, packets } = await read("tcp", name);
    expect([kind, input.packets]).toEqual(["traffic-capture", expected.packets]);
    const seen = new Set(
      packets.map((packet) => `${packet.sourceAddress} ${packet.sourcePort} ${packet.destinationPort}`),
    );
    for (const stream of expected.streams) expect(seen).toContain(`${stream.src} ${stream.srcPort} ${stream.dstPort}`);
  });
});

describe.skipIf(missing)("other collectors' output", () => {
  // Not the destination, which nfdump's text shortens in one line.
  const keys = (flows: Collected["flows"]) =>
    flows
      .map((flow) =>
        [flow.sourceAddress, flow.sourcePort, flow.destinationPort, flow.protocol, flow.tcpFlags, flow.bytes].join(),
      )
      .sort();

  test.each([
    "nfdump-1.7.1-cisco-iosxr-v9-forty-datagrams.csv",
    "nfdump-1.7.1-cisco-iosxr-v9-forty-datagrams.json",
    "nfdump-1.7.1-cisco-iosxr-v9-forty-datagrams.txt",
    "pmacct-nfacctd-cisco-v9.jsonl",
  ])("%s holds the flows of the capture that it was made from", async (name) => {
    const original = await read("flows", "cisco-iosxr-v9-forty-datagrams.pcap");
    const { flows, input, warnings } = await read("other", name);
    expect(input).toMatchObject({ flowRecords: 51, packets: 56, bytes: 4500 });
    expect(keys(flows)).toEqual(keys(original.flows));
    const earliest = (all: Collected["flows"]) => Math.min(...all.map((flow) => flow.startMs));
    expect(Math.abs(earliest(flows) - earliest(original.flows))).toBeLessThan(2000);
    expect(warnings).toEqual(name.startsWith("pmacct") ? [expect.stringContaining("no sampling_rate")] : []);
  });

  test.each([
    ["nfdump-1.7.1-juniper-v5-mx80-header-sampling.csv", 3989 * 1000],
    ["pmacct-nfacctd-cisco-ipfix-renormalized.jsonl", 10632 * 256],
  ])("%s is marked as already scaled", async (name, bytes) => {
    const { flows, input } = await read("other", name);
    expect(input.bytes).toBe(bytes);
    expect(flows.every((flow) => flow.scaled)).toBe(true);
  });

  test("flows that nfdump dates to 1970 have doubtful times", async () => {
    const { flows, input } = await read("other", "nfdump-1.7.1-mikrotik-ipfix-ipv4-ipv6.csv");
    expect(input).toMatchObject({ flowRecords: 46, packets: 253, bytes: 103235 });
    expect(flows.every((flow) => flow.timesDoubtful)).toBe(true);
  });

  test("goflow2's sFlow line is one unscaled sample", async () => {
    const { flows } = await read("other", "goflow2-sflow-one-line.jsonl");
    expect(flows).toMatchObject([
      { bytes: 1518, samplingRate: 1024, scaled: false, packetSample: true, outputIfIndex: 5031, protocol: 6 },
    ]);
  });
});
