// When a Linux receiver acknowledges. Its application reads at once, and its window is never the limit.
// It runs ahead of the clock (see engine/network.ts), so its times are those of the packets it is given.
import { Event, eventFor, Time } from "../engine/event-kinds";
import { Field, Flag, HeaderBytes } from "../engine/packets";
import type { Link } from "../queues/link";
import type { Connection } from "./connection";
import { Gaps } from "./gaps";
import { kernelTimerUs } from "./kernel-timer";
import { Recovery } from "./stack";

const enum Limit {
  QuickAcks = 16,
  MinDelayUs = 40_000,
  MaxDelayUs = 200_000,
  /** This many duplicate ACKs go at once; later ones are gathered. */
  PromptDuplicates = 3,
  GatheredAcks = 44,
  GatherUs = 1000,
}

export class Receiver {
  /** The first packet that it lacks, and the one after the highest that it has. */
  private expected = 0;
  private highest = 0;
  /** The packet whose ACK is being held back, or 0; and until when. */
  private held = 0;
  private heldUntilUs: number = Time.Never;
  private wakeUs: number = Time.Never;
  private quickAcks: number = Limit.QuickAcks;
  private delayUs: number = Limit.MinDelayUs;
  private lastInOrderUs = 0;
  /** In the measured time. */
  packets = 0;
  /** When the last ACK arrives, rounded up. None overtakes another. */
  private lastAckUs = 0;
  private duplicates = 0;
  private gathered = 0;
  /** What it lacks above `expected`. */
  private gaps: Gaps | null = null;

  receive(connection: Connection, packet: number, link: Link): void {
    const { fields } = connection.network.packets;
    const atUs = link.freeAt | 0;
    if (atUs >= this.heldUntilUs) this.releaseHeld(connection);
    const info = fields[packet + Field.Info];
    if (info & Flag.Syn) {
      fields[packet + Field.Info] = info | Flag.Received;
      return this.acknowledge(connection, packet, link);
    }
    const sequence = fields[packet + Field.Sequence];
    const inOrder = sequence === this.expected && sequence === this.highest;
    const isFresh = inOrder || this.placeOutOfOrder(sequence);
    fields[packet + Field.Info] = info | Flag.Received | (isFresh ? Flag.Fresh : 0);
    if (info & Flag.Data) this.count(connection, atUs, fields[packet + Field.SentUs], isFresh);

    let holdUntilUs = 0;
    if (sequence === this.expected) {
      this.expected = inOrder ? ++this.highest : (this.gaps?.takeLowest(this.highest) ?? this.highest);
      this.duplicates = 0;
      this.noteInOrder(connection, atUs);
      if (this.expected >= connection.dataPackets && info & Flag.Data) finishTransfer(connection, atUs);
      // A push is acknowledged as soon as the application has read it.
      else if (inOrder && this.held === 0 && !(info & Flag.Push)) holdUntilUs = this.delayedUntil(connection, atUs);
    } else if (isFresh) holdUntilUs = this.gatheredUntil(connection, atUs);
    else this.quickAcks = Limit.QuickAcks;

    if (holdUntilUs === 0) this.acknowledge(connection, packet, link);
    else this.hold(connection, packet, holdUntilUs);
  }

  onTimer(connection: Connection): void {
    const { nowUs } = connection.network.events;
    if (nowUs < this.wakeUs) return;
    this.wakeUs = Time.Never;
    if (nowUs >= this.heldUntilUs) this.releaseHeld(connection);
    else if (this.held !== 0) this.setTimer(connection);
  }

  touch(): number {
    return this.quickAcks ^ this.gathered;
  }

  forgetHeld(): void {
    this.held = 0;
    this.heldUntilUs = Time.Never;
  }

  /** Whether the packet is new. */
  private placeOutOfOrder(sequence: number): boolean {
    if (sequence < this.highest) {
      return sequence === this.expected || (sequence > this.expected && this.gaps !== null && this.gaps.fill(sequence));
    }
    for (let lacking = Math.max(this.highest, this.expected + 1); lacking < sequence; lacking++) {
      (this.gaps ??= new Gaps()).add(lacking);
    }
    this.highest = sequence + 1;
    return true;
  }

  private count({ group, network, rttUs }: Connection, atUs: number, sentUs: number, isFresh: boolean): void {
    group.delivered++;
    const weight = network.weightAt(atUs);
    this.packets += weight;
    group.measuredPackets += weight;
    group.delaySumUs += weight * (atUs - sentUs + (rttUs >> 1));
    if (isFresh) group.goodPackets += weight;
  }

