import { REAL_ZERO } from "../engine/arrays";
import type { Network } from "../engine/network";
import { Field, Flag } from "../engine/packets";
import type { Burstiness } from "../results/burstiness";
import { Histogram } from "../results/histogram";
import type { QueueTail } from "../results/queue-tail";
import type { LinkSpec } from "../scenario";
import type { Group } from "../traffic/group";

/** A line and the counters of its queue. Subclasses decide who waits, and for how long. */
export abstract class Link {
  /** When the last packet whose turn is known will have left. */
  freeAt = REAL_ZERO;
  usPerByte = REAL_ZERO;
  limitPackets = Infinity;
  limitBytes = Infinity;

  // Over the whole run.
  arrived = 0;
  dropped = 0;
  dataArrived = 0;
  /** Of packets whose turn is known. */
  private bookedBytes = REAL_ZERO;

  // Over the measured time.
  waits = new Histogram();
  burstiness: Burstiness | null = null;
  tail: QueueTail | null = null;

  constructor(
    protected readonly network: Network,
    readonly spec: LinkSpec,
  ) {
    this.usPerByte = 8e6 / spec.rateBps;
    if ("packets" in spec.buffer) this.limitPackets = spec.buffer.packets;
    else this.limitBytes = spec.buffer.bytes;
  }

  /** A packet arrives now. */
  abstract offer(packet: number, group: Group): void;

  /** Not counting the one on the wire. */
  abstract waitingPackets(): number;

  /** Packets that have gone on the wire, over the whole run. */
  abstract startedPackets(): number;

  /** Up to now, over the whole run. */
  sentBytes(): number {
    return this.bookedBytes - Math.max(0, this.freeAt - this.network.events.now) / this.usPerByte;
  }

  protected countArrival(packet: number, waiting: number): void {
    const info = this.network.packets.fields[packet + Field.Info];
    this.arrived++;
    if ((info & (Flag.Data | Flag.Received)) === Flag.Data) this.dataArrived++;
    if (this.tail !== null) this.tail.add(waiting);
  }

  protected drop(packet: number, group: Group): void {
    this.dropped++;
    this.network.drop(packet, group);
  }

  /** Puts a packet on the wire at `freeAt`. */
  protected send(packet: number, group: Group, bytes: number): void {
    this.freeAt += bytes * this.usPerByte;
    this.bookedBytes += bytes;
    if (this.burstiness !== null) this.burstiness.add(this.freeAt, bytes);
    this.network.forward(packet, group, this);
  }
}
