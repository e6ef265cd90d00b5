import { doubled } from "../engine/arrays";
import type { Network } from "../engine/network";
import { Field, Route } from "../engine/packets";
import type { LinkSpec, QueueSpec } from "../scenario";
import type { Group } from "../traffic/group";
import { Link } from "./link";

/** Queue-Length-Based Pacing: Cai et al. 2010, Eq. 1 and Algorithm 1. The longer the queue, the faster it is served. */
export class QlbpLink extends Link {
  /** A ring of pairs: a packet, and when it came. Its length is a power of two. */
  private queue = new Float64Array(64);
  private oldest = 0;
  private waiting = 0;
  private waitingBytes = 0;
  private started = 0;
  private lastStart = -Infinity;
  private alarmAt = Infinity;
  private readonly setAlarm: (at: number) => void;

  constructor(
    network: Network,
    spec: LinkSpec,
    private readonly pacer: QueueSpec<"qlbp">,
  ) {
    super(network, spec);
    this.setAlarm = network.addAlarm(() => {
      if (network.events.now < this.alarmAt) return;
      this.alarmAt = Infinity;
      this.serve();
    });
  }

  offer(packet: number, group: Group): void {
    const { events, packets } = this.network;
    const bytes = packets.fields[packet + Field.Bytes];
    this.countArrival(packet, this.waiting);
    const isFull = this.waiting >= this.limitPackets || this.waitingBytes + bytes > this.limitBytes;
    if (isFull && (this.waiting > 0 || this.nextStart(bytes, bytes) > events.now)) return this.drop(packet, group);
    const { length } = this.queue;
    if (2 * this.waiting === length) this.queue = doubled(this.queue).copyWithin(length, 0, this.oldest);
    const place = (this.oldest + 2 * this.waiting++) & (this.queue.length - 1);
    this.queue[place] = packet;
    this.queue[place + 1] = events.now;
    this.waitingBytes += bytes;
    this.serve();
  }

  waitingPackets(): number {
    return this.waiting;
  }

  startedPackets(): number {
    return this.started;
  }

  private nextStart(headBytes: number, queueBytes: number): number {
    const { minRateBps, maxRateBps, cutoffBytes } = this.pacer;
    if (queueBytes > cutoffBytes) return this.freeAt;
    const rateBps = minRateBps + ((maxRateBps - minRateBps) * queueBytes) / cutoffBytes;
    return Math.max(this.freeAt, this.lastStart + (8e6 * headBytes) / rateBps);
  }

  private serve(): void {
    const { events, packets, groups } = this.network;
    while (this.waiting > 0) {
      const packet = this.queue[this.oldest] | 0;
      const bytes = packets.fields[packet + Field.Bytes];
      const start = this.nextStart(bytes, this.waitingBytes);
      if (start > events.now) {
        if (start < this.alarmAt) this.setAlarm((this.alarmAt = start));
        return;
      }
      this.waits.add(events.now - this.queue[this.oldest + 1]);
      this.oldest = (this.oldest + 2) & (this.queue.length - 1);
      this.waiting--;
      this.waitingBytes -= bytes;
      this.started++;
      this.lastStart = this.freeAt = events.now;
      this.send(packet, groups[(packets.fields[packet + Field.Info] >> Route.GroupShift) & Route.GroupMask], bytes);
    }
  }
}
