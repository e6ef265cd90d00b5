import type { Scale } from "./axes";

export const COLORS = [1, 2, 3, 4, 5, 6].map((number) => `var(--series-${number})`);
/** Stroke patterns to go with COLORS, so that lines differ by more than colour. */
export const DASHES = [undefined, "6 3", "2 3", "9 3 2 3", "12 4", "1 5"];

export interface Reading {
  x: number;
  /** Null is a gap. */
  y: number | null;
  /** Where a shade starts, if not at the foot of the chart. */
  lowY?: number;
}

export interface Series {
  label: string;
  color: string;
  shape: "line" | "shade" | "scatter";
  dash?: string;
  /** Without them, a line marks only the values that stand alone between gaps. */
  dots?: "solid" | "ring";
  /** In the order of x, unless it is a scatter. */
  readings: Reading[];
}

export type Known = Reading & { y: number };
export const isKnown = (reading: Reading): reading is Known => reading.y !== null;

export interface Scales {
  x: Scale;
  y: Scale;
}

/** The stretches between gaps. */
export function runsOf(readings: Reading[]): Known[][] {
  const runs: Known[][] = [[]];
  for (const reading of readings) {
    if (isKnown(reading)) runs[runs.length - 1].push(reading);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

export const linePath = (runs: Known[][], to: Scales): string =>
  runs.map((run) => `M${run.map(({ x, y }) => `${to.x(x)} ${to.y(y)}`).join("L")}`).join("");

/** A value that stands alone is given a width, or a lone peak would not show. */
const LONE_HALF_WIDTH_PX = 1.5;

export function shadePath(runs: Known[][], to: Scales): string {
  const outlines = runs.map((run) => {
    const columns = run.flatMap(({ x, y, lowY = -Infinity }) =>
      (run.length > 1 ? [0] : [-LONE_HALF_WIDTH_PX, LONE_HALF_WIDTH_PX]).map((shiftPx) => ({
        top: `${to.x(x) + shiftPx} ${to.y(y)}`,
        foot: `${to.x(x) + shiftPx} ${to.y(lowY)}`,
      })),
    );
    return [...columns.map(({ top }) => top), ...columns.map(({ foot }) => foot).reverse()];
  });
  return outlines.map((outline) => `M${outline.join("L")}z`).join("");
}
