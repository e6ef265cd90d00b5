import { z } from "zod";
import { rollUpCounters, rollUpFlows, type CounterPeriod, type FlowPeriod } from "@/lib/estimate/roll-up";
import type { Settings } from "@/lib/services/settings/definitions";
import { PERIOD_MS, type Resolution, type Summaries, type SummaryKind } from "@/lib/store/series";
import type { Store } from "@/lib/store/store";
import { readSummaries } from "@/lib/store/summaries";
import { DAY_MS, HOUR_MS, periodStartMs } from "@/lib/units/time";
import { RANGES, type RangeId } from "./ranges";

export const estimateSchema = z.object({ estimate: z.number(), low: z.number(), high: z.number() });

export const pointSchema = z.object({
  startMs: z.number(),
  bitsPerSecond: z.number().nullable().describe("From the interface counters, or else from flow export."),
  peakBitsPerSecond: z.number().nullable().describe("Of the step's busiest minute."),
  discardsPerSecond: z.number().nullable(),
  peakDiscardsPerSecond: z.number().nullable(),
  lossRate: z.number().nullable(),
  longFlows: estimateSchema.nullable(),
  effectiveFlows: z.number().nullable(),
});
export type Point = z.infer<typeof pointSchema>;

export interface Steps {
  fromMs: number;
  toMs: number;
  stepMs: number;
}

/** Discards over packets offered. */
export function lossRateOf({ packetsPerSecond, discardsPerSecond }: CounterPeriod): number | null {
  if (discardsPerSecond === 0) return 0;
  if (discardsPerSecond === null || packetsPerSecond === null) return null;
  return discardsPerSecond / (packetsPerSecond + discardsPerSecond);
}

/** A range that ends with the step holding `lastMs`, in steps no finer than what is still kept from that far back. */
export function stepsOf(
  {
    range,
    detail,
    nowMs,
    lastMs = nowMs,
  }: { range: RangeId; detail: "chart" | "trend"; nowMs: number; lastMs?: number },
  kept: Pick<Settings, "keepMinutes" | "keepHours">,
): Steps {
  const { lengthMs } = RANGES[range];
  const ageDays = (nowMs - lastMs + lengthMs) / DAY_MS;
  const finestMs = ageDays > kept.keepHours ? DAY_MS : ageDays > kept.keepMinutes ? HOUR_MS : 0;
  const stepMs = Math.max(RANGES[range].stepMs[detail], finestMs);
  const toMs = periodStartMs(lastMs, stepMs) + stepMs;
  return { fromMs: periodStartMs(toMs - lengthMs, stepMs), toMs, stepMs };
}

const COARSEST_FIRST: Resolution[] = ["day", "hour", "minute"];

/** The coarsest periods that fit a step, then finer ones for the end that is not rolled up yet. */
async function readPeriods<Kind extends SummaryKind>(
  store: Store,
  kind: Kind,
  linkId: number,
  steps: Steps,
): Promise<Summaries[Kind][]> {
  const periods: Summaries[Kind][] = [];
  let { fromMs } = steps;
  for (const resolution of COARSEST_FIRST.filter((name) => steps.stepMs % PERIOD_MS[name] === 0)) {
    if (fromMs >= steps.toMs) break;
    periods.push(...(await readSummaries(store, kind, linkId, { fromMs, toMs: steps.toMs, resolution })));
    const periodMs = PERIOD_MS[resolution];
    const mayBeUnrolledMs = periodStartMs(steps.toMs - 1, periodMs) - 3 * periodMs;
    fromMs = Math.max(fromMs, mayBeUnrolledMs, (periods.at(-1)?.startMs ?? 0) + periodMs);
  }
  return periods;
}

function byStep<Period extends { startMs: number }>(periods: Period[], { fromMs, toMs, stepMs }: Steps): Period[][] {
  const steps = Array.from({ length: (toMs - fromMs) / stepMs }, (): Period[] => []);
  for (const period of periods) steps[Math.floor((period.startMs - fromMs) / stepMs)].push(period);
  return steps;
}

function toPoints(counters: CounterPeriod[], flows: FlowPeriod[], steps: Steps): Point[] {
  const flowsByStep = byStep(flows, steps);
  const counted = counters.some((period) => period.bitsPerSecond !== null);
  return byStep(counters, steps).map((periods, index) => {
    const startMs = steps.fromMs + index * steps.stepMs;
    const [counter, flow] = [rollUpCounters(startMs, periods), rollUpFlows(startMs, flowsByStep[index])];
    // Flows stand in only for a link without counters. Filling a missed poll with them would hide the gap.
    const { bitsPerSecond, peakBitsPerSecond } = counted ? counter : flow;
    const { discardsPerSecond, peakDiscardsPerSecond } = counter;
    const { longFlows, effectiveFlows } = flow;
    const lossRate = lossRateOf(counter);
    return {
      startMs,
      bitsPerSecond,
      peakBitsPerSecond,
      discardsPerSecond,
      peakDiscardsPerSecond,
      lossRate,
      longFlows,
      effectiveFlows,
    };
  });
}

/** One point for every step. A step without data has nulls, so that a chart shows a gap. */
export async function readHistory(store: Store, linkId: number, steps: Steps): Promise<Point[]> {
  return toPoints(
    await readPeriods(store, "counter", linkId, steps),
    await readPeriods(store, "flow", linkId, steps),
    steps,
  );
}

/** As `readHistory`, but without the flows wherever the counters give the load. */
export async function readLoad(store: Store, linkId: number, steps: Steps): Promise<Point[]> {
  const counters = await readPeriods(store, "counter", linkId, steps);
  const counted = counters.some((period) => period.bitsPerSecond !== null);
  return toPoints(counters, counted ? [] : await readPeriods(store, "flow", linkId, steps), steps);
}
