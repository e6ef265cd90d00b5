import type { SampledFlow } from "./sampled-flows";
import { type Encoder, type ExporterIdentity, type Field, pack, TCP, words } from "./wire";

/** An IANA information element, its width, and its value in a flow. */
type Element = [id: number, bytes: Field[0], valueOf: (flow: SampledFlow) => number];

const [FLOW_TEMPLATE, OPTIONS_TEMPLATE] = [256, 257];
const DOMAIN = 1;
const SAMPLING_INTERVAL = 34;

const COMMON: Element[] = [
  [8, 4, (flow) => flow.source],
  [12, 4, (flow) => flow.destination],
  [7, 2, (flow) => flow.sourcePort],
  [11, 2, (flow) => flow.destinationPort],
  [4, 1, () => TCP],
  [6, 1, (flow) => flow.tcpFlags],
  [10, 4, (flow) => flow.inputIfIndex],
  [14, 4, (flow) => flow.outputIfIndex],
  [2, 4, (flow) => flow.packets],
  [1, 4, (flow) => flow.packets * flow.packetBytes],
];

const shorts = (...values: number[]): Buffer => pack(values.map((value) => [2, value]));

function set(id: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const padding = Buffer.alloc(-body.length & 3);
  return Buffer.concat([shorts(id, 4 + body.length + padding.length), body, padding]);
}

const template = (elements: Element[]): Buffer =>
  shorts(FLOW_TEMPLATE, elements.length, ...elements.flatMap(([id, bytes]) => [id, bytes]));

const dataSet = (elements: Element[], flows: SampledFlow[]): Buffer =>
  set(FLOW_TEMPLATE, ...flows.map((flow) => pack(elements.map(([, bytes, valueOf]) => [bytes, valueOf(flow)]))));

/** RFC 3954. Times are in uptime, and the sequence counts datagrams. */
export function netflow9Encoder({ samplingRate, bootMs }: ExporterIdentity): Encoder {
  const elements: Element[] = [
    ...COMMON,
    [22, 4, (flow) => flow.startMs - bootMs],
    [21, 4, (flow) => flow.endMs - bootMs],
  ];
  let datagramsSent = 0;
  const datagram = (records: number, nowMs: number, ...sets: Buffer[]): Buffer =>
    Buffer.concat([shorts(9, records), words(nowMs - bootMs, nowMs / 1000, datagramsSent++, DOMAIN), ...sets]);
  // The scope is the system (1), and one option follows.
  const options = set(1, shorts(OPTIONS_TEMPLATE, 4, 4, 1, 4, SAMPLING_INTERVAL, 4));
  return {
    flowsPerDatagram: 36,
    announcements: (nowMs) => [
      datagram(3, nowMs, set(0, template(elements)), options, set(OPTIONS_TEMPLATE, words(0, samplingRate))),
    ],
    encode: (flows, nowMs) => datagram(flows.length, nowMs, dataSet(elements, flows)),
  };
}

/** RFC 7011. Times are absolute, and the sequence counts data records. */
export function ipfixEncoder({ samplingRate }: ExporterIdentity): Encoder {
  const elements: Element[] = [...COMMON, [152, 8, (flow) => flow.startMs], [153, 8, (flow) => flow.endMs]];
  let recordsSent = 0;
  function message(dataRecords: number, nowMs: number, ...sets: Buffer[]): Buffer {
    const body = Buffer.concat([words(nowMs / 1000, recordsSent, DOMAIN), ...sets]);
    recordsSent += dataRecords;
    return Buffer.concat([shorts(10, 4 + body.length), body]);
  }
  // Two fields, of which the first, observationDomainId (149), is the scope.
  const options = set(3, shorts(OPTIONS_TEMPLATE, 2, 1, 149, 4, SAMPLING_INTERVAL, 4));
  return {
    flowsPerDatagram: 30,
    announcements: (nowMs) => [
      message(1, nowMs, set(2, template(elements)), options, set(OPTIONS_TEMPLATE, words(DOMAIN, samplingRate))),
    ],
    encode: (flows, nowMs) => message(flows.length, nowMs, dataSet(elements, flows)),
  };
}
