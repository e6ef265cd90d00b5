// BBR version 1 (Cardwell et al. 2016; draft-cardwell-iccrg-bbr-congestion-control-00), with Linux's additions.
import { REAL_ZERO } from "../../engine/arrays";
import type { AckSample } from "../ack-sample";
import { State, type Connection } from "../connection";
import { AckAggregation, PeakRate, PolicerWatch } from "./bbr-filters";
import { burstPackets, type Control } from "./control";
import { DeliveryRate } from "./delivery-rate";

const enum Mode {
  Startup,
  Drain,
  ProbeBandwidth,
  ProbeRtt,
}

const enum Limit {
  SmallestWindow = 4,
  RttLifeUs = 10_000_000,
  ProbeRttUs = 200_000,
  FlatRounds = 3,
  AggregationUs = 100_000,
}

/** 2/ln 2: doubles the rate each round. */
const STARTUP_GAIN = 2.885;
const CYCLE_GAINS = [1.25, 0.75, 1, 1, 1, 1, 1, 1];
const PACING_MARGIN = 0.99;
/** 1.2 Mb/s. Below it, packets go singly. */
const PAIRED_BYTES_PER_US = 0.15;

export class Bbr implements Control {
  private readonly rate = new DeliveryRate();
  private readonly peak = new PeakRate();
  private readonly aggregation = new AckAggregation();
  private readonly policer = new PolicerWatch();
  private mode = Mode.Startup;
  private round = 0;
  private roundEnd = 0;
  private isNewRound = false;
  private minRttUs = 0;
  private minRttSeenUs = 0;
  private phase = 0;
  private phaseStartUs = 0;
  /** The burst that the pacing rate alone would give. */
  private quantum = 2;
  private lastState = State.Open;
  private conservesPackets = false;
  private savedWindow = 0;
  private isPipeFull = false;
  private flatRounds = 0;
  private rateToBeat = REAL_ZERO;
  private probeRttEndUs = 0;
  private probedForRound = false;

  onOpen(connection: Connection): void {
    this.minRttUs = connection.minRttUs;
    this.minRttSeenUs = connection.network.events.nowUs;
    this.aggregation.restart(this.minRttSeenUs);
    this.pace(connection, (STARTUP_GAIN * connection.window) / connection.minRttUs);
  }

  onSend(connection: Connection, packet: number): void {
    this.rate.onSend(connection, packet);
  }

  onRestart(connection: Connection): void {
    if (this.rate.isHoldingBack) this.aggregation.restart(connection.network.events.nowUs);
  }

  onAck(connection: Connection, sample: AckSample): void {
    this.isNewRound = false;
    if (this.rate.onAck(connection, sample)) this.updateBandwidth(connection, sample);
    if (this.mode === Mode.ProbeBandwidth) {
      if (this.isPhaseOver(connection, sample)) this.startPhase((this.phase + 1) % CYCLE_GAINS.length);
    } else this.leaveStartup(connection);
    this.updateMinRtt(connection, sample);
    const packetsPerUs = this.bandwidth() * this.pacingGain();
    if (this.isPipeFull || packetsPerUs * PACING_MARGIN * connection.pacingGapUs > 1)
      this.pace(connection, packetsPerUs);
    if (sample.delivered > 0) this.setWindow(connection, sample);
    if (this.mode === Mode.ProbeRtt) connection.window = Math.min(connection.window, Limit.SmallestWindow);
  }

  thresholdAfterLoss(connection: Connection): number {
    this.saveWindow(connection);
    return connection.slowStartThreshold;
  }

  onTimeout(connection: Connection): void {
    this.lastState = State.Loss;
    this.rateToBeat = 0;
    this.isNewRound = true;
    this.watchForPolicer(connection, true, false);
  }

  onNeedlessTimeout(): void {
    this.rateToBeat = 0;
    this.flatRounds = 0;
    this.policer.reset();
  }

  touch(): number {
    const { rate, peak, aggregation, policer } = this;
    return this.quantum ^ this.flatRounds ^ rate.packetsPerUs ^ peak.best ^ aggregation.extraPackets ^ policer.packetsPerUs;
  }

  private bandwidth(): number {
    return this.policer.isPoliced ? this.policer.packetsPerUs : this.peak.best;
  }

  private pacingGain(): number {
    if (this.mode === Mode.ProbeBandwidth) return this.policer.isPoliced ? 1 : CYCLE_GAINS[this.phase];
    return this.mode === Mode.Startup ? STARTUP_GAIN : this.mode === Mode.Drain ? 1 / STARTUP_GAIN : 1;
  }

  private pace(connection: Connection, packetsPerUs: number): void {
    const paced = packetsPerUs * PACING_MARGIN;
    const fewest = paced * connection.stack.payloadBytes < PAIRED_BYTES_PER_US ? 1 : 2;
    connection.pacingGapUs = 1 / paced;
    connection.burst = burstPackets(connection, paced, fewest);
    this.quantum = Math.max(fewest, Math.min(connection.burst, paced * 976) | 0);
  }

  private updateBandwidth(connection: Connection, sample: AckSample): void {
    const { rate, peak } = this;
    if (rate.deliveredBefore >= this.roundEnd) {
      this.roundEnd = connection.delivered;
      this.round++;
      this.isNewRound = true;
      this.conservesPackets = false;
      this.aggregation.onRound();
    }
    this.watchForPolicer(connection, sample.lost > 0, rate.isLimited);
    if (!rate.isLimited || rate.packetsPerUs >= peak.best) peak.add(rate.packetsPerUs, this.round);
    this.aggregation.onAck(connection, sample.delivered, this.bandwidth());
  }

