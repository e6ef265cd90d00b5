import { REAL_ZERO } from "../engine/arrays";
import { Route } from "../engine/packets";
import type { Link } from "../queues/link";
import { Completions } from "../results/completions";
import { Histogram } from "../results/histogram";
import type { TrafficSpec } from "../scenario";

/** One entry of a scenario's traffic: its path and its counters. */
export class Group {
  /** The links of the path, then those of the return path. */
  readonly hops: Link[];
  readonly forwardHops: number;
  readonly acksGoDirect: boolean;
  /** The group's part of each of its packets' `Info`. */
  info = 0;

  // Over the whole run. Packets are data packets.
  sent = 0;
  dropped = 0;
  delivered = 0;
  timeouts = 0;
  rttSamples = 0;
  rttSumUs = REAL_ZERO;

  // Over the measured time.
  measuredPackets = 0;
  goodPackets = 0;
  delaySumUs = REAL_ZERO;
  readonly datagramDelays = new Histogram();
  readonly completions = new Completions();
  /** What each flow's closed connections delivered. */
  readonly flowPackets: Float64Array;

  constructor(
    readonly spec: TrafficSpec,
    readonly index: number,
    path: Link[],
    returnPath: Link[],
  ) {
    this.hops = [...path, ...returnPath];
    this.forwardHops = path.length;
    this.acksGoDirect = returnPath.length === 0;
    this.info = index << Route.GroupShift;
    this.flowPackets = new Float64Array("flows" in spec ? spec.flows : 1);
  }

  /** The propagation RTT at a place, from 0 to 1, in the group's range. */
  rttUsAt(place: number): number {
    const { minMs, maxMs } = this.spec.rtt;
    return Math.round(1000 * (minMs + (maxMs - minMs) * place)) | 0;
  }

  flowKey(flow: number): number {
    return (flow << 6) | this.index;
  }

  countDatagram(delayUs: number): void {
    this.measuredPackets++;
    this.goodPackets++;
    this.delaySumUs += delayUs;
    this.datagramDelays.add(delayUs);
  }
}
