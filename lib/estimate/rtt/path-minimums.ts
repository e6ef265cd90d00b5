import { isSampled } from "../flows/hash";
import type { RttMeasurement } from "../summaries";
import { distribution } from "./distribution";

/** Longer than any path on earth or by satellite: a retransmitted handshake, or a field in another unit. */
const MAX_RTT_MS = 3000;

interface Path {
  minMs: number;
  /** The minimum of the epoch before. */
  earlierMinMs: number;
  flows: number;
  longMs: number;
}

/** The lowest RTT of each pair of hosts, which is the nearest to propagation delay. Past `maxPaths`, a hash sample. */
export class PathMinimums {
  private readonly paths = new Map<number, Path>();
  /** Paths with long flows are few and are the ones that count, so they are sampled apart from the rest. */
  private shortLevel = 0;
  private longLevel = 0;
  private method = "";
  private observedAtMs = 0;
  private retired: RttMeasurement | null = null;

  constructor(
    private readonly oneSided: boolean,
    private readonly maxPaths: number,
  ) {}

  /** `longMs` is how long the flow ran if it is a long one, and otherwise 0. */
  add(key: number, rttMs: number, longMs: number, method: string, atMs: number): void {
    if (!(rttMs > 0 && rttMs <= MAX_RTT_MS)) return;
    this.method = method;
    this.observedAtMs = Math.max(this.observedAtMs, atMs);
    const path = this.paths.get(key);
    if (path) {
      path.minMs = Math.min(path.minMs, rttMs);
      path.flows++;
      path.longMs += longMs;
    } else if (isSampled(key, longMs > 0 ? this.longLevel : this.shortLevel)) {
      this.paths.set(key, { minMs: rttMs, earlierMinMs: Infinity, flows: 1, longMs });
      if (this.paths.size > this.maxPaths) this.thin();
    }
  }

  /** Forgets minimums from before the last epoch, so that a route that has grown longer shows. */
  newEpoch(): void {
    this.retired = this.measurement();
    for (const [key, path] of this.paths) {
      if (path.minMs === Infinity) this.paths.delete(key);
      else
        Object.assign(path, {
          earlierMinMs: path.minMs,
          minMs: Infinity,
          flows: path.flows / 2,
          longMs: path.longMs / 2,
        });
    }
    if (this.paths.size > this.maxPaths / 4) return;
    this.shortLevel = Math.max(0, this.shortLevel - 1);
    this.longLevel = Math.max(0, this.longLevel - 1);
  }

  /** Over the long flows' time, or over all flows if none is long. */
  measurement(): RttMeasurement | null {
    const all = [...this.paths.values()];
    if (all.length === 0) return this.retired;
    const long = all.filter((path) => path.longMs > 0);
    const rtts = (long.length > 0 ? long : all).map((path) => ({
      ms: Math.min(path.minMs, path.earlierMinMs),
      weight: path.longMs || path.flows,
    }));
    const { method, observedAtMs, oneSided } = this;
    return { method, observedAtMs, oneSided, ...distribution(rtts), byteShare: null };
  }

  private thin(): void {
    const long = [...this.paths.values()].filter((path) => path.longMs > 0).length;
    if (long > this.maxPaths / 2) this.longLevel++;
    else this.shortLevel++;
    for (const [key, path] of this.paths) {
      if (!isSampled(key, path.longMs > 0 ? this.longLevel : this.shortLevel)) this.paths.delete(key);
    }
  }
}
