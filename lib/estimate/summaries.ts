/** A figure with the range that should hold the truth nine times in ten. */
export interface Estimate {
  estimate: number;
  low: number;
  high: number;
}

/** What one link's interface counters (SNMP or sFlow) said about one period. A period with no summary is a gap. */
export interface CounterSummary {
  startMs: number;
  /** How much of the period the counters cover. */
  coveredMs: number;
  bitsPerSecond: number | null;
  packetsPerSecond: number | null;
  discardsPerSecond: number | null;
  queueDepthBytes: number | null;
}

/** What flow export said about one link in one period. A period with no summary is a gap. */
export interface FlowSummary {
  startMs: number;
  coveredMs: number;
  /** Scaled by the sampling rate; null while that is unknown. */
  bitsPerSecond: number | null;
  /** The mean concurrent count; null where the data cannot tell. */
  longFlows: Estimate | null;
  /** (Σrate)²/Σrate² over the long flows. */
  effectiveFlows: number | null;
  longByteShare: number | null;
  meanPacketBytes: number | null;
  /** Measured propagation RTT. */
  rttMs: number | null;
  /** Collection was incomplete: records were shed, dropped or are still due. */
  partial: boolean;
}
