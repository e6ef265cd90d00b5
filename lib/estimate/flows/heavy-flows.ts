/** A flow must lead by this many samples, so that chance does not make it heavy. */
const MIN_LEAD = 16;

/**
 * Spots the flows that carry a large share of a link, by a majority vote (Boyer and Moore) in each of a few buckets.
 * A hash sample would usually miss a lone elephant, and the effective count would be far too high.
 */
export class HeavyFlows {
  private readonly keys: Int32Array;
  private readonly leads: Float32Array;
  /** Where flows that were once heavy may be, so that the rest need no lookup in the far larger flow table. */
  private readonly marks: Uint8Array;
  private total = 0;

  /** `buckets` is a power of two. */
  constructor(private readonly buckets: number) {
    this.keys = new Int32Array(buckets);
    this.leads = new Float32Array(buckets);
    this.marks = new Uint8Array(4 * buckets);
  }

  mark(key: number): void {
    this.marks[key & (this.marks.length - 1)] = 1;
  }

  isMarked(key: number): boolean {
    return this.marks[key & (this.marks.length - 1)] === 1;
  }

  /** Counts a record, and says whether its flow is now heavy. */
  vote(key: number, samples: number): boolean {
    const bucket = key & (this.buckets - 1);
    const lead = this.leads[bucket] + (this.keys[bucket] === key ? samples : -samples);
    if (lead < 0) this.keys[bucket] = key;
    this.leads[bucket] = Math.abs(lead);
    this.total += samples;
    return this.keys[bucket] === key && this.leads[bucket] >= Math.max(MIN_LEAD, this.total / this.buckets);
  }

  /** Lets the past fade, so that a new elephant is noticed, and clears the marks. */
  halve(): void {
    this.marks.fill(0);
    this.total /= 2;
    for (let bucket = 0; bucket < this.buckets; bucket++) this.leads[bucket] /= 2;
  }
}
