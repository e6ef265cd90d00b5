import { REAL_ZERO } from "../engine/arrays";

const scratch = new Float32Array(1);
const scratchBits = new Int32Array(scratch.buffer);

// A bin is the exponent and the first eight bits of the mantissa of (value + 1): 256 bins to each doubling.
const enum Bins {
  Shift = 15,
  OfOne = 0x7f00,
  Count = 0x3000,
}

/** Times in µs, kept to within 0.2 % in fixed memory. */
export class Histogram {
  count = 0;
  sum = REAL_ZERO;
  max = REAL_ZERO;
  private readonly bins = new Uint32Array(Bins.Count);

  add(value: number): void {
    scratch[0] = value + 1;
    this.bins[(scratchBits[0] >> Bins.Shift) - Bins.OfOne]++;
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
    scratchBits[0] = ((bin + Bins.OfOne) << Bins.Shift) | (1 << (Bins.Shift - 1));
    return Math.min(scratch[0] - 1, this.max) / 1000;
  }
}
