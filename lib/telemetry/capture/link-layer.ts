import type { PacketRecord } from "../flow-record";

/** In place of where the IP header starts. */
export const NOT_IP = -1;

/** tcpdump.org's LINKTYPE numbers. */
export const LinkType = { ethernet: 1, ppp: 9, raw: 101, cooked: 113, mpls: 219, cooked2: 276 } as const;
/** A cooked header's packet type. */
export const CookedPacket = { overheard: 3, outgoing: 4 } as const;
const [THIS_HOST, ITS_PEER] = [1, 2];

const ETHERNET_BYTES = 14;
/** Bounds the tags, labels and pseudowires of one frame. */
const MAX_DEPTH = 16;

type Locator = (view: DataView, offset: number, end: number) => number;

const fixedHeader =
  (bytes: number): Locator =>
  (_view, offset) =>
    offset + bytes;

const typedHeader =
  (typeOffset: number, bytes: number): Locator =>
  (view, offset, end) =>
    offset + bytes > end ? NOT_IP : afterEtherType(view, view.getUint16(offset + typeOffset), offset + bytes, end);

const ciscoHdlc = typedHeader(2, 4);

const LOCATORS = new Map<number, Locator>([
  [LinkType.ethernet, typedHeader(12, ETHERNET_BYTES)],
  [LinkType.ppp, afterPpp],
  [LinkType.mpls, (view, offset, end) => afterLabels(view, offset, end, 0)],
  // Raw IP has had several numbers.
  ...[LinkType.raw, 12, 14, 228, 229].map((type) => [type, fixedHeader(0)] as const),
  // BSD loopback, in either byte order.
  [0, fixedHeader(4)],
  [108, fixedHeader(4)],
  // PPP or Cisco HDLC on a serial line.
  [50, (view, offset, end) => Math.max(afterPpp(view, offset, end), ciscoHdlc(view, offset, end))],
  [51, (view, offset, end) => afterPpp(view, offset + 6, end)],
  [104, ciscoHdlc],
  [LinkType.cooked, typedHeader(14, 16)],
  [LinkType.cooked2, typedHeader(0, 20)],
]);

export const knowsLinkType = (linkType: number): boolean => LOCATORS.has(linkType);

export const findIp = (view: DataView, linkType: number, offset: number, end: number): number =>
  LOCATORS.get(linkType)?.(view, offset, end) ?? NOT_IP;

const stationAt = (view: DataView, offset: number) => view.getUint16(offset) * 2 ** 32 + view.getUint32(offset + 2);

/** For a frame in which `findIp` has succeeded. */
export function readStations(view: DataView, linkType: number, start: number, packet: PacketRecord): void {
  if (linkType === LinkType.ethernet) {
    packet.destinationStation = stationAt(view, start);
    packet.sourceStation = stationAt(view, start + 6);
  } else if (linkType === LinkType.cooked2 && view.getUint8(start + 10) !== CookedPacket.overheard) {
    const leaves = view.getUint8(start + 10) === CookedPacket.outgoing;
    packet.sourceStation = leaves ? THIS_HOST : ITS_PEER;
    packet.destinationStation = leaves ? ITS_PEER : THIS_HOST;
  } else packet.sourceStation = packet.destinationStation = 0;
}

export function afterEtherType(view: DataView, type: number, offset: number, end: number, depth = 0): number {
  if (type === 0x0800 || type === 0x86dd) return offset;
  if (offset + 8 > end || depth > MAX_DEPTH) return NOT_IP;
  switch (type) {
    // VLAN tags: 802.1Q, 802.1ad, and the QinQ types from before it.
    case 0x8100:
    case 0x88a8:
    case 0x9100:
    case 0x9200:
      return afterEtherType(view, view.getUint16(offset + 2), offset + 4, end, depth + 1);
    // Cisco's VN-Tag; then 802.1BR's tag and Cisco's security group tag.
    case 0x8926:
      return afterEtherType(view, view.getUint16(offset + 4), offset + 6, end, depth + 1);
    case 0x893f:
    case 0x8909:
      return afterEtherType(view, view.getUint16(offset + 6), offset + 8, end, depth + 1);
    case 0x8847:
    case 0x8848:
      return afterLabels(view, offset, end, depth + 1);
    case 0x8864:
      return afterPpp(view, offset + 6, end);
    // Bridged Ethernet, and 802.1ah's MAC-in-MAC.
    case 0x6558:
      return afterEthernet(view, offset, end, depth + 1);
    case 0x88e7:
      return afterEthernet(view, offset + 4, end, depth + 1);
  }
  // An 802.3 length, then a SNAP header.
  if (type > 1500 || view.getUint16(offset) !== 0xaaaa) return NOT_IP;
  return afterEtherType(view, view.getUint16(offset + 6), offset + 8, end, depth + 1);
}

function afterEthernet(view: DataView, offset: number, end: number, depth: number): number {
  if (offset + ETHERNET_BYTES > end) return NOT_IP;
  return afterEtherType(view, view.getUint16(offset + 12), offset + ETHERNET_BYTES, end, depth);
}

function afterLabels(view: DataView, start: number, end: number, depth: number): number {
  let offset = start;
  do {
    offset += 4;
    if (offset >= end) return NOT_IP;
  } while ((view.getUint8(offset - 2) & 1) === 0);
  // MPLS does not name its payload. RFC 4385: a first nibble of 4 or 6 is IP, and 0 is a pseudowire's control word.
  const nibble = view.getUint8(offset) >> 4;
  if (nibble === 4 || nibble === 6) {
    // With no control word, a MAC address may start the same way. As one, 0x45 would be multicast.
    const bridged = view.getUint8(offset) === 0x45 ? NOT_IP : afterEthernet(view, offset, end, depth);
    return bridged !== NOT_IP && bridged < end && startsAsTyped(view, bridged) ? bridged : offset;
  }
  const afterControlWord = nibble === 0 ? afterEthernet(view, offset + 4, end, depth) : NOT_IP;
  return afterControlWord === NOT_IP ? afterEthernet(view, offset, end, depth) : afterControlWord;
}

/** Whether the header at `offset` is of the IP version that the EtherType before it names. */
function startsAsTyped(view: DataView, offset: number): boolean {
  const [type, first] = [view.getUint16(offset - 2), view.getUint8(offset)];
  return type === 0x0800 ? first === 0x45 : type === 0x86dd && first >> 4 === 6;
}

export function afterPpp(view: DataView, start: number, end: number): number {
  if (start + 4 > end) return NOT_IP;
  const offset = view.getUint16(start) === 0xff03 ? start + 2 : start;
  // An odd first byte is a protocol number compressed to one byte (RFC 1661 §6.5).
  const short = (view.getUint8(offset) & 1) === 1;
  const protocol = short ? view.getUint8(offset) : view.getUint16(offset);
  if (protocol === 0x0281) return afterLabels(view, offset + 2, end, MAX_DEPTH);
  return protocol === 0x21 || protocol === 0x57 ? offset + (short ? 1 : 2) : NOT_IP;
}
