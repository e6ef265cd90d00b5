// BBR version 1 (Cardwell et al. 2016; draft-cardwell-iccrg-bbr-congestion-control-00), with Linux's additions.
import type { AckSample } from "../ack-sample";
import { State, type Connection } from "../connection";
import { BbrPath } from "./bbr-path";
import { BbrWindow, SMALLEST_WINDOW } from "./bbr-window";
import { burstPackets, Offload, type Control } from "./control";

const enum Mode {
  Startup,
  Drain,
  ProbeBandwidth,
  ProbeRtt,
}

const enum Limit {
  RttLifeUs = 10_000_000,
  ProbeRttUs = 200_000,
}

/** 2/ln 2: doubles the rate each round. */
const STARTUP_GAIN = 2.885;
const CYCLE_GAINS = [1.25, 0.75, 1, 1, 1, 1, 1, 1];
const PACING_MARGIN = 0.99;
/** 1.2 Mb/s. Below it, packets go singly. */
const PAIRED_BYTES_PER_US = 0.15;

export class Bbr implements Control {
  private readonly path = new BbrPath();
  private readonly window = new BbrWindow();
  private mode = Mode.Startup;
  private minRttUs = 0;
  private minRttSeenUs = 0;
  private phase = 0;
  private phaseStartUs = 0;
  /** The burst that the pacing rate alone would give. */
  private quantum = 2;
  private probeRttEndUs = 0;
  private probedForRound = false;

  onOpen(connection: Connection): void {
    this.minRttUs = connection.minRttUs;
    this.minRttSeenUs = connection.network.events.nowUs;
    this.path.aggregation.restart(this.minRttSeenUs);
    this.pace(connection, (STARTUP_GAIN * connection.window) / connection.minRttUs);
  }

  onSend(connection: Connection, packet: number): void {
    this.path.rate.onSend(connection, packet);
  }

  onRestart(connection: Connection): void {
    if (this.path.rate.isHoldingBack) this.path.aggregation.restart(connection.network.events.nowUs);
  }

  onAck(connection: Connection, sample: AckSample): void {
    const { path } = this;
    const wasPoliced = path.policer.isPoliced;
    path.onAck(connection, sample);
    if (path.isNewRound) {
      this.window.conservesPackets = false;
      if (wasPoliced && this.mode === Mode.ProbeBandwidth && path.policer.expires()) this.startCycle(connection);
    }
    if (this.mode === Mode.ProbeBandwidth) {
      if (this.isPhaseOver(connection, sample)) this.startPhase((this.phase + 1) % CYCLE_GAINS.length);
    } else this.leaveStartup(connection);
    this.updateMinRtt(connection, sample);
    const packetsPerUs = this.path.packetsPerUs() * this.pacingGain();
    if (this.path.isPipeFull || packetsPerUs * PACING_MARGIN * connection.pacingGapUs > 1)
      this.pace(connection, packetsPerUs);
    if (sample.delivered > 0) this.window.update(connection, sample, path, this.targetWindow());
    if (this.mode === Mode.ProbeRtt) connection.window = Math.min(connection.window, SMALLEST_WINDOW);
  }

  thresholdAfterLoss(connection: Connection): number {
    this.window.save(connection, this.mode === Mode.ProbeRtt);
    return connection.slowStartThreshold;
  }

  onTimeout(connection: Connection): void {
    this.window.lastState = State.Loss;
    this.path.onTimeout(connection);
  }

  onNeedlessTimeout(): void {
    this.path.onNeedlessTimeout();
  }

  touch(): number {
    return this.quantum ^ this.window.saved ^ this.path.touch();
  }

  private pacingGain(): number {
    if (this.mode === Mode.ProbeBandwidth) return this.path.policer.isPoliced ? 1 : CYCLE_GAINS[this.phase];
    return this.mode === Mode.Startup ? STARTUP_GAIN : this.mode === Mode.Drain ? 1 / STARTUP_GAIN : 1;
  }

  private pace(connection: Connection, packetsPerUs: number): void {
    const paced = packetsPerUs * PACING_MARGIN;
    const fewest = paced * connection.stack.payloadBytes < PAIRED_BYTES_PER_US ? 1 : 2;
    connection.pacingGapUs = 1 / paced;
    connection.burst = burstPackets(connection, paced, fewest);
    this.quantum = Math.max(fewest, Math.min(connection.burst, paced * Offload.SpanUs) | 0);
  }

