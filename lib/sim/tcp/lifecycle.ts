// Opening and closing a connection.
import { Field, Flag, HeaderBytes } from "../engine/packets";
import { Packets, State, Timer, type Connection } from "./connection";
import { Tick } from "./kernel-timer";
import { disown, emit } from "./output";
import { Recovery } from "./stack";
import { firstRtt, setTimer } from "./timers";

/** The coarsest step of the kernel's timer wheel that a sender meets. */
const WHEEL_STEP_US = 64 * Tick.Us;

export function open(connection: Connection, flow: number, packets: number): void {
  const { network, group } = connection;
  connection.number = network.addConnection(connection);
  connection.flow = flow % group.flowPackets.length;
  connection.flowKey = group.flowKey(flow);
  connection.total = connection.dataPackets = packets | 0;
  connection.openedUs = network.events.nowUs;
  connection.tickPhaseUs = network.random.below(WHEEL_STEP_US) | 0;
  if (packets !== Packets.Endless && network.weightAt(connection.openedUs) === 1) group.completions.open();
  sendSyn(connection);
  setTimer(connection, Timer.Retransmit, connection.rtoUs);
}

export function sendSyn(connection: Connection): void {
  emit(connection, Flag.Syn, 0, HeaderBytes.Syn);
}

/** The papers' one-way senders have no packet for this. */
function sendBareAck(connection: Connection): void {
  if (connection.stack.recovery === Recovery.Sack) emit(connection, Flag.Bare, 0, HeaderBytes.Tcp);
}

export function establish(connection: Connection, synAck: number): void {
  const { packets, events } = connection.network;
  firstRtt(connection, Math.max(1, events.nowUs - packets.fields[synAck + Field.SentUs]));
  packets.fields[synAck + Field.Info] |= Flag.Parked;
  disown(connection);
  connection.state = State.Open;
  connection.timer = Timer.None;
  // RFC 5681 §3.1 asks for one packet after a lost SYN; Linux waits for a second.
  connection.window = connection.timeoutsInARow > 1 ? 1 : connection.stack.initialWindow;
  connection.timeoutsInARow = 0;
  // The application writes and closes at once. The FIN joins the last data only if that is still waiting.
  if (connection.stack.recovery === Recovery.Sack && connection.total <= connection.window) connection.total++;
  connection.control.onOpen(connection);
  sendBareAck(connection);
}

/** The bare ACK answers the receiver's FIN. */
export function close(connection: Connection): void {
  sendBareAck(connection);
  abort(connection);
  connection.onClose?.();
}

export function abort(connection: Connection): void {
  disown(connection);
  connection.group.flowPackets[connection.flow] += connection.receiver.packets;
  connection.network.removeConnection(connection.number);
}
