import { readIpv6, setIpv4 } from "../address";
import { PacketRecord, Protocol } from "../flow-record";

/** A packet, with where its parts lie in the bytes that it was parsed from. */
export class ParsedPacket extends PacketRecord {
  /** The transport header, or a fragment's data. */
  transportOffset = 0;
  /** From there to the end of the IP packet, by the IP header. */
  transportBytes = 0;
  fragmentId = 0;
  fragmentOffset = 0;
  moreFragments = false;
}

const IPV6_FRAGMENT = 44;
const IPV6_AUTHENTICATION = 51;
/** Hop-by-hop options, routing, fragment, authentication, destination options. */
const IPV6_EXTENSIONS = [0, 43, IPV6_FRAGMENT, IPV6_AUTHENTICATION, 60];
const SCTP = 132;
const TCP_TIMESTAMPS = 8;

/**
 * Parses one IP header and its transport header. Returns the IP length, or 0, with `packet` untouched, if there is no IP
 * header at `offset`. `wireBytes` stands in for a length of 0, which segmentation offload leaves in captures.
 */
export function parseIp(view: DataView, offset: number, end: number, wireBytes: number, packet: ParsedPacket): number {
  if (offset + 20 > end) return 0;
  const version = view.getUint8(offset) >> 4;
  let ipBytes = 0;
  if (version === 4) ipBytes = parseIpv4(view, offset, wireBytes, packet);
  else if (version === 6 && offset + 40 <= end) ipBytes = parseIpv6(view, offset, end, wireBytes, packet);
  if (ipBytes === 0) return 0;
  packet.transportBytes = Math.max(0, offset + ipBytes - packet.transportOffset);
  parseTransport(view, Math.min(end, offset + ipBytes), packet);
  return ipBytes;
}

function parseIpv4(view: DataView, offset: number, wireBytes: number, packet: ParsedPacket): number {
  const headerBytes = (view.getUint8(offset) & 15) * 4;
  const ipBytes = view.getUint16(offset + 2) || wireBytes;
  if (headerBytes < 20 || ipBytes < headerBytes) return 0;
  const fragment = view.getUint16(offset + 6);
  packet.fragmentId = view.getUint16(offset + 4);
  packet.fragmentOffset = (fragment & 0x1fff) * 8;
  packet.moreFragments = (fragment & 0x2000) !== 0;
  packet.protocol = view.getUint8(offset + 9);
  setIpv4(packet.sourceAddress, view.getUint32(offset + 12));
  setIpv4(packet.destinationAddress, view.getUint32(offset + 16));
  packet.transportOffset = offset + headerBytes;
  return ipBytes;
}

function parseIpv6(view: DataView, offset: number, end: number, wireBytes: number, packet: ParsedPacket): number {
  readIpv6(packet.sourceAddress, view, offset + 8);
  readIpv6(packet.destinationAddress, view, offset + 24);
  packet.fragmentOffset = 0;
  packet.moreFragments = false;
  let next = view.getUint8(offset + 6);
  let position = offset + 40;
  while (packet.fragmentOffset === 0 && position + 8 <= end && IPV6_EXTENSIONS.includes(next)) {
    const header = next;
    const units = view.getUint8(position + 1);
    next = view.getUint8(position);
    if (header === IPV6_FRAGMENT) {
      packet.fragmentOffset = view.getUint16(position + 2) & 0xfff8;
      packet.moreFragments = (view.getUint16(position + 2) & 1) !== 0;
      packet.fragmentId = view.getUint32(position + 4);
      position += 8;
    } else position += header === IPV6_AUTHENTICATION ? (units + 2) * 4 : (units + 1) * 8;
  }
  packet.protocol = next;
  packet.transportOffset = position;
  const payloadBytes = view.getUint16(offset + 4);
  return payloadBytes > 0 ? 40 + payloadBytes : Math.max(40, wireBytes);
}

function parseTransport(view: DataView, end: number, packet: ParsedPacket): void {
  const { protocol, transportOffset: offset } = packet;
  packet.sourcePort = packet.destinationPort = packet.tcpFlags = packet.tcpSequence = packet.tcpAcknowledgement = 0;
  packet.hasTcpTimestamps = false;
  packet.payloadBytes = packet.transportBytes;
  const hasPorts = protocol === Protocol.tcp || protocol === Protocol.udp || protocol === SCTP;
  if (!hasPorts || packet.fragmentOffset > 0 || offset + 4 > end) return;
  packet.sourcePort = view.getUint16(offset);
  packet.destinationPort = view.getUint16(offset + 2);
  packet.payloadBytes = Math.max(0, packet.transportBytes - (protocol === Protocol.tcp ? 20 : 8));
  if (protocol !== Protocol.tcp || offset + 14 > end) return;
  const headerBytes = Math.max(20, (view.getUint8(offset + 12) >> 4) * 4);
  packet.tcpSequence = view.getUint32(offset + 4);
  packet.tcpAcknowledgement = view.getUint32(offset + 8);
  packet.tcpFlags = view.getUint8(offset + 13);
  packet.payloadBytes = Math.max(0, packet.transportBytes - headerBytes);
  findTimestamps(view, offset + 20, Math.min(end, offset + headerBytes), packet);
}

function findTimestamps(view: DataView, start: number, end: number, packet: ParsedPacket): void {
  for (let offset = start; offset + 10 <= end;) {
    const kind = view.getUint8(offset);
    if (kind === 0) return;
    if (kind === TCP_TIMESTAMPS) {
      packet.hasTcpTimestamps = true;
      packet.tcpTimestampValue = view.getUint32(offset + 2);
      packet.tcpTimestampEcho = view.getUint32(offset + 6);
      return;
    }
    offset += kind === 1 ? 1 : Math.max(2, view.getUint8(offset + 1));
  }
}
