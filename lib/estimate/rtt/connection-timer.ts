import { TcpFlag, type PacketRecord } from "@/lib/telemetry/flow-record";

/** A proxy or a virtual machine's NAT acknowledges data itself, in less than this share of the true handshake's time. */
const PROXY_SHARE = 0.02;

/** Sequence numbers and timestamps wrap at 2^32. */
const isAfter = (a: number, b: number) => ((a - b) | 0) > 0;

/** One host's packets, timed from the tap to the other host's answer. */
export class Sender {
  bulkBytes = 0;
  /** The least time from one of its packets to the answer: the RTT of the far side of the tap. */
  farSideMs = Infinity;
  /** The least time from its SYN to its next packet: the whole RTT, even if the answers take another route. */
  openingMs = Infinity;
  /** From its SYN to the answer. */
  handshakeMs = Infinity;
  private synAtMs = 0;
  private timingSyn = false;
  private nextSequence = -1;
  private awaitedSequence = 0;
  private sequenceAtMs = 0;
  private lastTimestamp = -1;
  private awaitedTimestamp = 0;
  private timestampAtMs = 0;

  sent(packet: PacketRecord): void {
    const { timeMs, tcpFlags } = packet;
    const syn = (tcpFlags & TcpFlag.syn) !== 0;
    const first = this.nextSequence < 0;
    if (!syn && this.synAtMs > 0 && !(tcpFlags & TcpFlag.rst)) this.openingMs = timeMs - this.synAtMs;
    this.synAtMs = syn && first && !(tcpFlags & TcpFlag.ack) ? timeMs : 0;

    if (syn || packet.payloadBytes > 0) {
      const end = (packet.tcpSequence + packet.payloadBytes + (syn ? 1 : 0)) >>> 0;
      // Karn's rule: after a retransmission, it is unknown which copy an acknowledgement answers.
      if (!first && !isAfter(end, this.nextSequence)) this.sequenceAtMs = 0;
      else {
        this.nextSequence = end;
        // The first segment of a connection already under way may itself be a second copy, as a keep-alive's byte is.
        if (this.sequenceAtMs === 0 && (syn || !first)) {
          this.awaitedSequence = end;
          this.sequenceAtMs = timeMs;
          this.timingSyn = syn;
        }
      }
    }

    if (!packet.hasTcpTimestamps) return;
    // Many packets carry the same value, and an echo may answer the earliest of them.
    const isNew = this.lastTimestamp < 0 ? syn : isAfter(packet.tcpTimestampValue, this.lastTimestamp);
    if (isNew || this.lastTimestamp < 0) this.lastTimestamp = packet.tcpTimestampValue;
    if (isNew && this.timestampAtMs === 0)
      [this.awaitedTimestamp, this.timestampAtMs] = [packet.tcpTimestampValue, timeMs];
  }

  answered(packet: PacketRecord): void {
    if (!(packet.tcpFlags & TcpFlag.ack)) return;
    if (this.sequenceAtMs > 0 && !isAfter(this.awaitedSequence, packet.tcpAcknowledgement)) {
      this.note(packet.timeMs - this.sequenceAtMs);
      if (this.timingSyn) this.handshakeMs = packet.timeMs - this.sequenceAtMs;
      this.sequenceAtMs = 0;
    }
    if (this.timestampAtMs > 0 && packet.hasTcpTimestamps && !isAfter(this.awaitedTimestamp, packet.tcpTimestampEcho)) {
      this.note(packet.timeMs - this.timestampAtMs);
      this.timestampAtMs = 0;
    }
  }

  private note(ms: number): void {
    if (ms >= 0 && ms < this.farSideMs) this.farSideMs = ms;
  }
}

/** Each side's minimum is taken by itself, so the two queues need not be empty at once. Null if nothing was timed. */
export function connectionRtt(a: Sender, b: Sender): { ms: number; oneSided: boolean } | null {
  const handshakeMs = Math.min(a.handshakeMs + b.handshakeMs, a.openingMs, b.openingMs);
  const leastMs = a.farSideMs + b.farSideMs;
  const proxied = handshakeMs < Infinity && leastMs < PROXY_SHARE * handshakeMs;
  const whole = proxied ? handshakeMs : Math.min(leastMs, handshakeMs);
  if (whole < Infinity) return { ms: whole, oneSided: false };
  const part = Math.min(a.farSideMs, b.farSideMs);
  return part < Infinity ? { ms: part, oneSided: true } : null;
}
