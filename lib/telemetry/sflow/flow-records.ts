import { readIpv6, setIpv4 } from "../address";
import { readSampledFrame } from "../capture/frame";
import { LinkType } from "../capture/link-layer";
import type { FlowRecord } from "../flow-record";
import type { Tally } from "../tally";
import { forEachStructure } from "./xdr";

const Tag = { header: 1, ethernet: 2, ipv4: 3, ipv6: 4, transitDelay: 1039, queueDepth: 1040, tcpInfo: 2209 } as const;

/** By sFlow's header protocol. */
const LINK_TYPES: Partial<Record<number, number>> = {
  1: LinkType.ethernet,
  7: LinkType.ppp,
  11: LinkType.raw,
  12: LinkType.raw,
  13: LinkType.mpls,
  14: LinkType.ppp,
};
const UNKNOWN = 0xffffffff;
const CHECKSUM_BYTES = 4;

/** Fills `record` from a flow sample's records, and counts it as sent. Returns false if they run past `end`. */
export function readFlowRecords(
  view: DataView,
  countOffset: number,
  end: number,
  record: FlowRecord,
  tally: Tally,
): boolean {
  let hasHeader = false;
  let correctedBytes = 0;
  const whole = forEachStructure(view, countOffset, end, (tag, at, length) => {
    if (tag === Tag.header && length >= 16 && !hasHeader) {
      hasHeader = true;
      record.bytes = view.getUint32(at + 4);
      const headerEnd = at + 16 + Math.min(view.getUint32(at + 12), length - 16);
      const ipBytes = readSampledFrame(view, LINK_TYPES[view.getUint32(at)] ?? -1, at + 16, headerEnd, record);
      // Some Junos releases give the length of the header that they kept as the frame's.
      if (ipBytes > record.bytes && record.bytes <= headerEnd - (at + 16) + CHECKSUM_BYTES)
        correctedBytes = ipBytes + record.linkHeaderBytes;
    } else if (tag === Tag.ipv4 && length >= 28 && record.protocol === 0) {
      setIpv4(record.sourceAddress, view.getUint32(at + 8));
      setIpv4(record.destinationAddress, view.getUint32(at + 12));
      readDecodedPacket(view, at, at + 16, record);
    } else if (tag === Tag.ipv6 && length >= 52 && record.protocol === 0) {
      readIpv6(record.sourceAddress, view, at + 8);
      readIpv6(record.destinationAddress, view, at + 24);
      readDecodedPacket(view, at, at + 40, record);
    } else if (tag === Tag.tcpInfo && length >= 32) readTcpInfo(view, at, length, record);
    else if (length < 4) return;
    else if (tag === Tag.ethernet) record.bytes ||= view.getUint32(at);
    else if (tag === Tag.queueDepth) record.queueDepthBytes = view.getUint32(at);
    // All ones means "at least 4.3 s", which is as good a figure as any.
    else if (tag === Tag.transitDelay) record.transitDelayMs = view.getUint32(at) / 1e6;
  });
  tally.countRecord(1, record.bytes || -1);
  if (correctedBytes > 0) record.bytes = correctedBytes;
  return whole;
}

/** For agents that send a packet's fields in place of its header. */
function readDecodedPacket(view: DataView, at: number, portsAt: number, record: FlowRecord): void {
  record.bytes ||= view.getUint32(at);
  record.protocol = view.getUint32(at + 4) & 0xff;
  record.sourcePort = view.getUint32(portsAt) & 0xffff;
  record.destinationPort = view.getUint32(portsAt + 4) & 0xffff;
  record.tcpFlags = view.getUint32(portsAt + 8) & 0xff;
}

function readTcpInfo(view: DataView, at: number, length: number, record: FlowRecord): void {
  const minimumMicros = length >= 48 ? view.getUint32(at + 44) : 0;
  const hasMinimum = minimumMicros > 0 && minimumMicros !== UNKNOWN;
  const micros = hasMinimum ? minimumMicros : view.getUint32(at + 28);
  record.rttMs = micros === UNKNOWN ? 0 : micros / 1000;
  record.rttScope = "whole";
  record.rttMethod = "sFlow TCP info";
}
