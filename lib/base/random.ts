/** Draws from a source of uniform numbers. */
export abstract class Distributions {
  /** In [0, 1). */
  abstract uniform(): number;

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  /** A whole number in [0, count). */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  exponential(mean: number): number {
    return -mean * Math.log(1 - this.uniform());
  }

  /** Mean 0, deviation 1. */
  normal(): number {
    return Math.sqrt(2 * this.exponential(1)) * Math.cos(2 * Math.PI * this.uniform());
  }

  pareto(minimum: number, shape: number): number {
    return minimum * (1 - this.uniform()) ** (-1 / shape);
  }
}

/** A seeded generator: Doty-Humphrey's sfc32. Its state is in a typed array, so drawing allocates nothing. */
export class Random extends Distributions {
  private readonly state = new Int32Array(4);

  constructor(seed: number) {
    super();
    this.state.set([0x9e3779b9, seed, Math.floor(seed / 2 ** 32), 1]);
    // Neighbouring seeds start in neighbouring states.
    for (let round = 0; round < 20; round++) this.uniform();
  }

  uniform(): number {
    const state = this.state;
    const output = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + output;
    return (output >>> 0) / 2 ** 32;
  }
}
