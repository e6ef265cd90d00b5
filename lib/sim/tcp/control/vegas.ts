import { Time } from "../../engine/event-kinds";
import type { AckSample } from "../ack-sample";
import type { Connection } from "../connection";
import { WindowControl } from "./control";

/** Packets of its own that a flow keeps queued: at least α, at most β. More than γ ends slow start. As in ns-2. */
const [ALPHA, BETA, GAMMA] = [1, 3, 1];

/** Brakmo and Peterson 1995: once each RTT, a step towards a few packets in the queue. */
export class Vegas extends WindowControl {
  private baseRttUs: number = Time.Never;
  private roundEnd = 0;
  /** The round's least, as Linux's Vegas takes it: a mean would count the sender's own bursts as a queue. */
  private roundRttUs: number = Time.Never;
  /** Slow start doubles only every other round, to measure in between. */
  private doubles = true;

  thresholdAfterLoss(connection: Connection): number {
    return Math.max(2, (3 * connection.window) >> 2);
  }

  override onAck(connection: Connection, sample: AckSample): void {
    this.baseRttUs = Math.min(this.baseRttUs, sample.rttUs);
    this.roundRttUs = Math.min(this.roundRttUs, sample.rttUs);
    super.onAck(connection, sample);
  }

  touch(): number {
    return this.roundEnd;
  }

  protected grow(connection: Connection): void {
    if (connection.unacknowledged > this.roundEnd) this.endRound(connection);
    if (this.doubles && connection.window < connection.slowStartThreshold) connection.window++;
  }

  private endRound(connection: Connection): void {
    const { window } = connection;
    const queued = Math.round(window * (1 - this.baseRttUs / this.roundRttUs));
    this.roundEnd = connection.next;
    this.roundRttUs = Time.Never;
    if (window < connection.slowStartThreshold) {
      this.doubles = !this.doubles;
      if (queued <= GAMMA) return;
      connection.window = Math.max(2, window - (window >> 3));
    } else if (queued > BETA) connection.window = Math.max(2, window - 1);
    else if (queued < ALPHA) connection.window++;
    connection.slowStartThreshold = Math.min(connection.slowStartThreshold, connection.window);
  }
}
