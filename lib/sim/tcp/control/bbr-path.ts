import { REAL_ZERO } from "../../engine/arrays";
import type { AckSample } from "../ack-sample";
import type { Connection } from "../connection";
import { AckAggregation, PeakRate, PolicerWatch } from "./bbr-filters";
import { DeliveryRate } from "./delivery-rate";

const enum Limit {
  /** The pipe is full after this many rounds in which the rate grew by less than a quarter. */
  FlatRounds = 3,
  AggregationUs = 100_000,
}

/** BBR's picture of a path's rate, round trip by round trip. */
export class BbrPath {
  readonly rate = new DeliveryRate();
  readonly peak = new PeakRate();
  readonly aggregation = new AckAggregation();
  readonly policer = new PolicerWatch();
  isNewRound = false;
  isPipeFull = false;
  private round = 0;
  private roundEnd = 0;
  private flatRounds = 0;
  private rateToBeat = REAL_ZERO;

  packetsPerUs(): number {
    return this.policer.isPoliced ? this.policer.packetsPerUs : this.peak.best;
  }

  /** What the window needs beyond the path, for ACKs that come in bunches. */
  extraPackets(): number {
    if (!this.isPipeFull) return 0;
    return Math.min(this.aggregation.extraPackets, this.packetsPerUs() * Limit.AggregationUs) | 0;
  }

  restartRound(connection: Connection): void {
    this.roundEnd = connection.delivered;
  }

  onAck(connection: Connection, sample: AckSample): void {
    const { rate, peak, policer } = this;
    this.isNewRound = false;
    if (!rate.onAck(connection, sample)) return;
    if (rate.deliveredBefore >= this.roundEnd) {
      this.restartRound(connection);
      this.round++;
      this.isNewRound = true;
      this.aggregation.onRound();
    }
    if (!policer.isPoliced)
      policer.watch(connection, rate.deliveredUs, sample.lost > 0, this.isNewRound, rate.isLimited);
    if (!rate.isLimited || rate.packetsPerUs >= peak.best) peak.add(rate.packetsPerUs, this.round);
    this.aggregation.onAck(connection, sample.delivered, this.packetsPerUs());
    if (this.isPipeFull || !this.isNewRound || rate.isLimited) return;
    if (peak.best >= 1.25 * this.rateToBeat) {
      this.rateToBeat = peak.best;
      this.flatRounds = 0;
    } else this.isPipeFull = ++this.flatRounds >= Limit.FlatRounds;
  }

  /** A timeout counts as a lossy round. */
  onTimeout(connection: Connection): void {
    this.rateToBeat = 0;
    if (!this.policer.isPoliced) this.policer.watch(connection, this.rate.deliveredUs, true, true, false);
  }

  onNeedlessTimeout(): void {
    this.rateToBeat = 0;
    this.flatRounds = 0;
    this.policer.reset();
  }

  touch(): number {
    const { rate, peak, aggregation, policer } = this;
    return this.flatRounds ^ rate.packetsPerUs ^ peak.best ^ aggregation.extraPackets ^ policer.packetsPerUs;
  }
}
