import { isSampled } from "./hash";
import type { EstimatorPool } from "./pool";

/** One slot holds the part of a flow that has not been counted yet. */
export const Slot = {
  /** The flow's hash; 0 in an empty slot. */
  key: 0,
  firstMs: 1,
  lastMs: 2,
  samples: 3,
  /** Scaled by the sampling rate. */
  bytes: 4,
  /** The mean time between samples in the part counted last; 0 until a part has been counted. */
  gapMs: 5,
  /** No record that continues it is expected after this. */
  expiresMs: 6,
  /** 1 for a heavy flow, which is kept outside the hash sample and stands only for itself. */
  held: 7,
  /** The start that its last record stated. */
  statedStartMs: 8,
} as const;
const STRIDE = 9;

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
    const { slots } = this;
    const mask = this.capacity - 1;
    let index = key & mask;
    while (slots[index * STRIDE] !== key && slots[index * STRIDE] !== 0) index = (index + 1) & mask;
    return index * STRIDE;
  }

  claim(offset: number, key: number): void {
    this.slots[offset + Slot.key] = key;
    this.slots[offset + Slot.held] = 0;
    this.count++;
  }

  /** How many flows the one in this slot stands for. */
  weight(offset: number): number {
    return this.slots[offset + Slot.held] ? 1 : 1 << this.level;
  }

  forEach(visit: (offset: number) => void): void {
    const { slots } = this;
    for (let offset = 0; offset < slots.length; offset += STRIDE) if (slots[offset] !== 0) visit(offset);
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
    const old = this.slots;
    if (this.count > CROWDED * capacity) this.demoteHeld(capacity, retire);
    while (this.count > CROWDED * capacity) {
      const level = (this.level = Math.min(MAX_LEVEL, this.level + 1));
      this.removeWhere((offset) => level === MAX_LEVEL || !(old[offset + Slot.held] || isSampled(old[offset], level)));
    }
    if (capacity === this.capacity) return;
    this.pool.slots += capacity - this.capacity;
    this.capacity = capacity;
    this.slots = new Float64Array(capacity * STRIDE);
    for (let offset = 0; offset < old.length; offset += STRIDE) if (old[offset] !== 0) this.place(old, offset);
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
    const { slots } = this;
    let start = 0;
    while (slots[start] !== 0) start += STRIDE;
    let holeInRun = false;
    for (let step = STRIDE; step < slots.length; step += STRIDE) {
      const offset = (start + step) % slots.length;
      const key = slots[offset];
      if (key === 0) holeInRun = false;
      else if (goes(offset)) {
        slots[offset] = 0;
        this.count--;
        holeInRun = true;
      } else if (holeInRun && this.find(key) !== offset) {
        this.place(slots, offset);
        slots[offset] = 0;
      }
    }
  }

  private place(from: Float64Array, offset: number): void {
    const target = this.find(from[offset]);
    for (let field = 0; field < STRIDE; field++) this.slots[target + field] = from[offset + field];
  }
}
