/** Sequence numbers waiting to be sent again: a binary heap, lowest first. Its user keeps its size. */
export class LostPackets {
  // An empty array would grow straight to 17 places.
  private readonly heap = [0, 0, 0, 0];

  lowest(): number {
    return this.heap[0];
  }

  add(sequence: number, size: number): void {
    this.rise(size, sequence);
  }

  /** The place of a sequence number, or −1. */
  find(sequence: number, size: number): number {
    for (let place = 0; place < size; place++) if (this.heap[place] === sequence) return place;
    return -1;
  }

  removeAt(place: number, size: number): void {
    const { heap } = this;
    const last = heap[size - 1];
    for (let child = 2 * place + 1; child < size - 1; child = 2 * place + 1) {
      if (child + 1 < size - 1 && heap[child + 1] < heap[child]) child++;
      if (heap[child] >= last) break;
      heap[place] = heap[child];
      place = child;
    }
    this.rise(place, last);
  }

  private rise(place: number, sequence: number): void {
    const { heap } = this;
    for (; place > 0 && heap[(place - 1) >> 1] > sequence; place = (place - 1) >> 1)
      heap[place] = heap[(place - 1) >> 1];
    heap[place] = sequence;
  }
}
