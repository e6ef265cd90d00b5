/**
 * What a bin sums, scaled to the whole traffic. A flow is sure if it gave enough samples to be plainly long, and faint
 * if it gave so few that others like it were missed.
 */
export const Field = {
  bytes: 0,
  packets: 1,
  sureMs: 2,
  sureBytes: 3,
  faintMs: 4,
  faintBytes: 5,
  /** The integral of Σrate², in bytes²/ms, over flows with three samples or more. */
  squares: 6,
  /** The same for flows with two, still to be divided by their mean duration. */
  pairSquares: 7,
  /** Flow time weighted by each flow's relative variance. */
  varianceMs: 8,
} as const;
export const FIELDS = 9;

/** Sums by time bin. Bins exist only where something fell, so a stray date costs one bin. */
export class Timeline {
  /** Nothing before this is kept. */
  floorMs = -Infinity;
  private offsets = new Map<number, number>();
  /** The bins last looked up, an even and an odd one, and their offsets: most records fall in this minute or the last. */
  private readonly recent = [NaN, NaN, 0, 0];
  private sums = new Float64Array(4 * FIELDS);

  /** Past `maxBins`, the bins double in width. */
  constructor(
    public binMs: number,
    private readonly maxBins = Infinity,
  ) {}

  /** Spreads `portion` of `values`, the fields from `firstField` on, evenly over an interval. */
  spread(startMs: number, endMs: number, firstField: number, values: Float64Array, portion = 1): void {
    while (this.offsets.size > this.maxBins || endMs - startMs > this.binMs * this.maxBins) this.coarsen();
    if (endMs < this.floorMs) return;
    const { binMs } = this;
    const lastBin = Math.floor(endMs / binMs);
    for (let bin = Math.floor(Math.max(startMs, this.floorMs) / binMs); bin <= lastBin; bin++) {
      const overlapMs = Math.min(endMs, (bin + 1) * binMs) - Math.max(startMs, bin * binMs);
      const share = endMs > startMs ? (portion * overlapMs) / (endMs - startMs) : portion;
      if (share <= 0) continue;
      const offset = this.recentOffsetOf(bin) + firstField;
      const { sums } = this;
      for (let field = 0; field < values.length; field++) sums[offset + field] += share * values[field];
    }
  }

  /** In time order. The sums are a view, good until the next change. */
  bins(): { startMs: number; sums: Float64Array }[] {
    return [...this.offsets]
      .sort(([a], [b]) => a - b)
      .map(([bin, offset]) => ({ startMs: bin * this.binMs, sums: this.sums.subarray(offset, offset + FIELDS) }));
  }

  copy(): Timeline {
    const copy = new Timeline(this.binMs, this.maxBins);
    copy.floorMs = this.floorMs;
    copy.offsets = new Map(this.offsets);
    copy.sums = this.sums.slice();
    return copy;
  }

  dropBefore(floorMs: number): void {
    if (floorMs <= this.floorMs) return;
    this.floorMs = floorMs;
    this.rebuild((bin) => (bin * this.binMs >= floorMs ? bin : null));
  }

  private coarsen(): void {
    this.rebuild((bin) => Math.floor(bin / 2));
    this.binMs *= 2;
  }

  private rebuild(renumber: (bin: number) => number | null): void {
    const { offsets, sums } = this;
    this.offsets = new Map();
    this.recent.fill(NaN);
    this.sums = new Float64Array((offsets.size + 2) * FIELDS);
    for (const [bin, from] of offsets) {
      const target = renumber(bin);
      if (target === null) continue;
      const to = this.offsetOf(target);
      for (let field = 0; field < FIELDS; field++) this.sums[to + field] += sums[from + field];
    }
  }

  private recentOffsetOf(bin: number): number {
    const { recent } = this;
    const parity = bin & 1;
    if (recent[parity] !== bin) {
      recent[parity] = bin;
      recent[2 + parity] = this.offsetOf(bin);
    }
    return recent[2 + parity];
  }

  private offsetOf(bin: number): number {
    const known = this.offsets.get(bin);
    if (known !== undefined) return known;
    const offset = this.offsets.size * FIELDS;
    if (offset >= this.sums.length) {
      const larger = new Float64Array(2 * this.sums.length);
      larger.set(this.sums);
      this.sums = larger;
    }
    this.offsets.set(bin, offset);
    return offset;
  }
}
