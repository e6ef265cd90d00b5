import { MINUTE_MS, SECOND_MS } from "@/lib/units/time";

/** An exporter that is silent for longer was not being recorded. */
const BREAK_MS = 31 * MINUTE_MS;
const SHORT_BREAK_MS = 5 * MINUTE_MS;
const DISORDER_MS = 5 * SECOND_MS;
const MAX_SPANS = 1000;

export interface Span {
  fromMs: number;
  toMs: number;
  /** The longest time in it with no record. */
  silenceMs: number;
}

/** When an exporter was being recorded. Files may come in any order, and with days between them. */
export class Arrivals {
  private readonly spans: Span[] = [];

  note(receivedMs: number): void {
    const distance = ({ fromMs, toMs }: Span) => Math.max(fromMs - receivedMs, receivedMs - toMs);
    let span = this.spans.at(-1);
    if (!span || distance(span) > SHORT_BREAK_MS) {
      const reach = this.spans.length < MAX_SPANS ? SHORT_BREAK_MS : Infinity;
      span = this.spans.findLast((other) => distance(other) <= reach);
    }
    if (!span) return void this.spans.push({ fromMs: receivedMs, toMs: receivedMs, silenceMs: 0 });
    // In a listing that is out of order, what looks like a silence may be filled later.
    if (receivedMs < span.toMs - DISORDER_MS) span.silenceMs = 0;
    else span.silenceMs = Math.max(span.silenceMs, receivedMs - span.toMs);
    span.fromMs = Math.min(span.fromMs, receivedMs);
    span.toMs = Math.max(span.toMs, receivedMs);
  }

  /** In time order. A silence no longer than the exporter's lag is no break. */
  recordings(lagMs: number): Span[] {
    const joined: Span[] = [];
    for (const span of this.spans.toSorted((a, b) => a.fromMs - b.fromMs)) {
      const last = joined.at(-1);
      if (!last || span.fromMs - last.toMs > Math.min(BREAK_MS, Math.max(SHORT_BREAK_MS, lagMs)))
        joined.push({ ...span });
      else {
        last.silenceMs = Math.max(last.silenceMs, span.silenceMs, span.fromMs - last.toMs);
        last.toMs = Math.max(last.toMs, span.toMs);
      }
    }
    return joined;
  }
}
