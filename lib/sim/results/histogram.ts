import { REAL_ZERO } from "../engine/arrays";

// Values are binned in sixteenths of a µs by their top nine bits: exactly up to 512, then 256 bins to each doubling.
const enum Bins {
  PerUs = 16,
  /** Values from here up are binned in sixteens, in a second set, to stay within 32 bits. */
  LongUs = 0x4000000,
  InSet = 0x1800,
}

function binOf(units: number): number {
  const shift = 23 - Math.clz32(units | 256);
  return (shift << 8) + (units >> shift);
}

function middleOf(bin: number): number {
  const shift = Math.max(0, (bin >> 8) - 1);
  return (bin - (shift << 8) + 0.5) * 2 ** shift;
}

/** Times in µs, kept to within 0.2 % or 0.04 µs in fixed memory. */
export class Histogram {
  count = 0;
  sum = REAL_ZERO;
  max = REAL_ZERO;
  private readonly bins = new Uint32Array(2 * Bins.InSet);

  add(value: number): void {
    this.bins[
      value < Bins.LongUs ? binOf((value * Bins.PerUs) | 0) : Bins.InSet + binOf(Math.min(value / 16, 2 ** 31 - 1) | 0)
    ]++;
    this.count++;
    this.sum += value;
    if (value > this.max) this.max = value;
  }

  /** 0 when empty, as is `percentileMs`. */
  meanMs(): number {
    return this.count === 0 ? 0 : this.sum / this.count / 1000;
  }

  percentileMs(share: number): number {
    let bin = 0;
    for (let seen = this.bins[0]; seen < share * this.count; seen += this.bins[bin]) bin++;
    if (bin === 0) return 0;
    const us = bin < Bins.InSet ? middleOf(bin) / Bins.PerUs : middleOf(bin - Bins.InSet) * 16;
    return Math.min(us, this.max) / 1000;
  }
}
