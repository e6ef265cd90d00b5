import type { Chart } from "./blocks";
import { evenTicks, logTicks } from "./ticks";

export const CHART = { width: 500, height: 150 };
export const INK = { text: "#1a2230", muted: "#566173", rule: "#d5dae2", wash: "#f2f4f8", accent: "#1f56c4" };

const COLOURS = ["#1f56c4", "#0f7a5a", "#b4570a", "#8a3ab8", "#b3261e", "#4a5565"];
/** So that lines can be told apart in black and white. */
const DASHES = [[], [5, 2], [1.5, 2], [7, 2, 1.5, 2], [10, 3], [1, 4]];
const PLOT = { left: 52, right: 372, top: 28, bottom: 134 };
const X_MARGIN = 1.15;

export type Shape =
  | { type: "line"; points: [number, number][]; colour: string; width: number; dash: number[] }
  | { type: "label"; text: string; x: number; y: number; anchor: "start" | "middle" | "end"; bold?: boolean };

const line = (points: [number, number][], colour: string, width = 0.5, dash: number[] = []): Shape => ({
  type: "line",
  points,
  colour,
  width,
  dash,
});
const label = (text: string, x: number, y: number, anchor: "start" | "middle" | "end"): Shape => ({
  type: "label",
  text,
  x,
  y,
  anchor,
});

/** A chart with a logarithmic x axis, as lines and labels within CHART's size. A label's y is its baseline. */
export function chartShapes({ title, series, marks, formatX, formatY, fromZero }: Chart): Shape[] {
  const points = series.flatMap((each) => each.points);
  const xs = [...points.map(([x]) => x), ...marks.map(({ x }) => x)].map((x) => Math.max(1, x));
  const [lowX, highX] = [Math.min(...xs) / X_MARGIN, Math.max(...xs) * X_MARGIN];
  const ys = points.map(([, y]) => y);
  const ticks = evenTicks(fromZero ? 0 : Math.min(...ys), Math.max(...ys));
  const toX = (x: number): number =>
    PLOT.left + (Math.log(Math.max(1, x) / lowX) / Math.log(highX / lowX)) * (PLOT.right - PLOT.left);
  const toY = (y: number): number =>
    PLOT.bottom - ((y - ticks[0]) / (ticks[ticks.length - 1] - ticks[0])) * (PLOT.bottom - PLOT.top);
  const leftmost = Math.min(...marks.map(({ x }) => x));

  return [
    { type: "label", text: title, x: 0, y: 10, anchor: "start", bold: true },
    ...ticks.flatMap((y) => [
      line(
        [
          [PLOT.left, toY(y)],
          [PLOT.right, toY(y)],
        ],
        INK.rule,
      ),
      label(formatY(y), PLOT.left - 5, toY(y) + 2.5, "end"),
    ]),
    ...logTicks(lowX, highX).map((x) => label(formatX(x), toX(x), PLOT.bottom + 11, "middle")),
    ...marks.flatMap(({ name, x }, at) => [
      line(
        [
          [toX(x), PLOT.top - 3],
          [toX(x), PLOT.bottom],
        ],
        INK.muted,
        0.7,
        [2, 2],
      ),
      label(name, toX(x), PLOT.top - 5, at === marks.findIndex((mark) => mark.x === leftmost) ? "end" : "start"),
    ]),
    ...series.flatMap(({ name, points }, at) => {
      const [colour, dash, y] = [COLOURS[at % COLOURS.length], DASHES[at % DASHES.length], PLOT.top + 4 + 13 * at];
      return [
        line(
          points.map(([x, value]) => [toX(x), toY(value)]),
          colour,
          1.3,
          dash,
        ),
        line(
          [
            [PLOT.right + 10, y],
            [PLOT.right + 28, y],
          ],
          colour,
          1.3,
          dash,
        ),
        label(name, PLOT.right + 32, y + 2.5, "start"),
      ];
    }),
  ];
}
