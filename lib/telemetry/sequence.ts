/** A jump beyond this many datagrams is a restart or a different counter, not loss. */
const MAX_GAP = 100_000;
const MAX_REORDERING = 64;

/** Counts the datagrams that one stream's sequence numbers skip. */
export class SequenceTracker {
  private last = -1;
  private lastRecords = 0;
  private outstanding = 0;

  /** For NetFlow v9 and sFlow, which number datagrams. Returns -1 for one that had been counted as missed. */
  missedByDatagram(sequence: number, records: number): number {
    const step = (sequence - this.last) | 0;
    // Some exporters number records all the same.
    const countsRecords = step > 1 && (step === this.lastRecords || step === records);
    return this.advance(sequence, records, countsRecords ? 0 : step - 1, -step);
  }

  /** For NetFlow v5 and IPFIX, which number records. `records` is -1 if some could not be counted. */
  missedByRecord(sequence: number, records: number): number {
    const step = (sequence - this.last) | 0;
    // The standard leaves a datagram's own records out of its number; softflowd counts them in.
    const size = Math.max(records, this.lastRecords, 1);
    const unknown = records < 0 || this.lastRecords < 0;
    const missed = unknown || step <= size ? 0 : Math.max(1, Math.round(step / size) - 1);
    return this.advance(sequence, records, missed, -step / size);
  }

  private advance(sequence: number, records: number, missed: number, behind: number): number {
    const first = this.last < 0;
    if (!first && behind > 0 && behind <= MAX_REORDERING && this.outstanding > 0) {
      this.outstanding--;
      return -1;
    }
    this.last = sequence;
    this.lastRecords = records;
    if (first || missed <= 0 || missed > MAX_GAP) return 0;
    this.outstanding = Math.min(missed, MAX_REORDERING);
    return missed;
  }
}
