import type { Frame } from "./container";
import type { ParsedPacket } from "./ip-packet";
import { CookedPacket, LinkType } from "./link-layer";

const MAX_INTERFACES = 64;
const REMEMBERED = 256;
const HASHED_BYTES = 64;
/** A port hands a packet to its bond, VLAN or bridge at once. */
const COPY_WITHIN_MS = 1;

/** Linux's capture on "any" holds a packet once for each interface that it passes. This keeps those sightings apart. */
export class CookedFrames {
  private readonly interfaces = new Map<number, number>();
  private readonly hashes = new Int32Array(REMEMBERED);
  private readonly timesMs = new Float64Array(REMEMBERED).fill(-Infinity);

  /** Sets the packet's interface, if its frame is cooked. False for a copy that cannot be given one of its own. */
  place(frame: Frame, packet: ParsedPacket): boolean {
    const { view, start, linkType } = frame;
    if (linkType === LinkType.cooked2) packet.captureInterface += this.numberOf(view.getUint32(start + 4));
    if (linkType !== LinkType.cooked) return true;
    // The first version names no interface, only whether the packet was leaving.
    const side = this.numberOf(Number(view.getUint16(start) === CookedPacket.outgoing));
    packet.captureInterface += side;
    return !this.isCopy(frame, start + packet.linkHeaderBytes, side);
  }

  private numberOf(key: number): number {
    const { interfaces } = this;
    if (!interfaces.has(key) && interfaces.size < MAX_INTERFACES) interfaces.set(key, interfaces.size);
    return interfaces.get(key) ?? MAX_INTERFACES;
  }

  private isCopy({ view, end, timeMs }: Frame, ipStart: number, side: number): boolean {
    let hash = side;
    for (let offset = ipStart; offset + 4 <= Math.min(end, ipStart + HASHED_BYTES); offset += 4) {
      hash = Math.imul(hash ^ view.getInt32(offset), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const slot = hash & (REMEMBERED - 1);
    if (this.hashes[slot] === hash && Math.abs(timeMs - this.timesMs[slot]) < COPY_WITHIN_MS) return true;
    this.hashes[slot] = hash;
    this.timesMs[slot] = timeMs;
    return false;
  }
}
