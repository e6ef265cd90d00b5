import { clamp } from "@/lib/base/statistics";

export interface Axis {
  low: number;
  high: number;
  log?: boolean;
  ticks: number[];
  format: (value: number) => string;
  /** Where a tick is to be shorter than a value in the readout. */
  formatTick?: (value: number) => string;
}

type Format = Axis["format"];

const MOST_LOG_TICKS = 7;

/** From a round figure at or below `low` to one at or above `high`, in a few even steps. */
export function evenTicks(low: number, high: number): number[] {
  if (!(high > low)) return low > 0 ? evenTicks(0, low) : [0, 1];
  const magnitude = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = magnitude * ([1, 2, 2.5, 5].find((multiple) => multiple * magnitude * 4 >= high - low) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  return Array.from({ length: Math.ceil(high / step - 1e-9) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

/** 1, 2 and 5 times the powers of ten, thinned to fit. */
function logTicks(low: number, high: number): number[] {
  const first = Math.floor(Math.log10(low));
  const powers = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, step) => 10 ** (first + step));
  const choices = [[1, 2, 5], [1, 3], [1]].map((steps) =>
    powers.flatMap((power) => steps.map((step) => step * power)).filter((tick) => tick >= low && tick <= high),
  );
  const ticks = choices.find((choice) => choice.length <= MOST_LOG_TICKS) ?? choices[2];
  return ticks.length >= 2 ? ticks : [...new Set([low, high])];
}

const spanning = (ticks: number[], format: Format): Axis => ({
  low: ticks[0],
  high: ticks[ticks.length - 1],
  ticks,
  format,
  formatTick: (value) => (value === 0 ? "0" : format(value)),
});

export const linearAxis = (low: number, high: number, format: Format): Axis => spanning(evenTicks(low, high), format);

export const logAxis = (low: number, high: number, format: Format): Axis => ({
  low,
  high,
  log: true,
  ticks: logTicks(low, high),
  format,
});

/** For shares: it ends at 100 %, however close to that they all are. */
export function axisUpToFull(low: number, format: Format): Axis {
  const step = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1].find((size) => 5 * size >= 1 - low) ?? 0.2;
  const steps = Math.max(1, Math.ceil((1 - Math.max(0, low)) / step));
  const ticks = Array.from({ length: steps + 1 }, (_, index) => Number((1 - (steps - index) * step).toFixed(3)));
  return spanning(ticks, format);
}

export type Scale = (value: number) => number;

/** A value beyond the axis is drawn at its end. */
export const within = ({ low, high }: Axis, value: number): number => clamp(value, low, high);

/** From values to pixels. */
export function scaleOf(axis: Axis, fromPx: number, toPx: number): Scale {
  const { low, high, log } = axis;
  const warp = log ? Math.log : (value: number) => value;
  const [start, length] = [warp(low), warp(high) - warp(low)];
  return (value) => {
    const share = (warp(within(axis, value)) - start) / length;
    return Math.round(10 * (fromPx + share * (toPx - fromPx))) / 10;
  };
}

/** Every tick, or every second, third and so on, so that their labels stay `gapPx` apart. */
export function thinned(ticks: number[], toPx: Scale, gapPx: number): number[] {
  for (let stride = 1; ; stride++) {
    const kept = ticks.filter((_, index) => index % stride === 0);
    if (kept.every((tick, index) => index === 0 || Math.abs(toPx(tick) - toPx(kept[index - 1])) >= gapPx)) return kept;
  }
}
