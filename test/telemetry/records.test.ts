import { describe, expect, test } from "vitest";
import { Direction } from "@/lib/telemetry/flow-record";
import {
  NOW_MS,
  UPTIME_MS,
  VARIABLE,
  counts,
  flows,
  ip,
  ipfix,
  keys,
  options,
  u32,
  uptimes,
  v5,
  v9,
  type Field,
  type Header,
} from "@/bench/support/export";
import { fullSizedFrame } from "@/bench/support/packets";
import { decode } from "./collect";

const one = (format: typeof v9, fields: Field[], header?: Header) =>
  decode(flows(format, [[...keys(), ...counts(), ...fields]], header)).flows[0];
const threeToOneSecondsAgo = {
  startMs: NOW_MS - 3000,
  endMs: NOW_MS - 1000,
  timesDoubtful: false,
  endEstimated: false,
};
const ntp = (unixMs: number) => BigInt(unixMs / 1000 + 2_208_988_800) << 32n;

describe("times", () => {
  const [start, end] = [NOW_MS - 3000, NOW_MS - 1000];
  test.each<[string, Field[]]>([
    [
      "seconds",
      [
        [150, 4, start / 1000],
        [151, 4, end / 1000],
      ],
    ],
    [
      "milliseconds",
      [
        [152, 8, start],
        [153, 8, end],
      ],
    ],
    [
      "NTP microseconds",
      [
        [154, 8, ntp(start)],
        [155, 8, ntp(end)],
      ],
    ],
    [
      "NTP nanoseconds",
      [
        [156, 8, ntp(start)],
        [157, 8, ntp(end)],
      ],
    ],
    [
      "microseconds counted plainly from 1970",
      [
        [154, 8, start * 1000],
        [155, 8, end * 1000],
      ],
    ],
    [
      "microseconds before the export",
      [
        [158, 4, 3e6],
        [159, 4, 1e6],
      ],
    ],
    [
      "a start and a duration",
      [
        [152, 8, start],
        [161, 4, 2000],
      ],
    ],
    [
      "a start and an event time",
      [
        [152, 8, start],
        [323, 8, end],
      ],
    ],
    ["MikroTik's uptimes with the boot time after them", [...uptimes(7000, 9000), [160, 8, NOW_MS - 10_000]]],
  ])("IPFIX %s", (_, fields) => {
    expect(one(ipfix, fields)).toMatchObject(threeToOneSecondsAgo);
  });

  test("v5 and NX-OS's 8-byte uptimes count from the header's", () => {
    expect(decode(v5(1)).flows[0]).toMatchObject(threeToOneSecondsAgo);
    expect(one(v9, uptimes(UPTIME_MS - 3000, UPTIME_MS - 1000, 8))).toMatchObject(threeToOneSecondsAgo);
  });

  test.each([500, 2000])(
    "a flow around the 49.7-day wrap, %i ms before the export, is not in the future",
    (uptimeMs) => {
      expect(one(v9, uptimes(uptimeMs - 3000, uptimeMs - 1000), { uptimeMs })).toMatchObject(threeToOneSecondsAgo);
    },
  );

  test("Nexus: a start just after the end is no 49-day flow", () => {
    const clamped = { startMs: end, endMs: end, timesDoubtful: true };
    expect(one(v9, uptimes(UPTIME_MS - 990, UPTIME_MS - 1000))).toMatchObject(clamped);
    expect(
      one(ipfix, [
        [152, 8, end - 2 ** 32 + 10],
        [153, 8, end],
      ]),
    ).toMatchObject(clamped);
  });

  test("IOS XR: with no boot time the flow ends at its export, keeps its duration, and is flagged", () => {
    expect(one(ipfix, uptimes(7000, 9000))).toMatchObject({
      startMs: NOW_MS - 2000,
      endMs: NOW_MS,
      endEstimated: true,
    });
  });

  test("a boot time announced in options places later records", () => {
    const boot = options(ipfix, [
      [
        [149, 4, 0],
        [160, 8, NOW_MS - 10_000],
      ],
    ]);
    expect(decode(boot, flows(ipfix, [[...keys(), ...uptimes(7000, 9000)]])).flows[0]).toMatchObject(
      threeToOneSecondsAgo,
    );
  });

  test("a record with no times says so", () => {
    expect(one(v9, [])).toMatchObject({ endMs: NOW_MS, timesDoubtful: true });
  });
});

