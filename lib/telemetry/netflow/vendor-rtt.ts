import { Protocol, type FlowRecord, type RttScope } from "../flow-record";
import { ABSENT, Slot } from "./elements";

/** Beyond this a field holds a retransmission timeout, or a marker for "not measured". */
const MAX_RTT_MS = 10_000;

interface RttField {
  method: string;
  scope: RttScope;
  /** Not positive if the record does not have it. */
  readMs(values: Float64Array): number;
}

const both = (first: number, second: number) => (first === ABSENT || second === ABSENT ? 0 : first + second);

/** A sum covers all of a record's new connections. Only a record with a client port is sure to be about one. */
function avcMean(values: Float64Array, sum: number): number {
  const connections = values[Slot.newConnections];
  if (connections > 0) return sum / connections;
  return connections === ABSENT && values[Slot.sourcePort] > 0 ? sum : 0;
}

const avc = (scope: RttScope, readMs: RttField["readMs"]): RttField => ({
  method: "Cisco AVC network time",
  scope,
  readMs,
});

/** Best first: a minimum holds the least queueing. */
const RTT_FIELDS: RttField[] = [
  avc("whole", (values) => values[Slot.avcMin]),
  avc("whole", (values) => both(values[Slot.avcClientMin], values[Slot.avcServerMin])),
  avc("whole", (values) => avcMean(values, values[Slot.avcSum])),
  avc("whole", (values) => avcMean(values, both(values[Slot.avcClientSum], values[Slot.avcServerSum]))),
  avc("part", (values) => Math.max(values[Slot.avcClientMin], values[Slot.avcServerMin])),
  avc("part", (values) => avcMean(values, Math.max(values[Slot.avcClientSum], values[Slot.avcServerSum]))),
  // nProbe halves each side's round trip.
  {
    method: "nProbe network latency",
    scope: "whole",
    readMs: (values) => 2 * both(values[Slot.nprobeClient], values[Slot.nprobeServer]),
  },
  {
    method: "nProbe network latency",
    scope: "part",
    readMs: (values) => 2 * Math.max(values[Slot.nprobeClient], values[Slot.nprobeServer]),
  },
  // Whether its old fields are halved too is not documented, so their sum is a lower bound.
  {
    method: "nProbe network delay",
    scope: "part",
    readMs: (values) =>
      both(values[Slot.oldClientSeconds], values[Slot.oldServerSeconds]) * 1000 +
      both(values[Slot.oldClientMicros], values[Slot.oldServerMicros]) / 1000,
  },
  { method: "QoF TCP RTT", scope: "whole", readMs: (values) => values[Slot.qofMin] },
  { method: "QoF TCP RTT", scope: "whole", readMs: (values) => values[Slot.qofLast] },
  { method: "NetScaler round-trip time", scope: "whole", readMs: (values) => values[Slot.netscalerRtt] },
  { method: "Flowmon round-trip time", scope: "whole", readMs: (values) => values[Slot.flowmonMicros] / 1000 },
  // Over UDP the first reply includes the time that the server took to think.
  {
    method: "YAF reverse flow delta",
    scope: "part",
    readMs: (values) => (values[Slot.protocol] === Protocol.tcp ? values[Slot.yafReverseDelta] : 0),
  },
];

export function readVendorRtt(values: Float64Array, record: FlowRecord): void {
  for (const field of RTT_FIELDS) {
    const rttMs = field.readMs(values);
    if (!(rttMs > 0 && rttMs <= MAX_RTT_MS)) continue;
    record.rttMs = rttMs;
    record.rttScope = field.scope;
    record.rttMethod = field.method;
    return;
  }
}
