// Carries packets from link to link, and hands each event to its owner.
//
// A path's delay is fixed, so it does not matter where along the path it is spent. Senders sit at their first link,
// receivers at their last, and the ACKs spend the whole RTT. A FIFO knows on arrival when a packet will leave, so the
// receiver handles it there and then, ahead of the clock. A packet so needs an event only to wait for its access link,
// or as an ACK: about one each.
import { Problem } from "@/lib/base/errors";
import type { Random } from "@/lib/base/random";
import type { Link } from "../queues/link";
import { AckSample } from "../tcp/ack-sample";
import type { Connection } from "../tcp/connection";
import { onAck, onPacingTimer, onSenderTimer } from "../tcp/sender";
import type { Group } from "../traffic/group";
import { Event, eventFor, numberOf } from "./event-kinds";
import type { EventQueue } from "./events";
import { Field, Flag, Packets, Route } from "./packets";
import { prefetch } from "./prefetch";

const EVENTS_BETWEEN_REPORTS = 200_000;
const MAX_CONNECTIONS = 1_000_000;

export class Network {
  readonly packets = new Packets();
  readonly groups: Group[] = [];
  /** By number. 0 is never used. */
  readonly connections: (Connection | null)[] = [null];
  /** Reused for every ACK. */
  readonly sample = new AckSample();
  prefetched = 0;
  private readonly freeNumbers: number[] = [];
  private readonly alarms: (() => void)[] = [];

  constructor(
    readonly events: EventQueue,
    readonly random: Random,
    readonly period: { measureFromUs: number; measureToUs: number; endUs: number },
  ) {
    events.onApproach = (coming, count) => (this.prefetched = prefetch(this, coming, count));
  }

  /** Returns a function that sets the alarm for a time. It rings once for each setting. */
  addAlarm(ring: () => void): (at: number) => void {
    const event = eventFor(Event.Alarm, this.alarms.push(ring) - 1);
    return (at) => {
      if (at <= this.period.endUs) this.events.schedule(event, at);
    };
  }

  addConnection(connection: Connection): number {
    const number = this.freeNumbers.pop() ?? this.connections.length;
    if (number > MAX_CONNECTIONS) {
      const message = "traffic: transfers arrive faster than they finish, and 1,000,000 are open. Lower the load.";
      throw new Problem(message, { code: "too-large", field: "traffic" });
    }
    this.connections[number] = connection;
    return number;
  }

  removeConnection(number: number): void {
    this.connections[number] = null;
    this.freeNumbers.push(number);
  }

  /** 1 in the measured time, else 0. Counting by this, and not by a branch, spares V8 a recompilation at its start. */
  weightAt(atUs: number): number {
    return ((this.period.measureFromUs - 1 - atUs) & (atUs - this.period.measureToUs)) >>> 31;
  }

  runUntil(atUs: number, report: () => void): void {
    this.events.schedule(Event.Stop, atUs);
    while (!this.runSome()) report();
  }

  /** Whether it came to the stop. */
  private runSome(): boolean {
    const { events, connections, packets } = this;
    for (let count = 0; count < EVENTS_BETWEEN_REPORTS; count++) {
      const event = events.next();
      const kind = event & Event.KindMask;
      if (kind === Event.ReachesLink) {
        const info = packets.fields[event + Field.Info];
        const group = this.groups[(info >> Route.GroupShift) & Route.GroupMask];
        group.hops[info >> Route.HopShift].offer(event, group);
      } else if (kind === Event.AckArrives) {
        const packet = event - Event.AckArrives;
        const connection = connections[packets.fields[packet + Field.Owner]];
        if (connection === null) packets.release(packet);
        else onAck(connection, packet);
      } else if (kind === Event.Stop) return true;
      else this.ring(kind, numberOf(event));
    }
    return false;
  }

  /** Timers are never cancelled: each checks that it is still wanted, so one left by a closed connection is harmless. */
  private ring(kind: number, number: number): void {
    if (kind === Event.Alarm) return this.alarms[number]();
    const connection = this.connections[number];
    if (connection === null) return;
    if (kind === Event.PacingTimer) onPacingTimer(connection);
    else if (kind === Event.SenderTimer) onSenderTimer(connection);
    else connection.receiver.onTimer(connection);
  }

  drop(packet: number, group: Group): void {
    const { fields } = this.packets;
    if ((fields[packet + Field.Info] & (Flag.Data | Flag.Received)) === Flag.Data) group.dropped++;
    if (fields[packet + Field.Owner] === 0) this.packets.release(packet);
    else fields[packet + Field.Info] |= Flag.Parked;
  }

  /** Passes on a packet whose last bit leaves `link` at `link.freeAt`. */
  forward(packet: number, group: Group, link: Link): void {
    if (link.freeAt > this.period.endUs) return;
    const { fields } = this.packets;
    const info = fields[packet + Field.Info] + Route.OneHop;
    fields[packet + Field.Info] = info;
    const hop = info >> Route.HopShift;
    const connection = this.connections[fields[packet + Field.Owner]];
    if (hop === group.forwardHops) {
      if (connection === null) this.absorb(packet, group, link);
      else connection.receiver.receive(connection, packet, link);
    } else if (hop < group.hops.length) this.events.schedule(packet, link.freeAt);
    else this.events.schedule(packet + Event.AckArrives, link.freeAt + (connection?.rttUs ?? 0) / 2);
  }

  /** The end of a packet that nothing answers. UDP keeps its one-way propagation in `Sequence`. */
  private absorb(packet: number, group: Group, link: Link): void {
    const { fields } = this.packets;
    if (fields[packet + Field.Info] & Flag.Data) {
      const atUs = link.freeAt | 0;
      group.delivered++;
      if (fields[packet + Field.Info] & Flag.Datagram && this.weightAt(atUs) === 1) {
        const delayUs = atUs - fields[packet + Field.SentUs] + fields[packet + Field.Sequence];
        group.countDatagram(delayUs);
      }
    }
    this.packets.release(packet);
  }
}
