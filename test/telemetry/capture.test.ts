import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { Random } from "@/lib/base/random";
import { readTelemetryFile, type ReadOptions } from "@/lib/telemetry/read-file";
import { NOW_MS, counts, data, flows, ipfix, join, keys, sflow, u16, u32, v5, v9 } from "@/bench/support/export";
import {
  ethernet,
  exportFrame,
  fullSizedFrame,
  ipv4,
  ipv6,
  pcap,
  pcapHeader,
  pcapRecord,
  pcapng,
  tcp,
  udp,
} from "@/bench/support/packets";
import { Collected, readContent } from "./collect";

const packet = ipv4(6, tcp(), { length: 1500 });
const segment = {
  protocol: 6,
  sourcePort: 40000,
  tcpSequence: 1000,
  tcpAcknowledgement: 2000,
  tcpTimestampValue: 77,
  tcpTimestampEcho: 66,
};
const tunnel = (protocol: number, payload: Buffer) =>
  ethernet(0x0800, ipv4(protocol, payload, { length: 1600, source: "192.0.2.9" }));

test.each<[string, number, Buffer]>([
  ["Ethernet", 1, ethernet(0x0800, packet)],
  ["QinQ", 1, ethernet(0x88a8, u16(10, 0x8100, 20, 0x0800), packet)],
  ["two MPLS labels", 1, ethernet(0x8847, u32(0x10040, 0x20140), packet)],
  ["a pseudowire with a control word", 1, ethernet(0x8847, u32(0x20140, 0), ethernet(0x0800, packet))],
  ["PPPoE in a VLAN", 1, ethernet(0x8100, u16(10, 0x8864, 0x1100, 1, 1502, 0x21), packet)],
  ["Linux cooked v1", 113, join(u16(0, 1, 6), Buffer.alloc(8), u16(0x0800), packet)],
  ["Linux cooked v2", 276, join(u16(0x0800, 0), u32(2), u16(1, 6), Buffer.alloc(8), packet)],
  ["raw IP", 101, packet],
  ["BSD loopback", 0, join(u32(0x02000000), packet)],
  ["Cisco HDLC", 104, join(u16(0x0f00, 0x0800), packet)],
  ["ERSPAN", 1, tunnel(47, join(u16(0x1000, 0x88be), u32(1, 0, 0), ethernet(0x0800, packet)))],
  ["VXLAN", 1, tunnel(17, udp(join(u32(0x08000000, 0), ethernet(0x0800, packet)), 1, 4789))],
  ["GTP-U", 1, tunnel(17, udp(join(u16(0x30ff, 1500), u32(1), packet), 1, 2152))],
])("TCP is found behind %s", (_, linkType, frame) => {
  expect(readContent(pcap([frame], { linkType })).packets).toMatchObject([
    { ...segment, sourceAddress: "192.0.2.1", payloadBytes: 1448 },
  ]);
});

test("TCP is found behind IPv6's extension headers", () => {
  const frame = ethernet(0x86dd, ipv6(0, join(u16(0x0600, 0, 0, 0), tcp())));
  expect(readContent(pcap([frame])).packets).toMatchObject([
    { ...segment, sourceAddress: "2001:db8::1", payloadBytes: 0, sourceStation: 0x02_00_00_00_00_01 },
  ]);
});

test.each([true, false])("times are read in every pcap and pcapng form (little-endian: %s)", (littleEndian) => {
  for (const nanoseconds of [true, false]) {
    expect(readContent(pcap([packet, packet], { linkType: 101, littleEndian, nanoseconds })).packets[1].timeMs).toBe(
      NOW_MS + 250,
    );
  }
  const { packets } = readContent(
    pcapng(
      [
        [1, fullSizedFrame()],
        [101, packet],
      ],
      littleEndian,
    ),
  );
  expect(packets.map((each) => [each.captureInterface, Math.round(each.timeMs)])).toEqual([
    [0, NOW_MS + 250],
    [1, NOW_MS + 250],
  ]);
});

