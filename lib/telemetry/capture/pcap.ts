import { DAMAGED, INCOMPLETE, MAX_STRUCTURE_BYTES, newFrame, type Container, type Frame } from "./container";

const FILE_HEADER_BYTES = 24;

/** By magic number: microseconds, nanoseconds, and the longer records that some routers' tcpdump writes. */
const VARIANTS = new Map([
  [0xa1b2c3d4, { ticksPerMs: 1e3, headerBytes: 16 }],
  [0xa1b23c4d, { ticksPerMs: 1e6, headerBytes: 16 }],
  [0xa1b2cd34, { ticksPerMs: 1e3, headerBytes: 24 }],
]);

export const isPcap = (view: DataView, offset = 0): boolean =>
  VARIANTS.has(view.getUint32(offset)) || VARIANTS.has(view.getUint32(offset, true));

export class Pcap implements Container {
  private readonly frame = newFrame();
  private variant: { ticksPerMs: number; headerBytes: number } | undefined;
  private littleEndian = false;

  constructor(private readonly onFrame: (frame: Frame) => void) {}

  read(view: DataView, offset: number): number {
    const { frame, variant, littleEndian } = this;
    const available = view.byteLength - offset;
    if (available < 16) return INCOMPLETE;
    // A second file header is where `cat` joined two captures. As a time, a magic number is decades away.
    if (!variant || (isPcap(view, offset) && this.hasVersion2(view, offset))) return this.readHeader(view, offset);
    const capturedBytes = view.getUint32(offset + 8, littleEndian);
    const wireBytes = view.getUint32(offset + 12, littleEndian);
    if (Math.max(capturedBytes, wireBytes) > MAX_STRUCTURE_BYTES || capturedBytes + wireBytes === 0) return DAMAGED;
    if (available < variant.headerBytes + capturedBytes) return INCOMPLETE;
    frame.view = view;
    frame.start = offset + variant.headerBytes;
    frame.end = frame.start + capturedBytes;
    frame.wireBytes = Math.max(wireBytes, capturedBytes);
    frame.timeMs =
      view.getUint32(offset, littleEndian) * 1000 + view.getUint32(offset + 4, littleEndian) / variant.ticksPerMs;
    this.onFrame(frame);
    return variant.headerBytes + capturedBytes;
  }

  private hasVersion2(view: DataView, offset: number): boolean {
    return view.getUint32(offset + 4) === 0x00020004 || view.getUint32(offset + 4) === 0x02000400;
  }

  private readHeader(view: DataView, offset: number): number {
    if (view.byteLength - offset < FILE_HEADER_BYTES) return INCOMPLETE;
    this.littleEndian = !VARIANTS.has(view.getUint32(offset));
    this.variant = VARIANTS.get(view.getUint32(offset, this.littleEndian));
    // The upper bits describe the frames' checksum.
    this.frame.linkType = view.getUint32(offset + 20, this.littleEndian) & 0xffff;
    return FILE_HEADER_BYTES;
  }
}
