import { isSampled } from "./hash";
import type { EstimatorPool } from "./pool";

/** One slot holds the part of a flow that has not been counted yet. */
export const Slot = {
  firstMs: 0,
  lastMs: 1,
  samples: 2,
  /** Scaled by the sampling rate. */
  bytes: 3,
  /** The mean time between samples in the part counted last; 0 until a part has been counted. */
  gapMs: 4,
  /** No record that continues it is expected after this. */
  expiresMs: 5,
  /** 1 for a heavy flow, which is kept outside the hash sample and stands only for itself. */
  held: 6,
  /** The start that its last record stated. */
  statedStartMs: 7,
} as const;
const STRIDE = 8;

const MIN_SLOTS = 32;
const MAX_SLOTS = 2 ** 17;
const MAX_LEVEL = 24;
/** Shares of the slots in use. */
const FULL = 0.75;
const CROWDED = 0.55;
const SPARSE = 0.125;

/** A link's open flows, by open addressing. When it may not grow, it keeps only one flow in 2^level, by hash. */
export class FlowTable {
  slots = new Float64Array(MIN_SLOTS * STRIDE);
  capacity = MIN_SLOTS;
  level = 0;
  /** Each slot's flow hash, or 0 if it is empty. Apart from the slots, so that a search stays in the processor's cache. */
  private keys = new Int32Array(MIN_SLOTS);
  private count = 0;

  constructor(private readonly pool: EstimatorPool) {
    pool.tables++;
    pool.slots += this.capacity;
  }

  release(): void {
    this.pool.tables--;
    this.pool.slots -= this.capacity;
  }

  get isFull(): boolean {
    return this.count >= FULL * this.capacity;
  }

  /** The offset of the flow's slot, or of the empty one where it belongs. */
  find(key: number): number {
    const { keys } = this;
    const mask = this.capacity - 1;
    let index = key & mask;
    while (keys[index] !== key && keys[index] !== 0) index = (index + 1) & mask;
    return index * STRIDE;
  }

  keyAt(offset: number): number {
    return this.keys[offset / STRIDE];
  }

  claim(offset: number, key: number): void {
    this.keys[offset / STRIDE] = key;
    this.slots[offset + Slot.held] = 0;
    this.count++;
  }

  /** How many flows the one in this slot stands for. */
  weight(offset: number): number {
    return this.slots[offset + Slot.held] ? 1 : 1 << this.level;
  }

  forEach(visit: (offset: number) => void): void {
    const { keys } = this;
    for (let index = 0; index < keys.length; index++) if (keys[index] !== 0) visit(index * STRIDE);
  }

  /** Removes the flows that have expired, through `retire`, and fits the size and the sample to what is left. */
  sweep(nowMs: number, retire: (offset: number) => void): void {
    const wasFull = this.isFull;
    this.removeWhere((offset) => this.slots[offset + Slot.expiresMs] < nowMs && (retire(offset), true));
    const { pool, capacity } = this;
    if (capacity > MIN_SLOTS && !pool.allows(capacity, 0)) this.resize(capacity / 2, retire);
    else if (wasFull && this.count > CROWDED * capacity) {
      this.resize(capacity < MAX_SLOTS && pool.allows(2 * capacity, capacity) ? 2 * capacity : capacity, retire);
    } else if (this.count < SPARSE * capacity) {
      if (this.level > 0) this.level--;
      else if (capacity > MIN_SLOTS) this.resize(capacity / 2, retire);
    }
  }

  private resize(capacity: number, retire: (offset: number) => void): void {
    const { keys, slots } = this;
    if (this.count > CROWDED * capacity) this.demoteHeld(capacity, retire);
    while (this.count > CROWDED * capacity) {
      const level = (this.level = Math.min(MAX_LEVEL, this.level + 1));
      this.removeWhere(
        (offset) => level === MAX_LEVEL || !(isSampled(this.keyAt(offset), level) || slots[offset + Slot.held]),
      );
    }
    if (capacity === this.capacity) return;
    this.pool.slots += capacity - this.capacity;
    this.capacity = capacity;
    this.slots = new Float64Array(capacity * STRIDE);
    this.keys = new Int32Array(capacity);
    for (let index = 0; index < keys.length; index++)
      if (keys[index] !== 0) this.place(keys[index], slots, index * STRIDE);
  }

  /** Heavy flows must not crowd out the sample. Those that are still heavy come back with their next record. */
  private demoteHeld(capacity: number, retire: (offset: number) => void): void {
    let held = 0;
    this.forEach((offset) => (held += this.slots[offset + Slot.held]));
    if (held > capacity / 4)
      this.removeWhere((offset) => this.slots[offset + Slot.held] === 1 && (retire(offset), true));
  }

  /** In place: starting after an empty slot, each flow that stays moves up into any hole left before it. */
  private removeWhere(goes: (offset: number) => boolean): void {
    const { keys, slots, capacity } = this;
    const start = keys.indexOf(0);
    let holeInRun = false;
    for (let step = 1; step < capacity; step++) {
      const index = (start + step) & (capacity - 1);
      const key = keys[index];
      if (key === 0) holeInRun = false;
      else if (goes(index * STRIDE)) {
        keys[index] = 0;
        this.count--;
        holeInRun = true;
      } else if (holeInRun && this.find(key) !== index * STRIDE) {
        this.place(key, slots, index * STRIDE);
        keys[index] = 0;
      }
    }
  }

  private place(key: number, from: Float64Array, offset: number): void {
    const target = this.find(key);
    this.keys[target / STRIDE] = key;
    for (let field = 0; field < STRIDE; field++) this.slots[target + field] = from[offset + field];
  }
}