describe("each byte once", () => {
  const minutes = (records: Field[][]) =>
    decode(
      ...records.map((fields, index) => flows(ipfix, [[...keys(), ...fields]], { exportMs: NOW_MS + 60_000 * index })),
    ).flows;
  const since = (minute: number): Field[] => [
    [152, 8, NOW_MS - 60_000],
    [153, 8, NOW_MS + 60_000 * minute],
  ];

  test("ASA: updates add, a teardown's total adds only the rest, and each direction is its own record", () => {
    const event = (kind: number, minute: number, sent: number, received: number): Field[] => [
      [148, 4, 77],
      [233, 1, kind],
      [231, 4, sent],
      [232, 4, received],
      ...since(minute),
    ];
    const records = minutes([event(5, 0, 100, 1000), event(5, 1, 200, 2000), event(2, 2, 350, 3500)]);
    expect(records.map(({ bytes, outputIfIndex }) => [bytes, outputIfIndex])).toEqual([
      [100, 5],
      [1000, 1],
      [200, 5],
      [2000, 1],
      [50, 5],
      [500, 1],
    ]);
    expect(records.map(({ startMs, endMs }) => endMs - startMs)).toEqual(Array(6).fill(60_000));
  });

  test("ASA's create and deny events, and packets that the router dropped, are no traffic", () => {
    const records = minutes([
      [
        [233, 1, 1],
        [231, 4, 60],
      ],
      [
        [233, 1, 3],
        [85, 4, 60],
      ],
      [...counts(), [89, 1, 0x81]],
    ]);
    expect(records.map(({ bytes }) => bytes)).toEqual([0, 0, 0]);
  });

  test("running totals are differenced", () => {
    const records = minutes(
      [1000, 2500, 2600].map((total, minute) => [[85, 8, total], [86, 8, total / 100], ...since(minute)]),
    );
    expect(records.map(({ bytes, packets }) => [bytes, packets])).toEqual([
      [1000, 10],
      [1500, 15],
      [100, 1],
    ]);
  });

  test("the totals of a thousand open flows are all remembered", () => {
    const report = (total: number, minute: number) =>
      flows(
        ipfix,
        Array.from({ length: 1000 }, (_, port): Field[] => [...keys(port), [85, 8, total], ...since(minute)]),
      );
    const later = decode(report(1000, 0), report(2500, 1)).flows.slice(1000);
    expect(new Set(later.map(({ bytes }) => bytes))).toEqual(new Set([1500]));
  });

  test("Junos: records that repeat the flow's first start each cover only their own minute", () => {
    const records = minutes([0, 1, 2].map((minute) => [...counts(), ...since(minute)]));
    expect(records.map(({ startMs }) => startMs - NOW_MS)).toEqual([-60_000, 0, 60_000]);
  });

  test("a two-way record gives its reverse half turned around", () => {
    const [, reverse] = minutes([[...counts(), [61, 1, 0], [[29305, 1], 4, 900], [[29305, 2], 4, 9]]]);
    expect(reverse).toMatchObject({
      reverse: true,
      bytes: 900,
      packets: 9,
      sourceAddress: "203.0.113.1",
      sourcePort: 443,
      outputIfIndex: 1,
      direction: Direction.egress,
    });
  });
});

