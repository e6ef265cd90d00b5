import { type Encoder, type ExporterIdentity, pack, TCP, words } from "./wire";

const RANDOM_SAMPLING = 0x8000;

export function netflow5Encoder({ samplingRate, bootMs }: ExporterIdentity): Encoder {
  let flowsSent = 0;
  return {
    flowsPerDatagram: 30,
    announcements: () => [],
    encode(flows, nowMs) {
      const header = [
        words((5 << 16) | flows.length, nowMs - bootMs, nowMs / 1000, (nowMs % 1000) * 1e6, flowsSent),
        words(RANDOM_SAMPLING | samplingRate),
      ];
      flowsSent += flows.length;
      const records = flows.flatMap((flow) => [
        words(flow.source, flow.destination, 0, (flow.inputIfIndex << 16) | flow.outputIfIndex),
        words(flow.packets, flow.packets * flow.packetBytes, flow.startMs - bootMs, flow.endMs - bootMs),
        pack([
          [2, flow.sourcePort],
          [2, flow.destinationPort],
          [2, flow.tcpFlags],
          [1, TCP],
          [1, 0],
          [8, 0],
        ]),
      ]);
      return Buffer.concat([...header, ...records]);
    },
  };
}