  /** A window for so many packets on the path, with room for the bursts at each end. */
  private withHeadroom(packets: number): number {
    const even = (packets + 3 * this.quantum + 1) & ~1;
    return this.mode === Mode.ProbeBandwidth && this.phase === 0 ? even + 2 : even;
  }

  private pathPackets(gain: number): number {
    return this.withHeadroom(Math.ceil(this.path.peak.best * this.minRttUs * gain) | 0);
  }

  /** What will be in flight when the next burst is due. */
  private inFlightAtNextSend(connection: Connection, inFlight: number): number {
    const waitUs = Math.max(0, connection.paceAt - connection.network.events.now);
    return inFlight + (this.pacingGain() > 1 ? this.quantum : 0) - ((this.path.packetsPerUs() * waitUs) | 0);
  }

  private isPhaseOver(connection: Connection, sample: AckSample): boolean {
    const hasLastedRtt = this.path.rate.deliveredUs - this.phaseStartUs > this.minRttUs;
    const gain = this.pacingGain();
    if (gain === 1) return hasLastedRtt;
    const inFlight = this.inFlightAtNextSend(connection, sample.inFlightBefore);
    if (gain < 1) return hasLastedRtt || inFlight <= this.pathPackets(1);
    return hasLastedRtt && (sample.lost > 0 || inFlight >= this.pathPackets(gain));
  }

  private startPhase(phase: number): void {
    this.phase = phase;
    this.phaseStartUs = this.path.rate.deliveredUs;
  }

  /** In any phase but the one that drains. */
  private startCycle(connection: Connection): void {
    this.mode = Mode.ProbeBandwidth;
    this.startPhase(((2 + connection.network.random.below(CYCLE_GAINS.length - 1)) % CYCLE_GAINS.length) | 0);
  }

  private leaveStartup(connection: Connection): void {
    if (this.mode === Mode.Startup && this.path.isPipeFull) {
      this.mode = Mode.Drain;
      // BBR has no use for it, but traces tell by it who has left slow start.
      connection.slowStartThreshold = 0;
    }
    if (this.mode === Mode.Drain && this.inFlightAtNextSend(connection, connection.inFlight) <= this.pathPackets(1)) {
      this.startCycle(connection);
    }
  }

  private updateMinRtt(connection: Connection, sample: AckSample): void {
    const { nowUs } = connection.network.events;
    const isStale = nowUs - this.minRttSeenUs > Limit.RttLifeUs;
    if (sample.rttUs >= 0 && (sample.rttUs < this.minRttUs || isStale)) {
      this.minRttUs = sample.rttUs;
      this.minRttSeenUs = nowUs;
    }
    if (isStale && this.mode !== Mode.ProbeRtt) {
      this.mode = Mode.ProbeRtt;
      this.window.save(connection, this.mode === Mode.ProbeRtt);
      this.probeRttEndUs = 0;
    }
    if (this.mode === Mode.ProbeRtt) this.probeRtt(connection, nowUs);
  }

  /** Holds four packets in flight for 200 ms and a round. */
  private probeRtt(connection: Connection, nowUs: number): void {
    this.path.rate.holdBack(connection);
    if (this.probeRttEndUs === 0) {
      if (connection.inFlight > SMALLEST_WINDOW) return;
      this.probeRttEndUs = nowUs + Limit.ProbeRttUs;
      this.probedForRound = false;
      this.path.restartRound(connection);
      return;
    }
    this.probedForRound ||= this.path.isNewRound;
    if (!this.probedForRound || nowUs <= this.probeRttEndUs) return;
    this.minRttSeenUs = nowUs;
    connection.window = Math.max(connection.window, this.window.saved);
    if (this.path.isPipeFull) this.startCycle(connection);
    else this.mode = Mode.Startup;
  }

  private targetWindow(): number {
    const gain = this.mode === Mode.ProbeBandwidth ? 2 : this.mode === Mode.ProbeRtt ? 1 : STARTUP_GAIN;
    return this.withHeadroom(
      (Math.ceil(this.path.packetsPerUs() * this.minRttUs * gain) | 0) + this.path.extraPackets(),
    );
  }
}
