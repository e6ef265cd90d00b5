import { memo, type ReactNode } from "react";
import { CartesianGrid, ComposedChart, ReferenceLine, XAxis, YAxis } from "recharts";
import { thinned, within, type Axis } from "./axes";
import styles from "./chart.module.css";
import type { Scales, Series } from "./series";
import { Trace } from "./trace";

/** A line across the chart at a level, or down it at a place. */
export type Mark = ({ x: number } | { y: number }) & {
  color: string;
  dash?: string;
  label?: string;
  /** Rows down from the top of the chart, or if negative, up from its foot. Without it the label stands above. */
  row?: number;
};

interface DrawingProps {
  x: Axis;
  y: Axis;
  to: Scales;
  series: Series[];
  marks: Mark[];
  widthPx: number;
  heightPx: number;
}

/** The left one is the same for all, so that charts above one another share their axis. */
export const MARGIN_PX = { top: 16, right: 22, bottom: 22, left: 68 };
const OUTER_MARGIN_PX = { ...MARGIN_PX, bottom: 0, left: 0 };

/** Ticks and labels are placed by these. Recharts would measure each text, and so lay out the page again each time. */
const CHARACTER_PX = 6.5;
const ROW_PX = 13;

const tickText = (axis: Axis, tick: number): string => (axis.formatTick ?? axis.format)(tick);

function axisProps(axis: Axis, ticks: number[], textAnchor: "middle" | "end", downPx: number) {
  const tick = ({ x, y, payload }: { x: number | string; y: number | string; payload: { value: number } }) => (
    <text x={x} y={y} dy={downPx} textAnchor={textAnchor}>
      {tickText(axis, payload.value)}
    </text>
  );
  const scale = axis.log ? "log" : "linear";
  return { type: "number", domain: [axis.low, axis.high], scale, ticks, tick, interval: 0, axisLine: false } as const;
}

function MarkLine({ mark, x, y, to }: Pick<DrawingProps, "x" | "y" | "to"> & { mark: Mark }): ReactNode {
  const { color, dash, label, row } = mark;
  if ("y" in mark) return <ReferenceLine y={within(y, mark.y)} stroke={color} strokeDasharray={dash} />;
  const [atPx, topPx, footPx] = [to.x(mark.x), to.y(y.high), to.y(y.low)];
  const fitsLeft = atPx - to.x(x.low) > CHARACTER_PX * (label?.length ?? 0);
  const place =
    row === undefined
      ? ({ x: atPx, y: topPx - 4, textAnchor: "middle" } as const)
      : ({
          x: atPx + (fitsLeft ? -4 : 4),
          y: row < 0 ? footPx + ROW_PX * (row + 1) - 5 : topPx + ROW_PX * (row + 1),
          textAnchor: fitsLeft ? "end" : "start",
        } as const);
  const text = () => (
    <text {...place} className={styles.markLabel} fill={color}>
      {label}
    </text>
  );
  return <ReferenceLine x={mark.x} stroke={color} strokeDasharray={dash} label={label ? text : undefined} />;
}

/** All of a chart that stays as it is while the pointer moves. */
export const Drawing = memo(function Drawing({ x, y, to, series, marks, widthPx, heightPx }: DrawingProps): ReactNode {
  const widestPx = CHARACTER_PX * Math.max(...x.ticks.map((tick) => tickText(x, tick).length));
  const [xTicks, yTicks] = [thinned(x.ticks, to.x, widestPx + 8), thinned(y.ticks, to.y, ROW_PX)];
  return (
    <ComposedChart width={widthPx} height={heightPx} margin={OUTER_MARGIN_PX} accessibilityLayer={false}>
      <CartesianGrid stroke="var(--border)" vertical={false} horizontalPoints={yTicks.map(to.y)} />
      <XAxis
        dataKey="x"
        height={MARGIN_PX.bottom}
        tickSize={4}
        stroke="var(--border)"
        {...axisProps(x, xTicks, "middle", 11)}
      />
      <YAxis width={MARGIN_PX.left} tickLine={false} {...axisProps(y, yTicks, "end", 4)} />
      {series.map((one) => (
        <Trace key={one.label} series={one} x={x} y={y} />
      ))}
      {marks.map((mark, index) => (
        <MarkLine key={index} {...{ mark, x, y, to }} />
      ))}
    </ComposedChart>
  );
});
