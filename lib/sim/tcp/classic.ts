// Senders without SACK, as the papers simulated them: Tahoe, and NewReno's fast recovery (RFC 6582).
import { Field, Flag } from "../engine/packets";
import { State, Timer, type Connection } from "./connection";
import { mustWait, sendBurst } from "./output";
import { Recovery } from "./stack";
import { sampleRtt, setRetransmitTimer } from "./timers";

const DUPLICATE_THRESHOLD = 3;

export function sendClassic(connection: Connection): void {
  const window = Math.min(connection.window + connection.inflation, connection.stack.maxWindow);
  while (connection.cursor < connection.total && connection.cursor - connection.unacknowledged < window) {
    connection.inFlight = connection.cursor - connection.unacknowledged;
    if (mustWait(connection)) break;
    sendBurst(connection, connection.cursor, 1, connection.cursor < connection.next ? Flag.Retransmission : 0);
    connection.next = Math.max(connection.next, ++connection.cursor);
    if (connection.timer === Timer.None) setRetransmitTimer(connection);
  }
}

export function onClassicAck(connection: Connection, ack: number): void {
  const { packets, events } = connection.network;
  const { fields } = packets;
  const newlyAcknowledged = fields[ack + Field.Acknowledged] - connection.unacknowledged;
  const rttUs = events.nowUs - fields[ack + Field.SentUs];
  for (let packet = 0; packet !== ack; packets.release(packet)) {
    packet = connection.oldestSent;
    connection.oldestSent = fields[packet + Field.Next];
  }
  if (newlyAcknowledged > 0) onProgress(connection, newlyAcknowledged, rttUs);
  else if (connection.unacknowledged < connection.next) onDuplicate(connection);
  sendClassic(connection);
}

function onProgress(connection: Connection, packets: number, rttUs: number): void {
  connection.unacknowledged += packets;
  connection.cursor = Math.max(connection.cursor, connection.unacknowledged);
  connection.duplicateAcks = connection.timeoutsInARow = 0;
  sampleRtt(connection, rttUs);
  if (connection.state === State.Recovery) return onProgressInRecovery(connection, packets);
  const { sample } = connection.network;
  // The window grows by the ACK, however much it covers.
  sample.delivered = 1;
  sample.advanced = true;
  sample.rttUs = rttUs;
  connection.windowLimited = true;
  connection.control.onAck(connection, sample);
  setRetransmitTimer(connection);
}

function onProgressInRecovery(connection: Connection, packets: number): void {
  if (connection.unacknowledged >= connection.recoveryEnd) {
    connection.state = State.Open;
    connection.inflation = 0;
    // Slow start takes it back to the threshold, without the burst that a jump would send.
    connection.window = Math.min(connection.window, Math.max(1, connection.next - connection.unacknowledged) + 1);
    return setRetransmitTimer(connection);
  }
  connection.inflation += 1 - packets;
  sendBurst(connection, connection.unacknowledged, 1, Flag.Retransmission);
  // Only the first partial ACK restarts the timer: with many gaps, a timeout is quicker than one gap each RTT.
  if (connection.deliveredInRecovery === 0) setRetransmitTimer(connection);
  connection.deliveredInRecovery += packets;
}

function onDuplicate(connection: Connection): void {
  if (connection.state === State.Recovery) {
    connection.inflation++;
    return;
  }
  // Going back resends packets that the receiver has, and their duplicate ACKs are no sign of a new loss.
  const isEcho = connection.recoveryEnd > 0 && connection.unacknowledged <= connection.recoveryEnd;
  if (++connection.duplicateAcks !== DUPLICATE_THRESHOLD || (isEcho && connection.state === State.Loss)) return;
  connection.slowStartThreshold = connection.control.thresholdAfterLoss(connection);
  if (connection.stack.recovery === Recovery.Tahoe) goBack(connection);
  else {
    connection.state = State.Recovery;
    connection.recoveryEnd = connection.next;
    connection.window = connection.slowStartThreshold;
    connection.windowCredit = connection.deliveredInRecovery = 0;
    connection.inflation = DUPLICATE_THRESHOLD;
    sendBurst(connection, connection.unacknowledged, 1, Flag.Retransmission);
  }
  setRetransmitTimer(connection);
}

function goBack(connection: Connection): void {
  connection.state = State.Loss;
  connection.recoveryEnd = connection.next;
  connection.cursor = connection.unacknowledged;
  connection.window = 1;
  connection.windowCredit = connection.inflation = connection.duplicateAcks = 0;
}

export function onClassicTimeout(connection: Connection): void {
  if (connection.timeoutsInARow === 0) connection.slowStartThreshold = Math.max(2, connection.window >> 1);
  goBack(connection);
  sendClassic(connection);
}
