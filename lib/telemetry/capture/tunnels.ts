import { Protocol } from "../flow-record";
import type { ParsedPacket } from "./ip-packet";
import { NOT_IP, afterEtherType, afterPpp } from "./link-layer";

const [IP_IN_IP, IPV6_IN_IP, GRE, MPLS_IN_IP, ETHERNET_IN_IP] = [4, 41, 47, 137, 143];
const Port = { l2tp: 1701, gtp: 2152, vxlan: 4789, geneve: 6081, mpls: 6635, linuxVxlan: 8472, tzsp: 37008 } as const;
const [BRIDGED, MPLS, ERSPAN_2, ERSPAN_3] = [0x6558, 0x8847, 0x88be, 0x22eb];
const UDP_HEADER_BYTES = 8;
/** Version 1, a received frame, Ethernet. */
const TZSP_ETHERNET = 0x01000001;
const TzspTag = { padding: 0, end: 1 } as const;

/** Where the IP header inside a tunnel starts, or NOT_IP. */
export function findTunnelledIp(view: DataView, end: number, packet: ParsedPacket): number {
  const { protocol, transportOffset: offset } = packet;
  if (protocol === Protocol.udp) return afterUdp(view, packet.destinationPort, offset + UDP_HEADER_BYTES, end);
  if (protocol === IP_IN_IP || protocol === IPV6_IN_IP) return offset;
  if (protocol === GRE) return afterEtherType(view, view.getUint16(offset + 2), afterGre(view, offset), end);
  if (protocol === MPLS_IN_IP) return afterEtherType(view, MPLS, offset, end);
  return protocol === ETHERNET_IN_IP ? afterEtherType(view, BRIDGED, offset, end) : NOT_IP;
}

/** Where the Ethernet frame starts that ERSPAN or TZSP has copied from another link, or NOT_IP. */
export function findMirroredFrame(view: DataView, end: number, packet: ParsedPacket): number {
  const { protocol, transportOffset: offset } = packet;
  if (protocol === Protocol.udp)
    return packet.destinationPort === Port.tzsp ? afterTzsp(view, offset + UDP_HEADER_BYTES, end) : NOT_IP;
  if (protocol !== GRE) return NOT_IP;
  const [type, payload] = [view.getUint16(offset + 2), afterGre(view, offset)];
  // ERSPAN type I shares type II's number, but has neither a sequence number nor a header.
  if (type === ERSPAN_2) return view.getUint16(offset) & 0x1000 ? payload + 8 : payload;
  if (type !== ERSPAN_3 || payload + 12 > end) return NOT_IP;
  // The last bit of its header announces one of the platform's.
  return payload + (view.getUint8(payload + 11) & 1 ? 20 : 12);
}

function afterUdp(view: DataView, port: number, offset: number, end: number): number {
  switch (port) {
    case Port.vxlan:
    case Port.linuxVxlan:
      return view.getUint8(offset) & 8 ? afterEtherType(view, BRIDGED, offset + 8, end) : NOT_IP;
    case Port.geneve:
      return afterEtherType(view, view.getUint16(offset + 2), offset + 8 + 4 * (view.getUint8(offset) & 63), end);
    case Port.mpls:
      return afterEtherType(view, MPLS, offset, end);
    case Port.gtp:
      return afterGtp(view, offset, end);
    case Port.l2tp:
      return afterL2tp(view, offset, end);
  }
  return NOT_IP;
}

function afterGre(view: DataView, offset: number): number {
  const flags = view.getUint16(offset);
  const [checksum, key, sequence] = [(flags >> 15) & 1, (flags >> 13) & 1, (flags >> 12) & 1];
  return offset + 4 * (1 + checksum + key + sequence);
}

function afterGtp(view: DataView, offset: number, end: number): number {
  const flags = view.getUint8(offset);
  if (flags >> 5 !== 1 || view.getUint8(offset + 1) !== 0xff) return NOT_IP;
  let payload = offset + (flags & 7 ? 12 : 8);
  while (flags & 4 && payload < end && view.getUint8(payload - 1) !== 0) payload += 4 * (view.getUint8(payload) || 1);
  return payload;
}

/** A data message of version 2 (RFC 2661 §3.1), whose length, sequence numbers and offset are optional. */
function afterL2tp(view: DataView, offset: number, end: number): number {
  const flags = view.getUint16(offset);
  const next = offset + 6 + (flags & 0x4000 ? 2 : 0) + (flags & 0x0800 ? 4 : 0);
  if ((flags & 0x800f) !== 2 || next + 2 > end) return NOT_IP;
  return afterPpp(view, flags & 0x0200 ? next + 2 + view.getUint16(next) : next, end);
}

function afterTzsp(view: DataView, start: number, end: number): number {
  if (view.getUint32(start) !== TZSP_ETHERNET) return NOT_IP;
  for (let offset = start + 4; offset + 2 <= end;) {
    const tag = view.getUint8(offset);
    if (tag === TzspTag.end) return offset + 1;
    offset += tag === TzspTag.padding ? 1 : 2 + view.getUint8(offset + 1);
  }
  return NOT_IP;
}
