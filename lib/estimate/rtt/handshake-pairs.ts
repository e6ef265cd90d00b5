import type { FlowRecord } from "@/lib/telemetry/flow-record";
import { hashConnection } from "../flows/hash";

const SLOTS = 2 ** 14;

export interface HandshakeListener {
  handshake(record: FlowRecord, rttMs: number, longMs: number): void;
}

/**
 * Pairs the two directions of a connection in unsampled records. One starts with the SYN and the other with its
 * answer, so their starts differ by the RTT from the exporter to the server. A newer record displaces an older.
 */
export class HandshakePairs {
  private readonly keys = new Int32Array(SLOTS);
  private readonly sourcePorts = new Uint16Array(SLOTS);
  private readonly startsMs = new Float64Array(SLOTS);
  private readonly longMs = new Float32Array(SLOTS);
  private readonly exporters = new Array<FlowRecord["exporter"] | null>(SLOTS).fill(null);
  private readonly listeners = new Array<HandshakeListener | null>(SLOTS).fill(null);

  /** Takes a record with the SYN flag. If it completes a pair, both links hear of it. */
  add(record: FlowRecord, longMs: number, listener: HandshakeListener): void {
    const key = hashConnection(record);
    const slot = key & (SLOTS - 1);
    const waiting = this.listeners[slot];
    const isOtherHalf = this.sourcePorts[slot] === record.destinationPort && this.exporters[slot] === record.exporter;
    if (waiting && this.keys[slot] === key && isOtherHalf) {
      const rttMs = Math.abs(record.startMs - this.startsMs[slot]);
      this.listeners[slot] = null;
      // Starts in whole seconds differ by nothing or by too much.
      if (rttMs % 1000 === 0) return;
      waiting.handshake(record, rttMs, this.longMs[slot]);
      listener.handshake(record, rttMs, longMs);
      return;
    }
    this.keys[slot] = key;
    this.sourcePorts[slot] = record.sourcePort;
    this.startsMs[slot] = record.startMs;
    this.longMs[slot] = longMs;
    this.exporters[slot] = record.exporter;
    this.listeners[slot] = listener;
  }
}