  private watchForPolicer(connection: Connection, hasLoss: boolean, isLimited: boolean): void {
    const { policer } = this;
    if (!policer.isPoliced) policer.watch(connection, this.rate.deliveredUs, hasLoss, this.isNewRound, isLimited);
    else if (this.mode === Mode.ProbeBandwidth && this.isNewRound && policer.expires()) this.startCycle(connection);
  }

  /** A window for so many packets on the path, with room for the bursts at each end. */
  private withHeadroom(packets: number): number {
    const even = (packets + 3 * this.quantum + 1) & ~1;
    return this.mode === Mode.ProbeBandwidth && this.phase === 0 ? even + 2 : even;
  }

  private pathPackets(gain: number): number {
    return this.withHeadroom(Math.ceil(this.peak.best * this.minRttUs * gain) | 0);
  }

  /** What will be in flight when the next burst is due. */
  private inFlightAtNextSend(connection: Connection, inFlight: number): number {
    const waitUs = Math.max(0, connection.paceAt - connection.network.events.now);
    return inFlight + (this.pacingGain() > 1 ? this.quantum : 0) - ((this.bandwidth() * waitUs) | 0);
  }

  private isPhaseOver(connection: Connection, sample: AckSample): boolean {
    const hasLastedRtt = this.rate.deliveredUs - this.phaseStartUs > this.minRttUs;
    const gain = this.pacingGain();
    if (gain === 1) return hasLastedRtt;
    const inFlight = this.inFlightAtNextSend(connection, sample.inFlightBefore);
    if (gain < 1) return hasLastedRtt || inFlight <= this.pathPackets(1);
    return hasLastedRtt && (sample.lost > 0 || inFlight >= this.pathPackets(gain));
  }

  private startPhase(phase: number): void {
    this.phase = phase;
    this.phaseStartUs = this.rate.deliveredUs;
  }

  /** In any phase but the one that drains. */
  private startCycle(connection: Connection): void {
    this.mode = Mode.ProbeBandwidth;
    this.startPhase(((2 + connection.network.random.below(CYCLE_GAINS.length - 1)) % CYCLE_GAINS.length) | 0);
  }

  private leaveStartup(connection: Connection): void {
    if (!this.isPipeFull && this.isNewRound && !this.rate.isLimited) {
      if (this.peak.best >= 1.25 * this.rateToBeat) {
        this.rateToBeat = this.peak.best;
        this.flatRounds = 0;
      } else this.isPipeFull = ++this.flatRounds >= Limit.FlatRounds;
    }
    if (this.mode === Mode.Startup && this.isPipeFull) {
      this.mode = Mode.Drain;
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
      this.saveWindow(connection);
      this.probeRttEndUs = 0;
    }
    if (this.mode === Mode.ProbeRtt) this.probeRtt(connection, nowUs);
  }

  /** Holds four packets in flight for 200 ms and a round. */
  private probeRtt(connection: Connection, nowUs: number): void {
    this.rate.holdBack(connection);
    if (this.probeRttEndUs === 0) {
      if (connection.inFlight > Limit.SmallestWindow) return;
      this.probeRttEndUs = nowUs + Limit.ProbeRttUs;
      this.probedForRound = false;
      this.roundEnd = connection.delivered;
      return;
    }
    this.probedForRound ||= this.isNewRound;
    if (!this.probedForRound || nowUs <= this.probeRttEndUs) return;
    this.minRttSeenUs = nowUs;
    connection.window = Math.max(connection.window, this.savedWindow);
    if (this.isPipeFull) this.startCycle(connection);
    else this.mode = Mode.Startup;
  }

  private saveWindow({ window }: Connection): void {
    const isUnhindered = this.lastState === State.Open && this.mode !== Mode.ProbeRtt;
    this.savedWindow = isUnhindered ? window : Math.max(this.savedWindow, window);
  }

  private setWindow(connection: Connection, { delivered, lost }: AckSample): void {
    const { state, inFlight } = connection;
    let window = Math.max(1, connection.window - lost);
    if (state === State.Recovery && this.lastState !== State.Recovery) {
      // For one round, a packet goes only for each that arrives.
      this.conservesPackets = true;
      this.roundEnd = connection.delivered;
      window = inFlight + delivered;
    } else if (state === State.Open && this.lastState !== State.Open) {
      this.conservesPackets = false;
      window = Math.max(window, this.savedWindow);
    }
    this.lastState = state;
    if (this.conservesPackets) window = Math.max(window, inFlight + delivered);
    else {
      const target = this.targetWindow();
      if (this.isPipeFull) window = Math.min(window + delivered, target);
      else if (window < target || connection.delivered < connection.stack.initialWindow) window += delivered;
      window = Math.max(window, Limit.SmallestWindow);
    }
    connection.window = Math.min(window, connection.stack.maxWindow);
  }

  private targetWindow(): number {
    const bandwidth = this.bandwidth();
    const gain = this.mode === Mode.ProbeBandwidth ? 2 : this.mode === Mode.ProbeRtt ? 1 : STARTUP_GAIN;
    const extra = this.isPipeFull ? Math.min(this.aggregation.extraPackets, bandwidth * Limit.AggregationUs) | 0 : 0;
    return this.withHeadroom((Math.ceil(bandwidth * this.minRttUs * gain) | 0) + extra);
  }
}
