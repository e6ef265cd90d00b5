// Puts packets on the access link, and keeps to the pacing rate.
import { Event, eventFor } from "../engine/event-kinds";
import { Field, Flag, HeaderBytes } from "../engine/packets";
import type { Connection } from "./connection";

/** Linux does not pace a connection's first packets. */
const UNPACED_PACKETS = 10;

/** Sends one packet. All but a bare ACK join the list of transmissions. */
export function emit(connection: Connection, flags: number, sequence: number, bytes: number): number {
  const { network, group } = connection;
  const { events, packets } = network;
  const packet = packets.take();
  const { fields } = packets;
  fields[packet + Field.Info] = group.info | flags;
  fields[packet + Field.Owner] = flags & Flag.Bare ? 0 : connection.number;
  fields[packet + Field.Next] = 0;
  fields[packet + Field.Sequence] = sequence;
  fields[packet + Field.SentUs] = events.nowUs;
  fields[packet + Field.Bytes] = bytes;
  fields[packet + Field.FlowKey] = connection.flowKey;
  if (!(flags & Flag.Bare)) {
    if (connection.oldestSent === 0) connection.oldestSent = packet;
    else fields[connection.newestSent + Field.Next] = packet;
    connection.newestSent = packet;
  }
  const busyUntil = connection.accessFreeAt;
  if (busyUntil > events.now) {
    connection.accessFreeAt = busyUntil + bytes * connection.stack.accessUsPerByte;
    if (busyUntil <= network.period.endUs) events.schedule(packet, busyUntil);
  } else {
    connection.accessFreeAt = events.now + bytes * connection.stack.accessUsPerByte;
    group.hops[0].offer(packet, group);
  }
  return packet;
}

/** Sends packets back to back. Linux marks the last of several as a push. */
export function sendBurst(connection: Connection, first: number, count: number, flags: number): void {
  const { stack, control } = connection;
  if (connection.inFlight === 0) control.onRestart?.(connection);
  for (let index = 0; index < count; index++) {
    const push = index > 0 && index === count - 1 ? Flag.Push : 0;
    const isData = first + index < connection.dataPackets;
    if (isData) connection.group.sent++;
    const kind = isData ? Flag.Data | push : Flag.Push;
    const packet = emit(connection, kind | flags, first + index, isData ? stack.packetBytes : HeaderBytes.Tcp);
    if (stack.samplesRate) control.onSend?.(connection, packet);
  }
  connection.inFlight += count;
  connection.sentInRecovery += count;
  connection.lastSendUs = connection.network.events.nowUs;
  if (stack.paced) spacePast(connection, count, Math.max(connection.next, first + count));
}

/** A sender that is late catches up, by at most half the gap. */
function spacePast(connection: Connection, count: number, sentSoFar: number): void {
  const { now } = connection.network.events;
  const gapUs = sentSoFar < UNPACED_PACKETS ? 0 : count * connection.pacingGapUs;
  const from = Math.max(now, connection.paceAt);
  connection.paceAt = from + gapUs - Math.min(gapUs / 2, from - connection.paceAt);
}

/** Whether the sender must wait: for its pacing timer, which this sets, or for an ACK. */
export function mustWait(connection: Connection): boolean {
  const { events, period } = connection.network;
  // An access link loses nothing; it holds its sender back once it has an RTT of packets waiting.
  if (connection.accessFreeAt - events.now > connection.rttUs && connection.inFlight > 1) return true;
  if (!connection.stack.paced || connection.paceAt <= events.now) return false;
  if (!connection.pacingTimerSet && connection.paceAt <= period.endUs) {
    connection.pacingTimerSet = true;
    events.schedule(eventFor(Event.PacingTimer, connection.number), connection.paceAt);
  }
  return true;
}

/** Stops waiting for every transmission. Those still in the network carry on, and are answered by nobody. */
export function disown(connection: Connection): void {
  const { packets } = connection.network;
  const { fields } = packets;
  for (let list = 0; list < 2; list++) {
    for (let packet = list === 0 ? connection.oldestSent : connection.oldestSuspect; packet !== 0;) {
      const following = fields[packet + Field.Next];
      if (fields[packet + Field.Info] & Flag.Parked) packets.release(packet);
      else fields[packet + Field.Owner] = 0;
      packet = following;
    }
  }
  connection.oldestSent = connection.oldestSuspect = connection.inFlight = connection.toResend = 0;
  connection.receiver.forgetHeld();
}