test("Meraki and nProbe: OUT_BYTES is the other direction, but FortiGate's repeats the same one", () => {
  const sent = (outPackets: number, outBytes: number) =>
    decode(flows(v9, [[...keys(), ...counts(10, 600), [24, 4, outPackets], [23, 4, outBytes]]])).flows.map(
      ({ outputIfIndex, bytes }) => `${bytes} by ${outputIfIndex}`,
    );
  expect([sent(20, 30_000), sent(10, 600)]).toEqual([["600 by 5", "30000 by 1"], ["600 by 5"]]);
});

test("the physical interface stands in where the logical one is 0", () => {
  expect(decode(flows(ipfix, [[...keys(40000, 0), [253, 4, 9]]])).flows[0].outputIfIndex).toBe(9);
});

test("Juniper inline monitoring: a frame in element 315 is one sampled packet", () => {
  const { flows: records } = decode(
    flows(ipfix, [
      [
        [14, 4, 5],
        [312, 2, 1514],
        [315, VARIABLE, fullSizedFrame()],
      ],
    ]),
  );
  expect(records).toMatchObject([
    {
      packetSample: true,
      packets: 1,
      bytes: 1514,
      linkHeaderBytes: 14,
      protocol: 6,
      destinationPort: 443,
      startMs: NOW_MS,
      endMs: NOW_MS,
      timesDoubtful: false,
    },
  ]);
});

test("IOS XR: of a tunnel's two headers, the inner one is the flow", () => {
  const outer: Field[] = [
    [27, 16, u32(0x20010db8, 0, 0, 1)],
    [7, 2, 0],
    [4, 1, 4],
  ];
  const inner: Field[] = [
    [8, 4, ip("198.51.100.7")],
    [7, 2, 1234],
    [4, 1, 6],
  ];
  expect(decode(flows(ipfix, [[...outer, ...inner]])).flows).toMatchObject([
    { sourceAddress: "198.51.100.7", sourcePort: 1234, protocol: 6 },
  ]);
});

test.each<[string, typeof v9, Field[], number, string]>([
  [
    "Cisco AVC's minimum",
    ipfix,
    [
      [[9, 9313], 4, 500],
      [[9, 9315], 4, 42],
    ],
    42,
    "whole",
  ],
  [
    "Cisco AVC's sum over its connections",
    ipfix,
    [
      [[9, 9313], 4, 120],
      [278, 4, 3],
    ],
    40,
    "whole",
  ],
  [
    "Cisco AVC's two sides, in v9",
    v9,
    [
      [9316 + 32768, 4, 5],
      [9319 + 32768, 4, 30],
    ],
    35,
    "whole",
  ],
  [
    "nProbe's halves",
    ipfix,
    [
      [[35632, 123], 4, 2],
      [[35632, 124], 4, 18],
    ],
    40,
    "whole",
  ],
  [
    "nProbe's halves, in v9",
    v9,
    [
      [57595, 4, 0],
      [57596, 4, 18],
    ],
    36,
    "whole",
  ],
  [
    "old nProbe's delays",
    v9,
    [
      [57554, 4, 0],
      [57555, 4, 2000],
      [57556, 4, 0],
      [57557, 4, 18_000],
    ],
    20,
    "part",
  ],
  ["YAF's reverse delta", ipfix, [[[6871, 21], 4, 25]], 25, "part"],
  [
    "QoF's minimum",
    ipfix,
    [
      [[35566, 1029], 2, 31],
      [[35566, 1030], 2, 90],
    ],
    31,
    "whole",
  ],
  ["NetScaler's", ipfix, [[[5951, 128], 4, 55]], 55, "whole"],
  ["Flowmon's microseconds", ipfix, [[[39499, 69], 4, 12_500]], 12.5, "whole"],
  ["a field of all ones, which is none", ipfix, [[[6871, 21], 4, -1]], 0, "whole"],
])("RTT from %s", (_, format, fields, rttMs, rttScope) => {
  expect(one(format, fields)).toMatchObject({ rttMs, rttScope });
});
