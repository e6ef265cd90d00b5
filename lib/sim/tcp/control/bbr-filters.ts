// BBR's estimates of the path, apart from its RTT.
import { REAL_ZERO } from "../../engine/arrays";
import type { Connection } from "../connection";

const enum Rounds {
  Bandwidth = 10,
  Aggregation = 5,
  FewestPoliced = 4,
  MostPoliced = 16,
  TrustPolicer = 48,
}

/** The highest delivery rate of the last ten rounds, kept as Nichols does: the best, and two later runners-up. */
export class PeakRate {
  best = REAL_ZERO;
  private second = REAL_ZERO;
  private third = REAL_ZERO;
  private bestRound = 0;
  private secondRound = 0;
  private thirdRound = 0;

  add(rate: number, round: number): void {
    if (rate >= this.best || round - this.thirdRound > Rounds.Bandwidth) {
      this.best = this.second = this.third = rate;
      this.bestRound = this.secondRound = this.thirdRound = round;
      return;
    }
    const age = round - this.bestRound;
    const hasNoSecond = this.secondRound === this.bestRound && age > Rounds.Bandwidth >> 2;
    const hasNoThird = this.thirdRound === this.secondRound && age > Rounds.Bandwidth >> 1;
    const isSecond = rate >= this.second || (hasNoSecond && age <= Rounds.Bandwidth);
    if (isSecond) {
      this.second = rate;
      this.secondRound = round;
    }
    if (isSecond || rate >= this.third || (hasNoThird && age <= Rounds.Bandwidth)) {
      this.third = rate;
      this.thirdRound = round;
    }
    while (round - this.bestRound > Rounds.Bandwidth) {
      this.best = this.second;
      this.bestRound = this.secondRound;
      this.second = this.third;
      this.secondRound = this.thirdRound;
      this.third = rate;
      this.thirdRound = round;
    }
  }
}

/** How far ACKs have lately run ahead of the estimated rate. The window allows for it. */
export class AckAggregation {
  private current = 0;
  private previous = 0;
  private rounds = 0;
  private burstStartUs = 0;
  private burstPackets = 0;

  get extraPackets(): number {
    return Math.max(this.current, this.previous);
  }

  onRound(): void {
    if (++this.rounds < Rounds.Aggregation) return;
    this.previous = this.current;
    this.current = this.rounds = 0;
  }

  restart(nowUs: number): void {
    this.burstStartUs = nowUs;
    this.burstPackets = 0;
  }

  onAck(connection: Connection, packets: number, packetsPerUs: number): void {
    const { nowUs } = connection.network.events;
    let expected = Math.floor(packetsPerUs * (nowUs - this.burstStartUs));
    if (this.burstPackets <= expected) {
      this.restart(nowUs);
      expected = 0;
    }
    this.burstPackets += packets;
    this.current = Math.max(this.current, Math.min(this.burstPackets - expected, connection.window) | 0);
  }
}

/** Lost over delivered. */
const POLICED_LOSS = 50 / 256;

/** Two lossy spells in a row at the same rate are taken for a policer, and BBR keeps to that rate for a time. */
export class PolicerWatch {
  isPoliced = false;
  packetsPerUs = REAL_ZERO;
  private isWatching = false;
  private rounds = 0;
  private startUs = 0;
  private deliveredAtStart = 0;
  private lostAtStart = 0;

  reset(): void {
    this.isPoliced = this.isWatching = false;
    this.packetsPerUs = this.rounds = 0;
  }

  /** Counts a round at the policed rate, and returns whether it is time to probe again. */
  expires(): boolean {
    if (++this.rounds < Rounds.TrustPolicer) return false;
    this.reset();
    return true;
  }

  watch(connection: Connection, deliveredUs: number, hasLoss: boolean, isNewRound: boolean, isLimited: boolean): void {
    if (!this.isWatching) {
      if (!hasLoss) return;
      this.startSpell(connection, deliveredUs);
    }
    if (isNewRound) this.rounds++;
    if (isLimited || this.rounds > Rounds.MostPoliced) return this.reset();
    // A spell ends on a loss, when a token bucket would be empty.
    if (this.rounds < Rounds.FewestPoliced || !hasLoss || deliveredUs - this.startUs < 1000) return;
    const delivered = connection.delivered - this.deliveredAtStart;
    if (delivered === 0 || connection.lost - this.lostAtStart < POLICED_LOSS * delivered) return;
    const rate = delivered / (deliveredUs - this.startUs);
    this.isPoliced = Math.abs(rate - this.packetsPerUs) <= this.packetsPerUs / 8;
    this.packetsPerUs = this.isPoliced ? (rate + this.packetsPerUs) / 2 : rate;
    this.startSpell(connection, deliveredUs);
  }

  private startSpell(connection: Connection, deliveredUs: number): void {
    this.isWatching = true;
    this.rounds = 0;
    this.startUs = deliveredUs;
    this.deliveredAtStart = connection.delivered;
    this.lostAtStart = connection.lost;
  }
}
