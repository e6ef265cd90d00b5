import assert from "node:assert";
import { viewOf } from "@/lib/telemetry/bytes";
import { ContentReader } from "@/lib/telemetry/content-reader";
import { DecoderMemory, ExportDecoder } from "@/lib/telemetry/export-decoder";
import { exporterAddressOf } from "@/lib/telemetry/exporter-address";
import type { TelemetrySink } from "@/lib/telemetry/flow-record";
import { Table } from "@/lib/telemetry/text/table";
import {
  NOW_MS,
  VARIABLE,
  counts,
  flows,
  ipfix,
  join,
  keys,
  options,
  sflow,
  tagged,
  u16,
  u32,
  uptimes,
  v5,
  v9,
  type Field,
} from "../../support/export";
import { ethernet, exportFrame, fullSizedFrame, ipv4, ipv6, pcap, pcapng, tcp, udp } from "../../support/packets";
import { TEXT_EXPORTS } from "../../support/text-exports";
import type { FuzzTarget } from "../run";

/** What estimators rely on, whatever the input. */
const sink: TelemetrySink = {
  flow({ packets, bytes, samplingRate, rttMs, startMs, endMs }) {
    assert([packets, bytes, samplingRate, rttMs, endMs - startMs].every((figure) => figure >= 0 && figure < Infinity));
  },
  packet: ({ payloadBytes, ipBytes, timeMs }) => assert(payloadBytes >= 0 && ipBytes >= 20 && Number.isFinite(timeMs)),
};

const memory = new DecoderMemory();

/** One decoder for the whole run, so that damaged templates meet later data and its memory can be watched. */
function datagrams(name: string, samples: Uint8Array[]): FuzzTarget {
  const decoder = new ExportDecoder("192.0.2.1", memory);
  return { name, samples, parse: (input) => decoder.decode(viewOf(input), 0, NOW_MS, sink) };
}

function file(name: string, samples: FuzzTarget["samples"]): FuzzTarget {
  const parse = (input: Buffer) => {
    const reader = new ContentReader("sample", sink);
    reader.push(input);
    return reader.finish(false);
  };
  return { name, samples, parse };
}

const basic = [...keys(), ...counts(), ...uptimes(1000, 90_000), [48, 2, 1]] satisfies Field[];
const totals: Field[] = [
  ...keys(),
  [85, 8, 9000],
  [[29305, 85], 4, 90],
  [154, 8, 2n ** 63n],
  [161, 4, 9],
  [[9, 9313], 4, 9],
  [27, 16, u32(1)],
];
const twoWay: Field[] = [
  ...keys(),
  ...counts(),
  [152, 8, NOW_MS - 9],
  [153, 8, NOW_MS],
  [[29305, 1], 4, 9],
  [[29305, 152], 8, NOW_MS - 5],
  [[29305, 153], 8, NOW_MS],
];
const sampler: Field[] = [
  [2, 4, 1],
  [48, 2, 1],
  [305, 4, 1],
  [306, 4, 9],
  [311, 8, 0],
  [82, 8, Buffer.from("eth0")],
  [160, 8, NOW_MS],
];
const sample = sflow.sample([
  sflow.header(fullSizedFrame()),
  tagged(2209, Buffer.alloc(48, 1)),
  tagged(4, Buffer.alloc(56, 1)),
  tagged(1039, u32(9)),
]);
const segment = ipv4(6, tcp());
const frames = [
  ethernet(0x8100, u16(1, 0x8864, 0x1100, 1, 54, 0x21), segment),
  ethernet(0x8847, u32(0x140, 0), ethernet(0x86dd, ipv6(0, join(u16(0x0600, 0, 0, 0), tcp())))),
  ethernet(0x0800, ipv4(47, join(u16(0x1000, 0x88be), u32(1, 0, 0), fullSizedFrame()))),
  ethernet(0x0800, ipv4(17, udp(join(u16(0x34ff, 60), u32(1, 0x85, 0x01000000), segment), 1, 2152))),
  ethernet(0x0800, ipv4(17, udp(Buffer.alloc(40, 1)).subarray(0, 24), { fragment: 0x2000 })),
  ethernet(0x0800, ipv4(17, Buffer.alloc(24, 1), { fragment: 3 })),
];

export const targets: FuzzTarget[] = [
  datagrams("NetFlow v5", [v5(3, { sampling: 100 })]),
  datagrams("NetFlow v9", [flows(v9, [basic, basic]), options(v9, [sampler])]),
  datagrams("IPFIX", [
    ...[basic, totals, twoWay].map((record) => flows(ipfix, [record, record])),
    ...frames.map((frame) =>
      flows(ipfix, [
        [
          [312, 2, 1514],
          [315, VARIABLE, frame],
        ],
      ]),
    ),
    options(ipfix, [sampler]),
  ]),
  datagrams("sFlow", [
    sflow.datagram([
      sample,
      sflow.counters(1, {}, sflow.memberOf(9), tagged(1005, u32(4, 0x65746830))),
      tagged(5, Buffer.alloc(32, 1)),
    ]),
  ]),
  file("pcap of traffic", [
    pcap(frames),
    pcap([join(Buffer.alloc(14), u16(0x0800), segment)], { linkType: 113, littleEndian: false }),
  ]),
  file("pcap of export", [
    pcap(
      [v5(1), flows(v9, [basic]), flows(ipfix, [totals]), sflow.datagram([sample])].map((each) => exportFrame(each)),
    ),
  ]),
  file(
    "pcapng",
    [true, false].map((littleEndian) =>
      pcapng(
        [
          [1, frames[0]],
          [101, segment],
        ],
        littleEndian,
      ),
    ),
  ),
  ...Object.entries(TEXT_EXPORTS).map(([name, text]) => file(name, [text])),
  {
    name: "table",
    samples: ['Links\nname;rtt (ms)\n"a;b";1.234,5\nc;2,5\n', "name,rtt\na,1 000\n"],
    parse: (input) =>
      new Table(input, "sample").read({ name: ["name"], rtt: ["rtt"] }, ["name"]).rows.map((row) => row.numeric("rtt")),
  },
  {
    name: "exporter address",
    samples: ["192.0.2.1:9", "[2001:db8::1]:9", "192.0.2.1@::ffff:192.0.2.2"],
    parse: (input) => exporterAddressOf(input.toString()),
  },
];
