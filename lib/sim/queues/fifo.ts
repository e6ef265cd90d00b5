import { doubled } from "../engine/arrays";
import { Field } from "../engine/packets";
import type { Group } from "../traffic/group";
import { Link } from "./link";

/** Drops packets before the queue is full. */
export interface EarlyDrop {
  /** Sees every arrival. `idleUs` is how long the line has been idle. */
  drops(waitingPackets: number, idleUs: number, flowKey: number): boolean;
}

/** A first-in, first-out queue. It holds no packets, only the times at which they will go on the wire. */
export class FifoLink extends Link {
  earlyDrop: EarlyDrop | null = null;
  /** A ring, whose length is a power of two. */
  private startTimes = new Float64Array(64);
  private oldest = 0;
  private waiting = 0;
  private accepted = 0;

  offer(packet: number, group: Group): void {
    const { events, packets } = this.network;
    const { now } = events;
    const bytes = packets.fields[packet + Field.Bytes];
    const waiting = this.waitingPackets();
    this.countArrival(packet, waiting);
    if (this.earlyDrop !== null) {
      const flowKey = packets.fields[packet + Field.FlowKey];
      if (this.earlyDrop.drops(waiting, Math.max(0, now - this.freeAt), flowKey)) return this.drop(packet, group);
    }
    if (this.freeAt <= now) this.freeAt = now;
    else if (waiting >= this.limitPackets || this.lacksBytes(bytes)) return this.drop(packet, group);
    else {
      if (waiting === this.startTimes.length) this.grow();
      this.startTimes[(this.oldest + waiting) & (this.startTimes.length - 1)] = this.freeAt;
      this.waiting = waiting + 1;
    }
    this.accepted++;
    this.waits.add(this.freeAt - now);
    this.send(packet, group, bytes);
  }

  waitingPackets(): number {
    const { startTimes } = this;
    const { now } = this.network.events;
    let { oldest, waiting } = this;
    for (; waiting > 0 && startTimes[oldest] <= now; waiting--) oldest = (oldest + 1) & (startTimes.length - 1);
    this.oldest = oldest;
    this.waiting = waiting;
    return waiting;
  }

  startedPackets(): number {
    return this.accepted - this.waitingPackets();
  }

  private lacksBytes(bytes: number): boolean {
    if (this.limitBytes === Infinity) return false;
    const waitingUs = this.waiting === 0 ? 0 : this.freeAt - this.startTimes[this.oldest];
    return Math.round(waitingUs / this.usPerByte) + bytes > this.limitBytes;
  }

  private grow(): void {
    const { length } = this.startTimes;
    this.startTimes = doubled(this.startTimes).copyWithin(length, 0, this.oldest);
  }
}
