import { doubled, REAL_ZERO } from "../../engine/arrays";
import type { AckSample } from "../ack-sample";
import type { Connection } from "../connection";
import { Field } from "../../engine/packets";

/** Offsets in `packets.rateNotes`: the sampler's state when a packet was sent. */
const enum Note {
  Delivered = 0,
  DeliveredUs = 1,
  FlightStartUs = 2,
  IsLimited = 3,
}

/** Delivery rate estimation (Cheng et al., draft-cheng-iccrg-delivery-rate-estimation). */
export class DeliveryRate {
  // The last ACK's sample.
  packetsPerUs = REAL_ZERO;
  /** `delivered` when the packet that it covers was sent. */
  deliveredBefore = 0;
  /** Whether the sender was holding back, so that the sample may be below what the path can do. */
  isLimited = false;

  deliveredUs = 0;
  private flightStartUs = 0;
  /** Samples are limited until more than this is delivered; −1 when they are not. */
  private limitedUntil = 0;

  get isHoldingBack(): boolean {
    return this.limitedUntil >= 0;
  }

  holdBack(connection: Connection): void {
    this.limitedUntil = connection.delivered + connection.inFlight;
  }

  onSend(connection: Connection, packet: number): void {
    const { packets, events } = connection.network;
    if (connection.next === connection.unacknowledged) this.flightStartUs = this.deliveredUs = events.nowUs;
    const note = packet >> 1;
    while (note >= packets.rateNotes.length) packets.rateNotes = doubled(packets.rateNotes);
    const { rateNotes } = packets;
    rateNotes[note + Note.Delivered] = connection.delivered;
    rateNotes[note + Note.DeliveredUs] = this.deliveredUs;
    rateNotes[note + Note.FlightStartUs] = this.flightStartUs;
    rateNotes[note + Note.IsLimited] = this.limitedUntil >= 0 ? 1 : 0;
  }

  /** Whether the ACK gives a sample. */
  onAck(connection: Connection, sample: AckSample): boolean {
    if (sample.delivered === 0) return false;
    const { packets, events } = connection.network;
    const { rateNotes } = packets;
    const note = sample.newest >> 1;
    if (connection.delivered > this.limitedUntil) this.limitedUntil = -1;
    this.deliveredUs = events.nowUs;
    this.flightStartUs = packets.fields[sample.newest + Field.SentUs];
    this.deliveredBefore = rateNotes[note + Note.Delivered];
    this.isLimited = rateNotes[note + Note.IsLimited] === 1;
    // The longer of the two, since ACKs that bunch up would overstate the rate.
    const spanUs = Math.max(
      this.flightStartUs - rateNotes[note + Note.FlightStartUs],
      this.deliveredUs - rateNotes[note + Note.DeliveredUs],
    );
    if (spanUs < connection.minRttUs) return false;
    this.packetsPerUs = (connection.delivered - this.deliveredBefore) / spanUs;
    return true;
  }
}
