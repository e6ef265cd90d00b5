// A timing wheel of two levels. Times are in µs, with fractions; an event is a 32-bit number.
//
// Far events wait unsorted in buckets, each a chain of chunks of `far` (time, then event), so that adding one writes
// next to the one before. When a bucket's turn comes its events are spread over the slots of the near level, each a
// sorted list of nodes (`nearAt`, `nearEvent`, `nearNext`) and rarely longer than one. `occupied` has a bit for each
// slot in use, and `occupiedWords` a bit for each word of that. Events at the same time keep the order they came in.
import { doubled, REAL_ZERO } from "./arrays";

const enum Size {
  Buckets = 16384,
  Slots = 1024,
  Chunk = 16,
  EventsInBucket = 200,
}
const WIDEST_BUCKET_US = 16_000;
const NARROWEST_BUCKET_US = 2;

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

export class EventQueue {
  now = REAL_ZERO;
  /** `now` in whole µs, the clock that TCP reads. */
  nowUs = 0;

  /** Is shown, in a list that it may overwrite, the events that will come next. */
  onApproach: (events: Int32Array, count: number) => void = () => {};

  private readonly approaching = new Int32Array(Size.Slots);
  private bucketsPerUs = 0.5;
  private dueAt = REAL_ZERO;
  private bucket = 0;
  private readonly firstChunk = new Int32Array(Size.Buckets);
  /** Where each bucket's next event goes; a multiple of the chunk size when it needs a new chunk. */
  private readonly bucketEnd = new Int32Array(Size.Buckets);
  private far = new Float64Array(2 * 1024);
  private nextChunk = new Int32Array(1024 / Size.Chunk);
  // Chunk 0 and node 0 are never used, so that 0 can mean none.
  private chunksUsed = 1;
  private freeChunk = 0;

  private readonly slots = new Int32Array(Size.Slots);
  private readonly occupied = new Int32Array(Size.Slots / 32);
  private occupiedWords = 0;
  private nearAt = new Float64Array(512);
  private nearEvent = new Int32Array(512);
  private nearNext = new Int32Array(512);
  private nodesUsed = 1;
  private freeNode = 0;

  /** The expected rate affects only speed. */
  constructor(eventsPerSecond: number) {
    const widthUs = (Size.EventsInBucket * 1e6) / eventsPerSecond;
    this.bucketsPerUs = 1 / Math.max(NARROWEST_BUCKET_US, Math.min(WIDEST_BUCKET_US, widthUs));
  }

  /** `at` is now or later, and under 2³¹ µs. */
  schedule(event: number, at: number): void {
    // V8 always inlines a function this small; a fraction passed to one that it does not inline is boxed on the heap.
    this.dueAt = at;
    this.add(event);
  }

  private add(event: number): void {
    const at = this.dueAt;
    const bucket = (at * this.bucketsPerUs) | 0;
    if (bucket === this.bucket) {
      const node = this.takeNode();
      this.nearAt[node] = at;
      this.nearEvent[node] = event;
      this.sortIn(node);
    } else {
      const entry = this.takeEntry(bucket & (Size.Buckets - 1));
      this.far[2 * entry] = at;
      this.far[2 * entry + 1] = event;
    }
  }

  /** Takes the earliest event and moves the clock to it. There must be one. */
  next(): number {
    while (this.occupiedWords === 0) this.openNextBucket();
    const word = lowestBit(this.occupiedWords);
    const bits = this.occupied[word];
    const slot = (word << 5) | lowestBit(bits);
    const node = this.slots[slot];
    const following = this.nearNext[node];
    this.slots[slot] = following;
    // Without branches: the processor could not predict them.
    const left = bits ^ (bits & -bits & ((following - 1) >> 31));
    this.occupied[word] = left;
    this.occupiedWords ^= (1 << word) & ~((left | -left) >> 31);
    this.nearNext[node] = this.freeNode;
    this.freeNode = node;
    const at = this.nearAt[node];
    this.now = at;
    this.nowUs = at | 0;
    return this.nearEvent[node];
  }

  private takeEntry(bucket: number): number {
    let entry = this.bucketEnd[bucket];
    if ((entry & (Size.Chunk - 1)) === 0) entry = this.addChunk(bucket, entry);
    this.bucketEnd[bucket] = entry + 1;
    return entry;
  }

  private addChunk(bucket: number, end: number): number {
    let chunk = this.freeChunk;
    if (chunk !== 0) this.freeChunk = this.nextChunk[chunk];
    else if ((chunk = this.chunksUsed++) === this.nextChunk.length) {
      this.far = doubled(this.far);
      this.nextChunk = doubled(this.nextChunk);
    }
    this.nextChunk[chunk] = 0;
    if (end === 0) this.firstChunk[bucket] = chunk;
    else this.nextChunk[end / Size.Chunk - 1] = chunk;
    return chunk * Size.Chunk;
  }

  private takeNode(): number {
    const node = this.freeNode;
    if (node === 0) return this.addNode();
    this.freeNode = this.nearNext[node];
    return node;
  }

  private addNode(): number {
    if (this.nodesUsed === this.nearNext.length) {
      this.nearAt = doubled(this.nearAt);
      this.nearEvent = doubled(this.nearEvent);
      this.nearNext = doubled(this.nearNext);
    }
    return this.nodesUsed++;
  }

  private sortIn(node: number): void {
    const { nearAt, nearNext, slots } = this;
    const at = nearAt[node];
    const slot = ((at * this.bucketsPerUs - this.bucket) * Size.Slots) | 0;
    let before = slots[slot];
    if (before === 0 || nearAt[before] > at) {
      nearNext[node] = before;
      slots[slot] = node;
      this.occupied[slot >> 5] |= 1 << slot;
      this.occupiedWords |= 1 << (slot >> 5);
      return;
    }
    while (nearNext[before] !== 0 && nearAt[nearNext[before]] <= at) before = nearNext[before];
    nearNext[node] = nearNext[before];
    nearNext[before] = node;
  }

  private openNextBucket(): void {
    const bucket = ++this.bucket & (Size.Buckets - 1);
    const end = this.bucketEnd[bucket];
    let chunk = end === 0 ? 0 : this.firstChunk[bucket];
    let count = 0;
    this.bucketEnd[bucket] = 0;
    while (chunk !== 0) {
      const following = this.nextChunk[chunk];
      const stop = following === 0 ? end : (chunk + 1) * Size.Chunk;
      // An event that is a whole turn of the wheel away goes back into this bucket.
      for (let entry = chunk * Size.Chunk; entry < stop; entry++) {
        const event = this.far[2 * entry + 1] | 0;
        this.schedule(event, this.far[2 * entry]);
        if (count < Size.Slots) this.approaching[count++] = event;
      }
      this.nextChunk[chunk] = this.freeChunk;
      this.freeChunk = chunk;
      chunk = following;
    }
    this.onApproach(this.approaching, count);
  }
}
