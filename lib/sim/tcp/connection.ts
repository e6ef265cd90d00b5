// A sender's state. The functions that work on it are in the files beside this one, one mechanism to a file.
//
// Windows and sequence numbers count packets, and times are whole µs, so that V8 keeps each field inside the object.
// A fraction stored in such a field would move it to the heap for every connection: hence the `| 0` after divisions.
// Fields that every ACK touches come first, to share cache lines.
import { REAL_ZERO } from "../engine/arrays";
import { Time } from "../engine/event-kinds";
import type { Network } from "../engine/network";
import type { Group } from "../traffic/group";
import type { Control } from "./control/control";
import { LostPackets } from "./lost-packets";
import { Receiver } from "./receiver";
import type { Stack } from "./stack";

export const enum State {
  Open,
  Recovery,
  /** After a timeout. */
  Loss,
  Connecting,
}

export const enum Timer {
  None,
  Retransmit,
  TailProbe,
  Reordering,
}

export const enum Packets {
  Endless = 0x7fffffff,
}

export class Connection {
  readonly control: Control;
  readonly receiver = new Receiver();
  number = 0;
  flowKey = 0;
  state = State.Connecting;

  window = 1;
  slowStartThreshold: number = Packets.Endless;
  /** ACKed packets towards the window's next step. */
  windowCredit = 0;
  /** The first packet not yet acknowledged, the first never sent, and the transfer's size. */
  unacknowledged = 0;
  next = 0;
  dataPackets = 0;
  /** One more, if the FIN goes in a packet of its own. */
  total = 0;
  /** Transmissions that are thought to be in the network. */
  inFlight = 0;
  /** Packets known to have arrived, in order or not. */
  delivered = 0;
  /** The list of transmissions that no ACK has covered, in the order they were sent. */
  oldestSent = 0;
  newestSent = 0;
  /** The list of those that a later one overtook, and that RACK is giving time to arrive. */
  oldestSuspect = 0;
  /** Packets in `lostPackets`. */
  toResend = 0;

  /** RFC 6298 as Linux scales it: eight times the mean, four times the deviations. */
  smoothedRtt8 = 0;
  deviation4 = 0;
  peakDeviation4 = 0;
  variation4 = 0;
  variationRoundEnd = 0;
  minRttUs: number = Time.Never;
  rtoUs = 1_000_000;

  timer = Timer.None;
  timerSetUs = 0;
  timerSpanUs = 0;
  /** When the earliest timer event comes, which may be before the timer is due. */
  wakeUs: number = Time.Never;

  /** The most packets that segmentation offload sends in one go. */
  burst = 1;
  lastSendUs = 0;
  /** A window that was not filled in the last round does not grow. */
  windowLimited = false;
  mostOutstanding = 0;
  usageRoundEnd = 0;
  /** `next` when a tail loss probe went, until that is acknowledged; else 0. */
  probeEnd = 0;
  accessFreeAt = REAL_ZERO;

  pacingGapUs = REAL_ZERO;
  paceAt = REAL_ZERO;
  pacingTimerSet = false;

  readonly lostPackets = new LostPackets();
  newestSuspect = 0;
  /** Transmissions ever taken for lost. */
  lost = 0;
  /** The RTT of the last transmission that was delivered. */
  rackRttUs = 0;
  /** Recovery ends when this is acknowledged. */
  recoveryEnd = 0;
  windowBeforeLoss = 0;
  thresholdBeforeLoss = 0;
  deliveredInRecovery = 0;
  sentInRecovery = 0;
  /** Which packet was last resent while it was the first unacknowledged, and when. */
  resentHead = -1;
  resentHeadUs = 0;
  timeoutsInARow = 0;
  /** F-RTO, RFC 5682: the last timeout may yet prove needless. */
  doubtsTimeout = false;

  /** Senders without SACK: the next packet to send, which a timeout moves back, and fast recovery's counts. */
  cursor = 0;
  duplicateAcks = 0;
  inflation = 0;

  flow = 0;
  openedUs = 0;
  /** Where in the kernel's tick this host's clock is. */
  tickPhaseUs = 0;
  onClose: (() => void) | null = null;

  constructor(
    readonly network: Network,
    readonly group: Group,
    readonly stack: Stack,
    /** Propagation only. */
    readonly rttUs: number,
  ) {
    this.control = stack.createControl();
  }

  /** Reads a field from each cache line that an ACK needs. See engine/prefetch.ts. */
  touch(): number {
    return this.state ^ this.inFlight ^ this.deviation4 ^ this.timerSetUs ^ this.usageRoundEnd ^ this.sentInRecovery;
  }

  touchParts(fields: Int32Array): number {
    return (
      this.receiver.touch() ^
      this.control.touch() ^
      fields[this.oldestSent] ^
      fields[this.newestSent] ^
      this.accessFreeAt
    );
  }
}
