import { setImmediate as nextTurn } from "node:timers/promises";
import { DAY_MS, MINUTE_MS, periodStartMs } from "@/lib/units/time";
import { COARSER, minuteOf, PERIOD_MS, type Resolution, SERIES, type SummaryKind } from "./series";
import type { Store } from "./store";

/** Days to keep each resolution. */
export type Retention = Record<Resolution, number>;

async function firstMinute({ db }: Store, table: "summaries" | "dueRollUps", series: number): Promise<number> {
  const query = db.selectFrom(table).select((eb) => eb.fn.min<number | null>("startMinute").as("minute"));
  return (await query.where("series", "=", series).executeTakeFirstOrThrow()).minute ?? Infinity;
}

/** Only whole hours and days go, and only once they are rolled up. */
async function keepFromMinute(
  store: Store,
  kind: SummaryKind,
  resolution: Resolution,
  fromMs: number,
): Promise<number> {
  const coarser = COARSER[resolution];
  if (!coarser) return minuteOf(fromMs);
  const firstDue = await firstMinute(store, "dueRollUps", SERIES[kind][coarser]);
  return Math.min(firstDue, minuteOf(periodStartMs(fromMs, PERIOD_MS[coarser])));
}

/** Deletes the summaries that are too old, a period at a time so that other writers get their turn. */
export async function expireSummaries(
  store: Store,
  keep: Retention,
  nowMs: number,
  signal?: AbortSignal,
): Promise<void> {
  for (const kind of ["counter", "flow"] as const) {
    for (const resolution of ["minute", "hour", "day"] as const) {
      const series = SERIES[kind][resolution];
      const keepFrom = await keepFromMinute(store, kind, resolution, nowMs - keep[resolution] * DAY_MS);
      for (let oldest; (oldest = await firstMinute(store, "summaries", series)) < keepFrom;) {
        signal?.throwIfAborted();
        await store.db.deleteFrom("summaries").where("series", "=", series).where("startMinute", "=", oldest).execute();
        await nextTurn();
      }
    }
  }
}

/** Deletes what is left of deleted links, and of workers on hosts that never came back. */
export async function deleteLeftovers({ db }: Store, nowMs: number): Promise<void> {
  for (const table of ["latestSummaries", "flowTraits"] as const) {
    await db.deleteFrom(table).where("linkId", "not in", db.selectFrom("links").select("id")).execute();
  }
  await db
    .deleteFrom("workers")
    .where("seenAtMs", "<", nowMs - 60 * MINUTE_MS)
    .execute();
}
