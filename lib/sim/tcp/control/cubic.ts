import { Time } from "../../engine/event-kinds";
import type { AckSample } from "../ack-sample";
import type { Connection } from "../connection";
import { increaseAdditively, slowStart, WindowControl } from "./control";
import { HybridStart } from "./hybrid-start";

/** RFC 9438's β and C (in packets per µs³), at the precision Linux gives them. */
const DECREASE = 717 / 1024;
const STEEPNESS = 410 / 1024 / 1e18;

const enum Curve {
  /** While the window stands still, its target is worked out this often. */
  RefreshUs = 32_000,
  /** RTTs just after a loss still show the queue that caused it. */
  SettleUs = 1_000_000,
  /** Eighths of a window to be ACKed for each step of the Reno that it must keep up with: (1 + β)/(3(1 − β)). */
  RenoEighths = 15,
  /** With no loss yet to aim at, it grows by at least 5 % each RTT. */
  FirstPacketsPerStep = 20,
  NoEpoch = -1,
}

/** CUBIC, RFC 9438, in whole packets as Linux has it. */
export class Cubic extends WindowControl {
  private epochStartUs: number = Curve.NoEpoch;
  private minRttUs: number = Time.Never;
  private packetsPerStep = 0;
  private refreshedUs = 0;
  private refreshedWindow = 0;
  private renoWindow = 0;
  private renoCredit = 0;
  /** The window at the last loss; and the curve's plateau, with the time it takes to reach it. */
  private lastPeak = 0;
  private plateau = 0;
  private plateauAfterUs = 0;
  private hybridStart: HybridStart | null = null;

  thresholdAfterLoss({ window }: Connection): number {
    this.epochStartUs = Curve.NoEpoch;
    // Fast convergence: a flow whose peaks are falling makes room for newcomers.
    this.lastPeak = window < this.lastPeak ? ((window * (1 + DECREASE)) / 2) | 0 : window;
    return Math.max(2, (window * DECREASE) | 0);
  }

  override onAck(connection: Connection, sample: AckSample): void {
    const { nowUs } = connection.network.events;
    if (sample.rttUs >= 0 && (this.epochStartUs === Curve.NoEpoch || nowUs - this.epochStartUs >= Curve.SettleUs)) {
      if (sample.rttUs < this.minRttUs) this.minRttUs = sample.rttUs;
      if (connection.window < connection.slowStartThreshold) {
        (this.hybridStart ??= new HybridStart()).onRtt(connection, sample.rttUs, this.minRttUs);
      }
    }
    super.onAck(connection, sample);
  }

  /** The curve stands still while nothing is sent. */
  onRestart(connection: Connection): void {
    if (this.epochStartUs === Curve.NoEpoch) return;
    const { nowUs } = connection.network.events;
    this.epochStartUs = Math.min(nowUs, this.epochStartUs - connection.lastSendUs + nowUs);
  }

  onTimeout(): void {
    this.epochStartUs = Curve.NoEpoch;
    this.minRttUs = Time.Never;
    this.lastPeak = this.refreshedWindow = 0;
    this.hybridStart = null;
  }

  touch(): number {
    return this.epochStartUs ^ this.plateau;
  }

  protected grow(connection: Connection, packets: number): void {
    const left = slowStart(connection, packets);
    if (left === 0) return;
    const { window } = connection;
    const { nowUs } = connection.network.events;
    this.renoCredit += left;
    if (window !== this.refreshedWindow || nowUs - this.refreshedUs >= Curve.RefreshUs) {
      if (this.epochStartUs === Curve.NoEpoch) this.startEpoch(window, left, nowUs);
      this.refresh(window, nowUs);
    }
    increaseAdditively(connection, left, this.packetsPerStep);
  }

  private startEpoch(window: number, packets: number, nowUs: number): void {
    this.epochStartUs = nowUs;
    this.renoCredit = packets;
    this.renoWindow = window;
    this.plateau = Math.max(window, this.lastPeak);
    this.plateauAfterUs = Math.cbrt((this.plateau - window) / STEEPNESS) | 0;
  }

  private refresh(window: number, nowUs: number): void {
    this.refreshedWindow = window;
    this.refreshedUs = nowUs;
    const aheadUs = this.minRttUs === Time.Never ? 0 : this.minRttUs;
    const offsetUs = nowUs - this.epochStartUs + aheadUs - this.plateauAfterUs;
    const target = this.plateau + Math.trunc(STEEPNESS * offsetUs * offsetUs * offsetUs);
    let packetsPerStep = target > window ? (window / (target - window)) | 0 : 100 * window;
    if (this.lastPeak === 0) packetsPerStep = Math.min(packetsPerStep, Curve.FirstPacketsPerStep);

    const renoPacketsPerStep = (window * Curve.RenoEighths) >> 3;
    for (; this.renoCredit > renoPacketsPerStep; this.renoWindow++) this.renoCredit -= renoPacketsPerStep;
    if (this.renoWindow > window) packetsPerStep = Math.min(packetsPerStep, (window / (this.renoWindow - window)) | 0);
    this.packetsPerStep = Math.max(2, packetsPerStep);
  }
}
