import { bytesOf, viewOf } from "../bytes";
import type { ParsedPacket } from "./ip-packet";

const MAX_OPEN_DATAGRAMS = 256;
const MAX_DATAGRAM_BYTES = 65_535;
/** As long as Linux waits. An id that comes back later is another datagram's. */
const TIMEOUT_MS = 30_000;

interface OpenDatagram {
  startedMs: number;
  pieces: Map<number, Uint8Array>;
  heldBytes: number;
  /** 0 until the last fragment has come. */
  totalBytes: number;
}

/** Joins the IP fragments of UDP datagrams, in whatever order they come. */
export class Fragments {
  private readonly open = new Map<string, OpenDatagram>();

  /** `onUnfinished` is given the first fragment of each datagram whose others never come. */
  constructor(private readonly onUnfinished: (first: DataView) => void) {}

  /** Returns the datagram, from its UDP header on, once this fragment completes it. */
  add(view: DataView, end: number, packet: ParsedPacket): DataView | null {
    const { transportOffset, transportBytes, fragmentOffset } = packet;
    if (transportBytes === 0 || transportOffset + transportBytes > end) return null;
    const key = `${packet.sourceAddress.join()} ${packet.destinationAddress.join()} ${packet.fragmentId}`;
    const datagram = this.find(key, packet.timeMs);
    if (datagram.pieces.has(fragmentOffset) || datagram.heldBytes + transportBytes > MAX_DATAGRAM_BYTES) return null;
    datagram.pieces.set(fragmentOffset, bytesOf(view, transportOffset, transportOffset + transportBytes).slice());
    datagram.heldBytes += transportBytes;
    if (!packet.moreFragments) datagram.totalBytes = fragmentOffset + transportBytes;
    if (datagram.heldBytes !== datagram.totalBytes) return null;
    this.open.delete(key);
    return join(datagram);
  }

  finish(): void {
    for (const key of this.open.keys()) this.abandon(key);
  }

  private abandon(key: string): void {
    const first = this.open.get(key)?.pieces.get(0);
    this.open.delete(key);
    if (first) this.onUnfinished(viewOf(first));
  }

  private find(key: string, nowMs: number): OpenDatagram {
    const known = this.open.get(key);
    if (known && Math.abs(nowMs - known.startedMs) < TIMEOUT_MS) return known;
    this.abandon(key);
    if (this.open.size >= MAX_OPEN_DATAGRAMS) this.abandon(this.open.keys().next().value ?? "");
    const datagram = { startedMs: nowMs, pieces: new Map(), heldBytes: 0, totalBytes: 0 };
    this.open.set(key, datagram);
    return datagram;
  }
}

/** Null if the pieces overlap. */
function join({ pieces, totalBytes }: OpenDatagram): DataView | null {
  const whole = new Uint8Array(totalBytes);
  for (let offset = 0; offset < totalBytes;) {
    const piece = pieces.get(offset);
    if (!piece) return null;
    whole.set(piece, offset);
    offset += piece.length;
  }
  return viewOf(whole);
}
