import { DAMAGED, INCOMPLETE, MAX_STRUCTURE_BYTES, newFrame, type Container, type Frame } from "./container";

const Block = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, packet: 6 } as const;
const Option = { resolution: 9, offsetSeconds: 14 } as const;
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const MAX_INTERFACES = 65_536;

interface CaptureInterface {
  linkType: number;
  msPerTick: number;
  offsetMs: number;
}

export const isPcapng = (view: DataView): boolean =>
  view.getUint32(0) === Block.section &&
  (view.byteLength < 12 || [view.getUint32(8), view.getUint32(8, true)].includes(BYTE_ORDER_MAGIC));

export class Pcapng implements Container {
  private readonly frame = newFrame();
  private interfaces: CaptureInterface[] = [];
  private littleEndian = false;

  constructor(private readonly onFrame: (frame: Frame) => void) {}

  read(view: DataView, offset: number): number {
    if (view.byteLength - offset < 12) return INCOMPLETE;
    const type = view.getUint32(offset, this.littleEndian);
    if (type === Block.section) this.littleEndian = view.getUint32(offset + 8) !== BYTE_ORDER_MAGIC;
    const length = view.getUint32(offset + 4, this.littleEndian);
    if (length < 12 || length % 4 !== 0 || length > MAX_STRUCTURE_BYTES) return DAMAGED;
    if (view.byteLength - offset < length) return INCOMPLETE;
    const end = offset + length - 4;
    if (view.getUint32(end, this.littleEndian) !== length) return DAMAGED;
    return this.readBlock(view, type, offset + 8, end) ? length : DAMAGED;
  }

  private readBlock(view: DataView, type: number, at: number, end: number): boolean {
    if (type === Block.packet || type === Block.oldPacket)
      return this.readPacket(view, at, end, type === Block.oldPacket);
    if (type === Block.interface) return this.readInterface(view, at, end);
    if (type === Block.section) this.interfaces = [];
    if (type !== Block.simplePacket) return true;
    // It has no time of its own, and keeps that of the frame before.
    if (at + 4 > end) return false;
    const wireBytes = view.getUint32(at, this.littleEndian);
    return this.deliver(view, 0, at + 4, Math.min(end, at + 4 + wireBytes), wireBytes);
  }

  private readInterface(view: DataView, at: number, end: number): boolean {
    const { littleEndian } = this;
    if (at + 8 > end || this.interfaces.length >= MAX_INTERFACES) return false;
    const described = { linkType: view.getUint16(at, littleEndian), msPerTick: 1e-3, offsetMs: 0 };
    for (let option = at + 8; option + 4 <= end;) {
      const [code, length] = [view.getUint16(option, littleEndian), view.getUint16(option + 2, littleEndian)];
      if (code === 0 || option + 4 + length > end) break;
      if (code === Option.resolution && length === 1) {
        const resolution = view.getUint8(option + 4);
        described.msPerTick = 1000 / (resolution & 0x80 ? 2 : 10) ** (resolution & 0x7f);
      } else if (code === Option.offsetSeconds && length === 8) {
        described.offsetMs = Number(view.getBigInt64(option + 4, littleEndian)) * 1000;
      }
      option += 4 + Math.ceil(length / 4) * 4;
    }
    this.interfaces.push(described);
    return true;
  }

  private readPacket(view: DataView, at: number, end: number, old: boolean): boolean {
    const { littleEndian } = this;
    if (at + 20 > end) return false;
    const index = old ? view.getUint16(at, littleEndian) : view.getUint32(at, littleEndian);
    const frameEnd = at + 20 + view.getUint32(at + 12, littleEndian);
    if (index >= this.interfaces.length || frameEnd > end) return false;
    const { msPerTick, offsetMs } = this.interfaces[index];
    const ticks = view.getUint32(at + 4, littleEndian) * 2 ** 32 + view.getUint32(at + 8, littleEndian);
    this.frame.timeMs = offsetMs + ticks * msPerTick;
    return this.deliver(view, index, at + 20, frameEnd, view.getUint32(at + 16, littleEndian));
  }

  private deliver(view: DataView, index: number, start: number, end: number, wireBytes: number): boolean {
    const { frame } = this;
    if (index >= this.interfaces.length || wireBytes > MAX_STRUCTURE_BYTES) return false;
    frame.view = view;
    frame.start = start;
    frame.end = end;
    frame.wireBytes = Math.max(wireBytes, end - start);
    frame.linkType = this.interfaces[index].linkType;
    frame.captureInterface = index;
    this.onFrame(frame);
    return true;
  }
}
