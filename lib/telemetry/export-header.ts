import { formatAddress, newAddress, readIpv6, setIpv4 } from "./address";
import { isZero } from "./bytes";

export type WireFormat = "netflow5" | "netflow9" | "ipfix" | "sflow5";

export const HEADER_BYTES = { netflow5: 24, netflow9: 20, ipfix: 16, sflow5: 24 } as const;
export const V5_RECORD_BYTES = 48;
/** By sFlow's address type: unknown, IPv4, IPv6. */
const AGENT_BYTES = [0, 4, 16];

/** Goes by the version alone: for datagrams that were sent to a collector. */
export function claimedFormat(view: DataView): WireFormat | null {
  if (view.byteLength < 8) return null;
  const version = view.getUint16(0);
  if (version === 9) return "netflow9";
  if (version === 10) return "ipfix";
  if (version === 5) return "netflow5";
  return view.getUint32(0) === 5 && view.getUint32(4) < AGENT_BYTES.length ? "sflow5" : null;
}

/** Where an sFlow header goes on after the agent's address. */
export const afterAgent = (view: DataView): number => 8 + AGENT_BYTES[view.getUint32(4)];

const agent = newAddress();

/** Null if the datagram is not sFlow, or its agent has no address. */
export function sflowAgent(view: DataView): string | null {
  if (claimedFormat(view) !== "sflow5") return null;
  const end = afterAgent(view);
  if (end > view.byteLength || isZero(view, 8, end)) return null;
  if (end === 12) setIpv4(agent, view.getUint32(8));
  else readIpv6(agent, view, 8);
  return formatAddress(agent);
}

/**
 * Whether the lengths inside agree with the datagram's. A version alone is not enough in a capture, where one DNS query
 * in 22,000 starts with one. `wireBytes` exceeds the view where the capture kept only the first bytes.
 */
export function isWellFramed(view: DataView, format: WireFormat, wireBytes: number): boolean {
  if (view.byteLength < HEADER_BYTES[format]) return false;
  if (format === "sflow5") return samplesFit(view, wireBytes);
  const count = view.getUint16(2);
  if (format === "netflow9") return count < wireBytes && setsFit(view, HEADER_BYTES.netflow9, wireBytes, 0);
  const end = format === "ipfix" ? count : HEADER_BYTES.netflow5 + count * V5_RECORD_BYTES;
  if (count === 0 || end > wireBytes || !isZero(view, end, view.byteLength)) return false;
  return format === "netflow5" || end === HEADER_BYTES.ipfix || setsFit(view, HEADER_BYTES.ipfix, end, 2);
}

/** NetFlow v1 and v7 by their lengths, and sFlow v2 and v4 by an agent's address. None of them is decoded. */
export function isOlderExport(view: DataView, wireBytes: number): boolean {
  if (view.byteLength < HEADER_BYTES.sflow5) return false;
  const [version, count] = [view.getUint16(0), view.getUint16(2)];
  if (version === 0) return (count === 2 || count === 4) && [1, 2].includes(view.getUint32(4));
  return (version === 1 && wireBytes === 16 + 48 * count) || (version === 7 && wireBytes === 24 + 52 * count);
}

function setsFit(view: DataView, start: number, end: number, templateSetId: number): boolean {
  let offset = start;
  while (offset + 4 <= Math.min(end, view.byteLength)) {
    const [id, length] = [view.getUint16(offset), view.getUint16(offset + 2)];
    if (length < 4) return offset > start && isZero(view, offset, view.byteLength);
    if (offset + length > end || (id < 256 && id !== templateSetId && id !== templateSetId + 1)) return false;
    offset += length;
  }
  return offset > start || end === start;
}

function samplesFit(view: DataView, wireBytes: number): boolean {
  const first = afterAgent(view) + 16;
  if (first + 8 > view.byteLength) return first === wireBytes && first === view.byteLength && first > 24;
  const length = view.getUint32(first + 4);
  const count = view.getUint32(first - 4);
  return count > 0 && count * 8 <= wireBytes && length >= 8 && first + 8 + length <= wireBytes;
}
