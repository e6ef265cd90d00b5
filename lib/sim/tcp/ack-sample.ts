/** What one ACK told its sender. */
export class AckSample {
  /** Packets newly known to have arrived, in order or not. */
  delivered = 0;
  /** Packets newly taken for lost. */
  lost = 0;
  /** Whether the cumulative ACK moved on. */
  advanced = false;
  inFlightBefore = 0;
  /** Of the first and the last packet that it covers; −1 when it may not be used. */
  longestRttUs = -1;
  rttUs = -1;
  /** The last packet that it delivers; its record is free, but not yet reused. */
  newest = 0;
  /** Whether it delivers a first transmission from before the last timeout. */
  deliversOriginal = false;
  /** Whether RACK can go by it. */
  isEvidence = false;
  lostRetransmission = false;
}
