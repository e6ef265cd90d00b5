/** The sequence numbers that a receiver lacks, in order. One that has since come is kept as its complement. */
export class Gaps {
  // An empty array would grow straight to 17 places.
  private readonly sequences = [0, 0, 0, 0];
  private start = 0;
  private end = 0;

  /** Higher than any before. */
  add(sequence: number): void {
    this.sequences[this.end++] = sequence;
  }

  /** Whether it was lacking. */
  fill(sequence: number): boolean {
    const { sequences } = this;
    let low = this.start;
    let high = this.end;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (Math.max(sequences[middle], ~sequences[middle]) < sequence) low = middle + 1;
      else high = middle;
    }
    if (low === this.end || sequences[low] !== sequence) return false;
    sequences[low] = ~sequence;
    return true;
  }

  /** Removes and returns the lowest; `otherwise` if there is none. */
  takeLowest(otherwise: number): number {
    const { sequences } = this;
    while (this.start < this.end && sequences[this.start] < 0) this.start++;
    const lowest = this.start < this.end ? sequences[this.start++] : otherwise;
    if (2 * this.start >= this.end) {
      for (let place = this.start; place < this.end; place++) sequences[place - this.start] = sequences[place];
      this.end -= this.start;
      this.start = 0;
    }
    return lowest;
  }
}
