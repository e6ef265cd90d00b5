import { copyAddress } from "../address";
import { Protocol, type FlowRecord } from "../flow-record";
import { ParsedPacket, parseIp } from "./ip-packet";
import { NOT_IP, afterEtherType, findIp, readStations } from "./link-layer";

const MAX_TUNNELS = 3;
const [IP_IN_IP, IPV6_IN_IP, GRE, ETHERNET_IN_IP] = [4, 41, 47, 143];
const [VXLAN_PORT, GTP_PORT] = [4789, 2152];
const [BRIDGED, ERSPAN_2, ERSPAN_3] = [0x6558, 0x88be, 0x22eb];

/**
 * Fills `packet`, whose `frameBytes` is set, from the frame between `start` and `end`. False if it holds no IP. Sizes
 * are the outer packet's, but the flow is the innermost: it is the connections inside a tunnel that react to loss.
 */
export function parseFrame(
  view: DataView,
  linkType: number,
  start: number,
  end: number,
  packet: ParsedPacket,
): boolean {
  const offset = findIp(view, linkType, start, end);
  if (offset === NOT_IP) return false;
  packet.linkHeaderBytes = offset - start;
  packet.ipBytes = parseIp(view, offset, end, packet.frameBytes - packet.linkHeaderBytes, packet);
  if (packet.ipBytes === 0) return false;
  readStations(view, linkType, start, packet);
  for (let depth = 0; depth < MAX_TUNNELS && packet.protocol !== Protocol.tcp; depth++) {
    const inner = findTunnelledIp(view, end, packet);
    const wireBytes = packet.transportOffset + packet.transportBytes - inner;
    if (inner === NOT_IP || parseIp(view, inner, end, wireBytes, packet) === 0) break;
  }
  return true;
}

function findTunnelledIp(view: DataView, end: number, packet: ParsedPacket): number {
  const { protocol, transportOffset: offset } = packet;
  if (packet.fragmentOffset > 0 || offset + 20 > end) return NOT_IP;
  if (protocol === IP_IN_IP || protocol === IPV6_IN_IP) return offset;
  if (protocol === ETHERNET_IN_IP) return afterEtherType(view, BRIDGED, offset, end);
  if (protocol === GRE) return afterGre(view, offset, end);
  if (protocol !== Protocol.udp) return NOT_IP;
  if (packet.destinationPort === GTP_PORT) return afterGtp(view, offset + 8, end);
  const isVxlan = packet.destinationPort === VXLAN_PORT && (view.getUint8(offset + 8) & 8) !== 0;
  return isVxlan ? afterEtherType(view, BRIDGED, offset + 16, end) : NOT_IP;
}

function afterGre(view: DataView, offset: number, end: number): number {
  const [flags, type] = [view.getUint16(offset), view.getUint16(offset + 2)];
  const [checksum, key, sequence] = [(flags >> 15) & 1, (flags >> 13) & 1, (flags >> 12) & 1];
  const payload = offset + 4 * (1 + checksum + key + sequence);
  // ERSPAN type I shares type II's number, but has neither a sequence number nor a header.
  if (type === ERSPAN_2) return afterEtherType(view, BRIDGED, payload + 8 * sequence, end);
  if (type === ERSPAN_3) return afterEtherType(view, BRIDGED, payload + 12, end);
  return afterEtherType(view, type, payload, end);
}

function afterGtp(view: DataView, offset: number, end: number): number {
  const flags = view.getUint8(offset);
  if (flags >> 5 !== 1 || view.getUint8(offset + 1) !== 0xff) return NOT_IP;
  let payload = offset + (flags & 7 ? 12 : 8);
  while (flags & 4 && payload < end && view.getUint8(payload - 1) !== 0) payload += 4 * (view.getUint8(payload) || 1);
  return payload;
}

const sampled = new ParsedPacket();
/** More than any stack of tags and labels, with padding and a checksum. */
const MAX_LINK_HEADER_BYTES = 128;

/** Takes a record's flow from the leading bytes of a sampled frame. Returns the IP length, or 0 if it holds no IP. */
export function readSampledFrame(
  view: DataView,
  linkType: number,
  start: number,
  end: number,
  record: FlowRecord,
): number {
  sampled.frameBytes = record.bytes;
  if (!parseFrame(view, linkType, start, end, sampled)) return 0;
  copyAddress(record.sourceAddress, sampled.sourceAddress);
  copyAddress(record.destinationAddress, sampled.destinationAddress);
  record.sourcePort = sampled.sourcePort;
  record.destinationPort = sampled.destinationPort;
  record.protocol = sampled.protocol;
  record.tcpFlags = sampled.tcpFlags;
  const overhead = record.bytes - sampled.ipBytes;
  record.linkHeaderBytes = overhead >= 0 && overhead <= MAX_LINK_HEADER_BYTES ? overhead : sampled.linkHeaderBytes;
  return sampled.ipBytes;
}
