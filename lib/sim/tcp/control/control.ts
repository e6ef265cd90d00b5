import type { AckSample } from "../ack-sample";
import { State, type Connection } from "../connection";

/** A congestion control: it sets a connection's window, its pacing gap and its burst. */
export interface Control {
  onOpen(connection: Connection): void;
  onAck(connection: Connection, sample: AckSample): void;
  /** Called only for a stack that `samplesRate`. */
  onSend?(connection: Connection, packet: number): void;
  /** It is about to send with nothing in flight. */
  onRestart?(connection: Connection): void;
  thresholdAfterLoss(connection: Connection): number;
  onRecovered?(connection: Connection): void;
  onTimeout?(connection: Connection): void;
  onNeedlessTimeout(connection: Connection): void;
  /** Reads its state into the cache. See engine/prefetch.ts. */
  touch(): number;
}

export const enum Offload {
  MaxBytes = 65536,
  /** A burst is about this long at the pacing rate. */
  SpanUs = 976,
  /** On a short path it may be longer: the largest size, halved for each 512 µs of RTT. */
  RttShift = 9,
}

/** Linux's sizing of segmentation offload's bursts. */
export function burstPackets(connection: Connection, packetsPerUs: number, fewest: number): number {
  const { payloadBytes } = connection.stack;
  const halvings = connection.minRttUs >> Offload.RttShift;
  const bytes = packetsPerUs * Offload.SpanUs * payloadBytes + (halvings < 17 ? Offload.MaxBytes >> halvings : 0);
  return bytes < fewest * payloadBytes ? fewest : (Math.min(bytes, Offload.MaxBytes) / payloadBytes) | 0;
}

/** Proportional Rate Reduction, RFC 6937. `isRepairing` when an ACK moved on and showed no new loss. */
export function reduceProportionally(connection: Connection, delivered: number, isRepairing: boolean): void {
  if (delivered === 0) return;
  const { slowStartThreshold, inFlight, sentInRecovery } = connection;
  const deliveredSoFar = (connection.deliveredInRecovery += delivered);
  const allowed =
    inFlight > slowStartThreshold
      ? (Math.ceil((slowStartThreshold * deliveredSoFar) / connection.windowBeforeLoss) | 0) - sentInRecovery
      : Math.min(
          slowStartThreshold - inFlight,
          Math.max(deliveredSoFar - sentInRecovery, delivered) + (isRepairing ? 1 : 0),
        );
  connection.window = inFlight + Math.max(allowed, sentInRecovery === 0 ? 1 : 0);
}

/** Returns the ACKed packets left over once the threshold is reached. */
export function slowStart(connection: Connection, packets: number): number {
  const growth = Math.max(0, Math.min(packets, connection.slowStartThreshold - connection.window));
  connection.window += growth;
  return packets - growth;
}

/** One packet more for every `packetsPerStep` that are ACKed. */
export function increaseAdditively(connection: Connection, packets: number, packetsPerStep: number): void {
  if (connection.windowCredit >= packetsPerStep) {
    connection.windowCredit = 0;
    connection.window++;
  }
  for (connection.windowCredit += packets; connection.windowCredit >= packetsPerStep; connection.window++) {
    connection.windowCredit -= packetsPerStep;
  }
}

function followWindow(connection: Connection): void {
  // Linux paces ahead of the window, so that it can grow: by 100 % early in slow start, else by 20 %.
  const gain = connection.window < connection.slowStartThreshold >> 1 ? 2 : 1.2;
  const packets = Math.max(connection.window, connection.next - connection.unacknowledged);
  const packetsPerUs = (8 * gain * packets) / connection.smoothedRtt8;
  connection.burst = burstPackets(connection, packetsPerUs, 2);
  if (connection.stack.paced) connection.pacingGapUs = 1 / packetsPerUs;
}

/** A control that grows a window while ACKs come, and lowers it on a loss. */
export abstract class WindowControl implements Control {
  abstract thresholdAfterLoss(connection: Connection): number;

  abstract touch(): number;

  protected abstract grow(connection: Connection, packets: number): void;

  onOpen(connection: Connection): void {
    followWindow(connection);
  }

  onAck(connection: Connection, sample: AckSample): void {
    if (connection.state === State.Recovery) {
      reduceProportionally(connection, sample.delivered, sample.advanced && sample.lost === 0);
    } else if (sample.advanced) {
      const { window } = connection;
      const isUsed =
        connection.windowLimited || (window < connection.slowStartThreshold && window < 2 * connection.mostOutstanding);
      if (isUsed) this.grow(connection, sample.delivered);
      if (connection.window > connection.stack.maxWindow) connection.window = connection.stack.maxWindow;
    }
    followWindow(connection);
  }

  onRecovered(connection: Connection): void {
    connection.window = connection.slowStartThreshold;
  }

  onNeedlessTimeout(connection: Connection): void {
    connection.window = Math.max(connection.window, connection.windowBeforeLoss);
  }
}
