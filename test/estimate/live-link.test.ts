import { expect, test } from "vitest";
import { LiveLink } from "@/lib/estimate/flows/live-link";
import { EstimatorPool } from "@/lib/estimate/flows/pool";
import type { FlowRecord } from "@/lib/telemetry/flow-record";
import { inOrder, record, START_MS, steady } from "./records";

const at = (minutes: number) => START_MS + 60_000 * minutes;
function fed(records: FlowRecord[], notBeforeMs?: number) {
  const link = new LiveLink(new EstimatorPool(), { notBeforeMs });
  for (const each of records) link.add(each);
  return link;
}
const minuteOf = (news: ReturnType<LiveLink["flush"]>, minute: number) =>
  news?.summaries.find(({ startMs }) => startMs === at(minute));

test("a minute is provisional until the active timeout has passed, and is reported only when it changes", () => {
  const link = fed(steady(20));
  const news = link.flush(at(10));
  expect(minuteOf(news, 5)).toMatchObject({
    partial: false,
    coveredMs: 60_000,
    bitsPerSecond: 24e6,
    longFlows: { estimate: 20 },
  });
  expect(minuteOf(news, 9)!.partial).toBe(true);
  expect(link.flush(at(10))).toBeNull();
  expect(link.flush(at(12))!.summaries.map(({ startMs, partial }) => [startMs, partial])).toEqual([
    [at(8), false],
    [at(9), false],
  ]);
});

test("a record held back for 30 minutes revises the minutes that it covers", () => {
  const link = fed(steady(20));
  link.flush(at(12));
  for (let flow = 100; flow < 110; flow++) link.add(record(flow, 0, 1800, 180_000));
  const news = link.flush(at(30));
  expect(minuteOf(news, 5)!.longFlows!.estimate).toBeCloseTo(30, 1);
  expect(minuteOf(news, 20)).toMatchObject({ partial: true, longFlows: { estimate: 10 } });
  expect(news!.traits.reportingLagMs).toBeGreaterThanOrEqual(1_800_000);
});

test("flows that are replaced give their lifetime, and the flows that carry the traffic set it", () => {
  const replaced = Array.from({ length: 290 }, (_, flow) => record(100 + flow, 2 * flow, 2 * flow + 20, 2000));
  const lifetimeS = (...lists: FlowRecord[][]) => fed(inOrder(...lists)).flush(at(10))!.traits.longFlowLifetimeS;
  expect(lifetimeS(steady(20))).toBeNull();
  expect(lifetimeS(replaced)! / 20).toBeCloseTo(1, 1);
  // Ten lasting flows at the same rate halve the share of the traffic that is new; at a hundred times it, next to none is.
  expect(lifetimeS(replaced, steady(10))! / 40).toBeCloseTo(1, 0);
  expect(lifetimeS(replaced, steady(10, undefined, 600_000))).toBeNull();
});

test("lasting flows are not taken for new ones after a break in their export", () => {
  const broken = steady(20).filter(({ endMs }) => endMs < at(1) || (endMs >= at(2) && endMs < at(4)));
  expect(fed(broken).flush(at(4))!.traits.longFlowLifetimeS).toBeNull();
});

test("after a restart, late records do not rewrite the minutes before it", () => {
  const news = fed([record(1, 0, 600, 60_000)], at(9.5)).flush(at(10));
  expect(news!.summaries.map(({ startMs, partial }) => [startMs, partial])).toEqual([[at(9), true]]);
});

test("minutes that lost records stay partial", () => {
  const link = fed(steady(20));
  link.markIncomplete(at(5.5));
  const news = link.flush(at(15));
  expect([3, 4, 5, 6].map((minute) => minuteOf(news, minute)!.partial)).toEqual([false, true, true, false]);
});

test("counting goes on after the clock is stepped back an hour", () => {
  const link = fed([record(99, 3600, 3660, 6000)]);
  link.flush(at(61));
  link.flush(at(0));
  for (const each of steady(20)) link.add(each);
  expect(minuteOf(link.flush(at(10)), 5)!.longFlows!.estimate).toBeCloseTo(20, 0);
});

test("a link's memory goes back to the pool as its flows end", () => {
  const pool = new EstimatorPool();
  const link = new LiveLink(pool);
  for (let flow = 0; flow < 5000; flow++) link.add(record(flow, 0, 1, 3));
  expect(pool.slots).toBeGreaterThan(5000);
  for (let minute = 2; minute < 15; minute++) link.flush(at(minute));
  expect(pool.slots).toBe(32);
  link.release();
  expect([pool.slots, pool.tables]).toEqual([0, 0]);
});
