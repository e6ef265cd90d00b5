import { HOUR_MS } from "@/lib/units/time";
import type { FlowRecord } from "../flow-record";

const FIRST_BUCKETS = 2 ** 6;
const MAX_BUCKETS = 2 ** 16;
const WAYS = 4;
/** Twice the usual longest active timeout. */
const STALE_MS = HOUR_MS;

/** Where each figure lies in an entry. */
export const Entry = { key: 0, seenMs: 1, endMs: 2, bytes: 3, packets: 4, reverseBytes: 5, reversePackets: 6 } as const;
const ENTRY_SIZE = 7;
const BUCKET_SIZE = WAYS * ENTRY_SIZE;

/**
 * What has been reported so far of flows that are still open, for exporters whose records overlap. Its size is bounded, and
 * the decoders of a process share it. When it is full, small flows make way: counting them twice matters least.
 */
export class OpenFlows {
  /** Replaced when `open` makes room. */
  entries = new Float64Array(FIRST_BUCKETS * BUCKET_SIZE);
  private buckets = FIRST_BUCKETS;
  private key = 0;
  private bucket = 0;

  /** The entry of this flow, which `stream` and `identity` tell from others with its addresses; or -1. */
  find(record: FlowRecord, stream: number, identity: number): number {
    let high = mix(mix(stream, identity | 0), (record.sourcePort << 16) | record.destinationPort);
    let low = mix(mix(record.inputIfIndex, record.outputIfIndex), (record.protocol << 2) | record.direction);
    for (let word = 0; word < 4; word++) {
      high = mix(high, record.sourceAddress[word]);
      low = mix(low, record.destinationAddress[word]);
    }
    this.key = 1 + (high >>> 0) * 2 ** 20 + (low >>> 12);
    this.bucket = this.bucketOf(this.key);
    for (let entry = this.bucket; entry < this.bucket + BUCKET_SIZE; entry += ENTRY_SIZE) {
      if (this.entries[entry + Entry.key] === this.key) return entry;
    }
    return -1;
  }

  /** Makes an empty entry for the flow that `find` last missed. */
  open(nowMs: number): number {
    const { entries } = this;
    let victim = this.bucket;
    let least = Infinity;
    for (let entry = this.bucket; entry < this.bucket + BUCKET_SIZE; entry += ENTRY_SIZE) {
      const ageMs = Math.abs(nowMs - entries[entry + Entry.seenMs]);
      const bytes = entries[entry + Entry.bytes] + entries[entry + Entry.reverseBytes];
      const worth = entries[entry + Entry.key] === 0 || ageMs > STALE_MS ? -1 : bytes / (1000 + ageMs);
      if (worth < least) {
        victim = entry;
        least = worth;
      }
    }
    if (least >= 0 && this.buckets < MAX_BUCKETS) {
      this.grow();
      return this.open(nowMs);
    }
    for (let field = 1; field < ENTRY_SIZE; field++) entries[victim + field] = 0;
    entries[victim + Entry.key] = this.key;
    return victim;
  }

  close(entry: number): void {
    this.entries[entry + Entry.key] = 0;
  }

  private bucketOf(key: number): number {
    return (mix((key / 2 ** 32) | 0, key | 0) & (this.buckets - 1)) * BUCKET_SIZE;
  }

  /** Each bucket splits in four, so an entry can keep its place within its bucket. */
  private grow(): void {
    const old = this.entries;
    this.buckets *= 4;
    this.entries = new Float64Array(this.buckets * BUCKET_SIZE);
    for (let entry = 0; entry < old.length; entry += ENTRY_SIZE) {
      const key = old[entry + Entry.key];
      if (key !== 0)
        this.entries.set(old.subarray(entry, entry + ENTRY_SIZE), this.bucketOf(key) + (entry % BUCKET_SIZE));
    }
    this.bucket = this.bucketOf(this.key);
  }
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1) + 0x7f4a7c15;
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 13);
}
