// Senders without SACK, as the papers simulated them: Tahoe, and NewReno's fast recovery (RFC 6582).
import { clock } from "../engine/clock";
import { Flag, Packet } from "../engine/packets";
import { Recovery } from "../protocol";
import { sample } from "./ack-sample";
import { Connection, State, Timer } from "./connection";
import * as control from "./control/dispatch";
import { mustWait, sendBurst } from "./output";
import { sampleRtt, setRetransmitTimer } from "./timers";

const DUPLICATE_THRESHOLD = 3;

export function sendClassic(connection: Connection): void {
  const window = min(connection.window + connection.inflation, connection.stack.maxWindow);
  while (connection.cursor < connection.total && connection.cursor - connection.unacknowledged < window) {
    connection.inFlight = connection.cursor - connection.unacknowledged;
    if (mustWait(connection)) break;
    sendBurst(connection, connection.cursor, 1, connection.cursor < connection.next ? Flag.Retransmission : 0);
    connection.next = max(connection.next, ++connection.cursor);
    if (connection.timer === Timer.None) setRetransmitTimer(connection);
  }
}

export function onClassicAck(connection: Connection, ack: Packet): void {
  const newlyAcknowledged = ack.acknowledged - connection.unacknowledged;
  const rttUs = clock.nowUs - ack.sentUs;
  for (let isLast = false; !isLast;) {
    const packet = connection.oldestSent as Packet;
    isLast = packet === ack;
    connection.oldestSent = packet.next;
    packet.release();
  }
  if (newlyAcknowledged > 0) onProgress(connection, newlyAcknowledged, rttUs);
  else if (connection.unacknowledged < connection.next) onDuplicate(connection);
  sendClassic(connection);
}

function onProgress(connection: Connection, packets: i32, rttUs: i32): void {
  connection.unacknowledged += packets;
  connection.cursor = max(connection.cursor, connection.unacknowledged);
  connection.duplicateAcks = connection.timeoutsInARow = 0;
  sampleRtt(connection, rttUs);
  if (connection.state === State.Recovery) return onProgressInRecovery(connection, packets);
  // The window grows by the ACK, however much it covers.
  sample.delivered = 1;
  sample.advanced = true;
  sample.rttUs = rttUs;
  connection.windowLimited = true;
  control.onAck(connection);
  setRetransmitTimer(connection);
}

function onProgressInRecovery(connection: Connection, packets: i32): void {
  if (connection.unacknowledged >= connection.recoveryEnd) {
    connection.state = State.Open;
    connection.inflation = 0;
    // Slow start takes it back to the threshold, without the burst that a jump would send.
    connection.window = min(connection.window, max(1, connection.next - connection.unacknowledged) + 1);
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
  connection.slowStartThreshold = control.thresholdAfterLoss(connection);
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
  if (connection.timeoutsInARow === 0) connection.slowStartThreshold = max(2, connection.window >> 1);
  goBack(connection);
  sendClassic(connection);
}
