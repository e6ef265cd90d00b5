/** A full-sized packet, in IP bytes. */
export const FULL_PACKET_BYTES = 1500;

/** A buffer as someone stated it. */
export interface BufferAmount {
  amount: number;
  unit: "packets" | "bytes" | "ms" | "bdp";
}

/** One buffer in the three units that operators use. */
export interface BufferSize {
  bytes: number;
  packets: number;
  ms: number;
}

export const bytesInMs = (rateBps: number, ms: number): number => (rateBps * ms) / 8000;

export const drainMs = (rateBps: number, bytes: number): number => (bytes * 8000) / rateBps;

/** Rounds up, but not for the last bits of a floating-point product. */
export const roundUp = (value: number): number => Math.max(0, Math.ceil(value * (1 - 1e-12)));

export function bufferSize(bytes: number, rateBps: number, packetBytes: number = FULL_PACKET_BYTES): BufferSize {
  return { bytes: roundUp(bytes), packets: roundUp(bytes / packetBytes), ms: drainMs(rateBps, bytes) };
}

export function bufferBytes(
  { amount, unit }: BufferAmount,
  link: { rateBps: number; rttMs: number; packetBytes?: number },
): number {
  switch (unit) {
    case "bytes":
      return amount;
    case "packets":
      return amount * (link.packetBytes ?? FULL_PACKET_BYTES);
    case "ms":
      return bytesInMs(link.rateBps, amount);
    case "bdp":
      return bytesInMs(link.rateBps, amount * link.rttMs);
  }
}