describe("export in a capture", () => {
  const record = [...keys(), ...counts()];

  test("is recognised on any port, but DNS queries whose id is a version are traffic", () => {
    const query = (id: number) =>
      join(u16(id, 0x0100, 1, 0, 0, 0), Buffer.from("\x03www\x07example\x03org\0"), u16(1, 1));
    const frames = [query(5), query(9), query(10), v5(2), flows(ipfix, [record])].map((payload, index) =>
      exportFrame(payload, index),
    );
    const { kind, input, packets } = readContent(pcap(frames));
    expect([kind, input.datagrams, input.flowRecords, packets.length]).toEqual(["export-capture", 2, 3, 3]);
  });

  test("is put together from fragments that come out of order", () => {
    const whole = udp(v5(30));
    const [first, last] = [
      ipv4(17, whole.subarray(0, 800), { fragment: 0x2000 }),
      ipv4(17, whole.subarray(800), { fragment: 100 }),
    ];
    const overIpv6 = (offset: number, more: number, end?: number) =>
      ipv6(44, join(u16(0x1100, offset | more), u32(9), whole.subarray(offset, end)));
    expect(
      readContent(pcap([last, first, overIpv6(0, 1, 800), overIpv6(800, 0)], { linkType: 101 })).input.flowRecords,
    ).toBe(60);
  });

  test("belongs to sFlow's agent, whoever relayed it", () => {
    const datagram = sflow.datagram([sflow.sample([sflow.header(fullSizedFrame())])], { agent: "198.51.100.9" });
    expect(readContent(pcap([exportFrame(datagram)])).flows[0].exporter.address).toBe("198.51.100.9");
  });

  test("takes a template from another source port if its own never comes", () => {
    const frames = [
      exportFrame(v9.message([v9.template(256, record)]), 1),
      exportFrame(v9.message([data(256, record)]), 2),
    ];
    expect(readContent(pcap(frames)).input.flowRecords).toBe(1);
  });

  test("warns when the snap length cut it", () => {
    const frame = exportFrame(v5(30));
    const { input, warnings } = readContent(
      join(pcapHeader(), pcapRecord(frame.subarray(0, 200), NOW_MS, { wireBytes: frame.length })),
    );
    expect(input.flowRecords).toBe(2);
    expect(warnings[0]).toContain("tcpdump -s 0");
  });
});

describe("files", () => {
  const folder = mkdtempSync(`${tmpdir()}/bufferwise-`);
  afterAll(() => rmSync(folder, { recursive: true }));
  const read = (content: Uint8Array | string, options?: ReadOptions) => {
    writeFileSync(`${folder}/file`, content);
    return readTelemetryFile(`${folder}/file`, new Collected(), { name: "edge.dat", ...options });
  };
  const random = new Random(1);
  const noise = () => Buffer.from(Array.from({ length: 1400 }, () => random.below(256)));
  const capture = pcap(Array.from({ length: 500 }, () => join(fullSizedFrame(), noise())));

  test("a gzipped capture is read with progress to its end", async () => {
    const packed = gzipSync(capture);
    const progress: number[] = [];
    const { input, warnings } = await read(packed, { onProgress: (done, total) => progress.push(done / total) });
    expect([input.packets, warnings, progress.length > 1, progress.at(-1)]).toEqual([500, [], true, 1]);
  });

  test.each([
    ["a capture", capture.subarray(0, -10)],
    ["a gzipped capture", gzipSync(capture).subarray(0, -700)],
  ])("%s that is cut short gives its result and a warning that names it", async (_, content) => {
    const { input, warnings } = await read(content);
    expect([input.packets, warnings]).toEqual([499, [expect.stringContaining("edge.dat is cut short")]]);
  });

  test("captures joined by cat are read as one, and damage ends the reading with a warning", async () => {
    expect((await read(join(capture, capture))).input.packets).toBe(1000);
    expect((await read(join(capture, Buffer.alloc(100, 0xee)))).warnings).toEqual([
      expect.stringContaining("damaged after 500"),
    ]);
  });

  test.each<[string, Uint8Array | string, string]>([
    ["an empty file", "", "edge.dat is empty"],
    ["an empty file, gzipped", gzipSync(""), "edge.dat is empty"],
    ["random bytes", noise(), "edge.dat is not a pcap"],
    ["random bytes, gzipped", gzipSync(Buffer.concat(Array.from({ length: 500 }, noise))), "edge.dat is not a pcap"],
    ["prose", "Dear colleague,\nhello.\n", "edge.dat is not a pcap"],
    ["nfcapd's own file", u32(0x0ca50200, 0), "nfdump -r"],
    ["a wireless capture", pcap([packet], { linkType: 127 }), "link type 127"],
  ])("%s is refused by name", async (_, content, message) => {
    await expect(read(content)).rejects.toMatchObject({ name: "Problem", message: expect.stringContaining(message) });
  });

  test("a missing file and a folder are refused by name", async () => {
    await expect(readTelemetryFile(`${folder}/none`, new Collected())).rejects.toThrow("none does not exist");
    await expect(readTelemetryFile(folder, new Collected())).rejects.toThrow("is a folder");
  });
});
