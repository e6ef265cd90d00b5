import { NOW_MS, ip, join, number, padded, u16, u32 } from "./export";

/** From port 40000 to 443, sequence 1000, acknowledging 2000, with timestamps 77 and 66. */
export const tcp = () =>
  join(u16(40000, 443), u32(1000, 2000), u16(0x8018, 512, 0, 0), u16(0x0101, 0x080a), u32(77, 66));

export const udp = (payload: Uint8Array, sourcePort = 50000, port = 2055) =>
  join(u16(sourcePort, port, 8 + payload.length, 0), payload);

export const ipv4 = (
  protocol: number,
  payload: Uint8Array,
  { length = 20 + payload.length, fragment = 0, source = "192.0.2.1" } = {},
) => join(u16(0x4500, length, 7, fragment, 0x4000 | protocol, 0), ip(source), ip("192.0.2.254"), payload);

export const ipv6 = (next: number, payload: Uint8Array) =>
  join(u32(0x60000000), u16(payload.length, (next << 8) | 64), u32(0x20010db8, 0, 0, 1, 0x20010db8, 0, 0, 2), payload);

export const ethernet = (type: number, ...payload: Uint8Array[]) =>
  join(number(6, 0x02_00_00_00_00_02), number(6, 0x02_00_00_00_00_01), u16(type), ...payload);

/** The headers of a 1500-byte packet. */
export const fullSizedFrame = () => ethernet(0x0800, ipv4(6, tcp(), { length: 1500 }));
export const exportFrame = (datagram: Uint8Array, sourcePort?: number) =>
  ethernet(0x0800, ipv4(17, udp(datagram, sourcePort)));

const words = (littleEndian: boolean, ...values: number[]) => (littleEndian ? u32(...values).swap32() : u32(...values));

export const pcapHeader = ({ linkType = 1, littleEndian = true, nanoseconds = false } = {}) =>
  words(
    littleEndian,
    nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4,
    littleEndian ? 0x00040002 : 0x00020004,
    0,
    0,
    262144,
    linkType,
  );

export const pcapRecord = (
  frame: Uint8Array,
  timeMs: number,
  { littleEndian = true, nanoseconds = false, wireBytes = frame.length } = {},
) =>
  join(
    words(
      littleEndian,
      Math.floor(timeMs / 1000),
      Math.round((timeMs % 1000) * (nanoseconds ? 1e6 : 1e3)),
      frame.length,
      wireBytes,
    ),
    frame,
  );

/** A frame every 250 ms from NOW_MS. */
export const pcap = (frames: Uint8Array[], format: Parameters<typeof pcapHeader>[0] = {}) =>
  join(pcapHeader(format), ...frames.map((frame, index) => pcapRecord(frame, NOW_MS + 250 * index, format)));

/** An interface for each frame, of its link type, counting nanoseconds. */
export function pcapng(frames: [linkType: number, frame: Uint8Array][], littleEndian = true) {
  const halves = (...values: number[]) => (littleEndian ? u16(...values).swap16() : u16(...values));
  const block = (type: number, body: Uint8Array) =>
    join(words(littleEndian, type, body.length + 12), body, words(littleEndian, body.length + 12));
  const nanos = BigInt(NOW_MS + 250) * 1_000_000n;
  return join(
    block(0x0a0d0d0a, join(words(littleEndian, 0x1a2b3c4d), halves(1, 0), u32(-1, -1))),
    ...frames.flatMap(([linkType, frame], index) => [
      block(1, join(halves(linkType, 0), u32(0), halves(9, 1), u32(0x09000000), u32(0))),
      block(0x0bad, u32(1, 2)),
      block(
        6,
        join(
          words(littleEndian, index, Number(nanos >> 32n), Number(nanos & 0xffffffffn), frame.length, frame.length),
          padded(frame),
        ),
      ),
    ]),
  );
}
