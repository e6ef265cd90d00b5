import type { SampledFlow } from "./sampled-flows";

/** An unsigned big-endian integer: its width in bytes, and its value, which wraps. */
export type Field = [bytes: 1 | 2 | 4 | 8, value: number];

export const TCP = 6;

export function pack(fields: Field[]): Buffer {
  const packed = Buffer.allocUnsafe(fields.reduce((length, [bytes]) => length + bytes, 0));
  let offset = 0;
  for (const [bytes, value] of fields) {
    if (bytes === 8) offset = packed.writeUInt32BE(Math.floor(value / 2 ** 32), offset);
    const width = Math.min(bytes, 4);
    offset = packed.writeUIntBE((value >>> 0) % 256 ** width, offset, width);
  }
  return packed;
}

export const words = (...values: number[]): Buffer => pack(values.map((value) => [4, value]));

export interface ExporterIdentity {
  /** IPv4, as a number. */
  address: number;
  samplingRate: number;
  bootMs: number;
}

/** One format of flow export, with its sequence numbers. */
export interface Encoder {
  /** How many flows fit an Ethernet-sized datagram. */
  readonly flowsPerDatagram: number;
  /** Datagrams that describe the data, to be repeated now and then. */
  announcements(nowMs: number): Buffer[];
  encode(flows: SampledFlow[], nowMs: number): Buffer;
}