  /** The delay follows the gaps between packets; after a silence the sender is taken to be in slow start. */
  private noteInOrder({ rttUs, stack }: Connection, atUs: number): void {
    const gapUs = atUs - this.lastInOrderUs;
    this.lastInOrderUs = atUs;
    if (gapUs < this.delayUs) this.delayUs = (this.delayUs >> 1) + Math.max(gapUs, Limit.MinDelayUs >> 1);
    else if (gapUs > rttUs + Math.max(2 * rttUs, stack.minRtoUs)) this.quickAcks = Limit.QuickAcks;
  }

  /** 0 for an ACK that goes at once, as from `gatheredUntil`. */
  private delayedUntil(connection: Connection, atUs: number): number {
    if (this.quickAcks > 0 || !connection.stack.delayedAcks) return 0;
    const longestUs = Math.min(Limit.MaxDelayUs, Math.max(Limit.MinDelayUs, connection.rttUs));
    return kernelTimerUs(atUs, Math.min(this.delayUs, longestUs), connection.tickPhaseUs);
  }

  /** SACK compression. */
  private gatheredUntil({ stack, rttUs }: Connection, atUs: number): number {
    if (this.quickAcks > 0 || stack.recovery !== Recovery.Sack || !stack.delayedAcks) return 0;
    if (this.duplicates++ < Limit.PromptDuplicates || this.gathered++ >= Limit.GatheredAcks) return 0;
    return Math.min(this.heldUntilUs, atUs + 1 + Math.min(Limit.GatherUs, (rttUs / 20) | 0));
  }

  private hold(connection: Connection, packet: number, untilUs: number): void {
    connection.network.packets.fields[packet + Field.Info] |= Flag.Parked;
    this.held = packet;
    this.heldUntilUs = untilUs;
    this.setTimer(connection);
  }

  /** Nobody can tell that the ACK has gone until it arrives, so the timer may wait that long, and mostly is not needed. */
  private setTimer(connection: Connection): void {
    const wakeUs = this.heldUntilUs + (connection.group.acksGoDirect ? connection.rttUs : connection.rttUs >> 1);
    if (wakeUs >= this.wakeUs) return;
    this.wakeUs = wakeUs;
    connection.network.events.schedule(eventFor(Event.AckTimer, connection.number), wakeUs);
  }

  private releaseHeld(connection: Connection): void {
    if (this.gathered === 0) this.delayUs = Math.min(2 * this.delayUs, connection.rttUs + connection.stack.minRtoUs);
    connection.network.packets.fields[this.held + Field.Info] &= ~Flag.Parked;
    this.acknowledge(connection, this.held, null);
  }

  /** Sends a packet's record back as an ACK: as it leaves `link`, or without one, when it has been held long enough. */
  private acknowledge({ network, group, stack, rttUs }: Connection, packet: number, link: Link | null): void {
    const { fields } = network.packets;
    const at = link === null ? this.heldUntilUs : link.freeAt;
    this.forgetHeld();
    this.gathered = 0;
    if (this.quickAcks > 0 && this.highest > 0 && --this.quickAcks === 0) this.delayUs = Limit.MinDelayUs;
    // A packet reaches its first link as it starts on the access link; the time it takes there is made up here.
    const lateUs = fields[packet + Field.Bytes] * stack.accessUsPerByte + network.random.uniform() * stack.jitterUs;
    fields[packet + Field.Acknowledged] = this.expected;
    fields[packet + Field.Bytes] = HeaderBytes.Tcp;
    const direct = group.acksGoDirect;
    let arrives = at + lateUs + (direct ? rttUs : rttUs / 2);
    if (arrives < this.lastAckUs) arrives = this.lastAckUs;
    this.lastAckUs = arrives < Time.Never ? Math.ceil(arrives) | 0 : Time.Never;
    network.events.schedule(direct ? packet + Event.AckArrives : packet, arrives);
  }
}

function finishTransfer({ network, group, stack, openedUs, dataPackets, rttUs }: Connection, atUs: number): void {
  if (network.weightAt(openedUs) === 0) return;
  group.completions.finish(dataPackets, atUs - openedUs + rttUs / 2 + stack.packetBytes * stack.accessUsPerByte);
}
