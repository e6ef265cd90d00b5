import type { Stream } from "./stream";

/** A data set that came before its template. */
export interface WaitingSet {
  stream: Stream;
  templateId: number;
  records: DataView;
  exportMs: number;
  receivedMs: number;
}

const MAX_EXPORTER_BYTES = 8 * 2 ** 20;
/** What a held set costs beyond its bytes. */
const OVERHEAD_BYTES = 300;

/** The room that all backlogs of a process share. */
export class BacklogBudget {
  freeBytes = 64 * 2 ** 20;
}

/** One exporter's waiting sets, oldest first. */
export class Backlog {
  private readonly sets = new Set<WaitingSet>();
  private bytes = 0;

  constructor(private readonly budget: BacklogBudget) {}

  get size(): number {
    return this.sets.size;
  }

  /** Returns the sets that had to make way, which may include this one. */
  hold(set: WaitingSet): WaitingSet[] {
    this.sets.add(set);
    this.charge(set, 1);
    if (!this.isOverfull()) return [];
    const evicted: WaitingSet[] = [];
    // A tenth at a time, since finding the oldest entry of a Set is slow after many deletions.
    const targetBytes = 0.9 * this.bytes;
    for (const oldest of this.sets) {
      if (this.bytes <= targetBytes && !this.isOverfull()) break;
      evicted.push(this.remove(oldest));
    }
    return evicted;
  }

  take(matches: (set: WaitingSet) => boolean): WaitingSet[] {
    return [...this.sets].filter(matches).map((set) => this.remove(set));
  }

  private isOverfull(): boolean {
    return this.bytes > MAX_EXPORTER_BYTES || this.budget.freeBytes < 0;
  }

  private remove(set: WaitingSet): WaitingSet {
    this.sets.delete(set);
    this.charge(set, -1);
    return set;
  }

  private charge(set: WaitingSet, sign: number): void {
    const bytes = sign * (set.records.byteLength + OVERHEAD_BYTES);
    this.bytes += bytes;
    this.budget.freeBytes -= bytes;
  }
}
