// What a sender with SACK knows of its transmissions, and RACK's verdicts on them (RFC 8985).
//
// No path reorders, so an ACK for one transmission settles every earlier one: it arrived, or it never will. Reading
// the `Received` flag of those is the same as reading SACK blocks.
import { Field, Flag } from "../engine/packets";
import type { AckSample } from "./ack-sample";
import { State, type Connection } from "./connection";

const enum Rack {
  /** With this many packets received above a gap, there is no waiting to see if it was only reordering. */
  DuplicateThreshold = 3,
}

/** Settles the transmissions up to and including `ack`, and fills in the sample. */
export function readAck(connection: Connection, ack: number, sample: AckSample): void {
  const { packets, events } = connection.network;
  const { fields } = packets;
  const acknowledged = fields[ack + Field.Acknowledged];
  const advanced = acknowledged > connection.unacknowledged;
  let delivered = 0;
  let longestRttUs = -1;
  let rttUs = -1;
  sample.advanced = advanced;
  sample.inFlightBefore = connection.inFlight;
  sample.lost = 0;
  sample.deliversOriginal = sample.isEvidence = sample.lostRetransmission = false;
  connection.unacknowledged = acknowledged;
  for (let packet = 0; packet !== ack;) {
    packet = connection.oldestSent;
    connection.oldestSent = fields[packet + Field.Next];
    const info = fields[packet + Field.Info];
    if (!(info & (Flag.Received | Flag.WrittenOff))) {
      suspect(connection, packet);
      continue;
    }
    if (!(info & Flag.WrittenOff)) connection.inFlight--;
    if (info & Flag.Fresh) {
      const elapsedUs = events.nowUs - fields[packet + Field.SentUs];
      delivered++;
      sample.newest = packet;
      // Timestamps time a retransmission too, but only one that moves the cumulative ACK.
      if (advanced || !(info & Flag.Retransmission)) {
        if (longestRttUs < 0) longestRttUs = elapsedUs;
        rttUs = elapsedUs;
      }
      if (connection.state !== State.Open || connection.oldestSuspect !== 0)
        noteLateDelivery(connection, packet, sample);
    }
    packets.release(packet);
  }
  connection.delivered += delivered;
  sample.delivered = delivered;
  sample.longestRttUs = longestRttUs;
  sample.rttUs = rttUs;
  while (connection.toResend > 0 && connection.lostPackets.lowest() < acknowledged) takeLost(connection);
}

function noteLateDelivery(connection: Connection, packet: number, sample: AckSample): void {
  const { packets, events } = connection.network;
  const info = packets.fields[packet + Field.Info];
  const sequence = packets.fields[packet + Field.Sequence];
  const elapsedUs = events.nowUs - packets.fields[packet + Field.SentUs];
  // An ACK that is quicker than any before might be for an earlier copy. A young connection, whose few RTTs all met a
  // queue, so often misses what its probe shows, and waits for the timeout.
  if (!(info & Flag.Retransmission) || elapsedUs >= connection.minRttUs) {
    sample.isEvidence = true;
    connection.rackRttUs = elapsedUs;
  }
  if (!(info & Flag.Retransmission) && sequence < connection.recoveryEnd) sample.deliversOriginal = true;
  if (info & Flag.WrittenOff) cancelResend(connection, sequence);
}

function suspect(connection: Connection, packet: number): void {
  const { fields } = connection.network.packets;
  fields[packet + Field.Next] = 0;
  if (connection.oldestSuspect === 0) connection.oldestSuspect = packet;
  else fields[connection.newestSuspect + Field.Next] = packet;
  connection.newestSuspect = packet;
}

/** Takes for lost the suspects that have had their time. Returns how much longer the last of the others has, or 0. */
export function judgeSuspects(connection: Connection, sample: AckSample): number {
  const { packets, events } = connection.network;
  const { fields } = packets;
  const isSure =
    connection.state !== State.Open || connection.delivered - connection.unacknowledged >= Rack.DuplicateThreshold;
  const patienceUs = Math.min(connection.minRttUs >> 2, connection.smoothedRtt8 >> 3);
  const latestLostUs = isSure ? events.nowUs : events.nowUs - connection.rackRttUs - patienceUs;
  while (connection.oldestSuspect !== 0) {
    const packet = connection.oldestSuspect;
    if (fields[packet + Field.SentUs] > latestLostUs) {
      return fields[connection.newestSuspect + Field.SentUs] - latestLostUs;
    }
    connection.oldestSuspect = fields[packet + Field.Next];
    if (writeOff(connection, packet)) {
      sample.lost++;
      if (fields[packet + Field.Info] & Flag.Retransmission) sample.lostRetransmission = true;
    }
    packets.release(packet);
  }
  return 0;
}

/** Whether its data is still wanted, and so will be sent again. */
function writeOff(connection: Connection, packet: number): boolean {
  const { fields } = connection.network.packets;
  const sequence = fields[packet + Field.Sequence];
  fields[packet + Field.Info] |= Flag.WrittenOff;
  connection.inFlight--;
  if (sequence < connection.unacknowledged) return false;
  connection.lostPackets.add(sequence, connection.toResend++);
  connection.lost++;
  return true;
}

/** After a timeout: all but what was sent within the last RTT. The first unacknowledged packet in any case. */
export function writeOffOverdue(connection: Connection): void {
  const { packets, events, sample } = connection.network;
  const { fields } = packets;
  judgeSuspects(connection, sample);
  for (let packet = connection.oldestSent; packet !== 0; packet = fields[packet + Field.Next]) {
    const isOverdue =
      events.nowUs - fields[packet + Field.SentUs] >= connection.smoothedRtt8 >> 3 ||
      fields[packet + Field.Sequence] === connection.unacknowledged;
    if (isOverdue && !(fields[packet + Field.Info] & Flag.WrittenOff)) writeOff(connection, packet);
  }
}

/** After a needless timeout: what has not been sent again is in flight after all. */
export function reinstate(connection: Connection): void {
  const { fields } = connection.network.packets;
  for (let packet = connection.oldestSent; packet !== 0; packet = fields[packet + Field.Next]) {
    if (fields[packet + Field.Info] & Flag.WrittenOff && cancelResend(connection, fields[packet + Field.Sequence])) {
      fields[packet + Field.Info] &= ~Flag.WrittenOff;
      connection.inFlight++;
    }
  }
}

export function takeLost(connection: Connection): number {
  const sequence = connection.lostPackets.lowest();
  connection.lostPackets.removeAt(0, connection.toResend--);
  return sequence;
}

function cancelResend(connection: Connection, sequence: number): boolean {
  const place = connection.lostPackets.find(sequence, connection.toResend);
  if (place >= 0) connection.lostPackets.removeAt(place, connection.toResend--);
  return place >= 0;
}
