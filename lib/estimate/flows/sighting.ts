/** One record of bulk data. The same object is filled for each. */
export class Sighting {
  key = 0;
  startMs = 0;
  /** Earlier than `startMs` if the exporter repeats the flow's first start. */
  statedStartMs = 0;
  endMs = 0;
  receivedMs = 0;
  samples = 0;
  /** Scaled by the sampling rate. */
  bytes = 0;
  /** How long after this record the flow's next one may be held back by the exporter. */
  holdMs = 0;
  /** The connection was seen to end, so no record continues this one. */
  ended = false;
}
