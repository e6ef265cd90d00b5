import { Time } from "../../engine/event-kinds";
import type { Connection } from "../connection";

const enum Limit {
  SmallestWindow = 16,
  /** ACKs this close together are one train. */
  TrainGapUs = 2000,
  /** Allowed for ACKs that offload holds back. */
  AckDelayUs = 1000,
  RttSamples = 8,
  LeastRiseUs = 4000,
  MostRiseUs = 16_000,
}

/** HyStart (Ha and Rhee 2011): ends slow start when a round's ACKs fill the path, or its RTT has risen. */
export class HybridStart {
  private roundEnd = 0;
  private roundStartUs = 0;
  private trainEndUs = 0;
  private roundRttUs: number = Time.Never;
  private samples = 0;
  private ended = false;

  onRtt(connection: Connection, rttUs: number, minRttUs: number): void {
    if (this.ended) return;
    const { nowUs } = connection.network.events;
    if (connection.unacknowledged > this.roundEnd) {
      this.roundEnd = connection.next;
      this.roundStartUs = this.trainEndUs = nowUs;
      this.roundRttUs = Time.Never;
      this.samples = 0;
    }
    if (connection.window < Limit.SmallestWindow) return;
    if (nowUs - this.trainEndUs <= Limit.TrainGapUs) {
      this.trainEndUs = nowUs;
      // Without pacing, a train of half the RTT doubles to fill it.
      this.ended = nowUs - this.roundStartUs > (minRttUs + Limit.AckDelayUs) >> (connection.stack.paced ? 0 : 1);
    }
    this.roundRttUs = Math.min(this.roundRttUs, rttUs);
    const riseUs = Math.min(Limit.MostRiseUs, Math.max(Limit.LeastRiseUs, minRttUs >> 3));
    if (this.samples++ >= Limit.RttSamples && this.roundRttUs > minRttUs + riseUs) this.ended = true;
    if (this.ended) connection.slowStartThreshold = connection.window;
  }
}
