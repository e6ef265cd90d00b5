import { memo, type ReactNode } from "react";
import { thinned, type Axis } from "./axes";
import styles from "./chart.module.css";
import { linePath, runsOf, shadePath, type Scales, type Series } from "./series";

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
}

/** Text is never measured, since each measurement would lay out the page again. */
const CHARACTER_PX = 6.5;
const ROW_PX = 13;

const tickText = (axis: Axis, tick: number): string => (axis.formatTick ?? axis.format)(tick);

function Grid({ x, y, to }: Pick<DrawingProps, "x" | "y" | "to">): ReactNode {
  const [leftPx, rightPx, footPx] = [to.x(x.low), to.x(x.high), to.y(y.low)];
  const widestPx = CHARACTER_PX * Math.max(...x.ticks.map((tick) => tickText(x, tick).length));
  return (
    <>
      {thinned(y.ticks, to.y, ROW_PX).map((tick) => (
        <g key={tick}>
          <path className={styles.grid} d={`M${leftPx} ${to.y(tick)}H${rightPx}`} />
          <text x={leftPx - 8} y={to.y(tick) + 4} textAnchor="end">
            {tickText(y, tick)}
          </text>
        </g>
      ))}
      {thinned(x.ticks, to.x, widestPx + 8).map((tick) => (
        <g key={tick}>
          <path className={styles.grid} d={`M${to.x(tick)} ${footPx}v4`} />
          <text x={to.x(tick)} y={footPx + 17} textAnchor="middle">
            {tickText(x, tick)}
          </text>
        </g>
      ))}
    </>
  );
}

function Trace({
  series: { label, shape, color, dash, dots, readings },
  to,
}: {
  series: Series;
  to: Scales;
}): ReactNode {
  const runs = runsOf(readings);
  if (runs.length === 0) return null;
  if (shape === "shade") return <path data-shade={label} d={shadePath(runs, to)} fill={color} fillOpacity={0.22} />;
  const dotted = (dots ? runs : runs.filter((run) => run.length === 1)).flat();
  return (
    <>
      {shape === "line" && (
        <path data-line={label} className={styles.line} d={linePath(runs, to)} stroke={color} strokeDasharray={dash} />
      )}
      <g
        fill={dots === "ring" ? "var(--surface)" : color}
        fillOpacity={shape === "scatter" ? 0.55 : 1}
        stroke={dots === "ring" ? color : "none"}
      >
        {dotted.map(({ x, y }, index) => (
          <circle key={index} cx={to.x(x)} cy={to.y(y)} r={2.75} />
        ))}
      </g>
    </>
  );
}

function MarkLine({ mark, x, y, to }: Pick<DrawingProps, "x" | "y" | "to"> & { mark: Mark }): ReactNode {
  const [leftPx, rightPx, topPx, footPx] = [to.x(x.low), to.x(x.high), to.y(y.high), to.y(y.low)];
  const { color, dash, label, row } = mark;
  if ("y" in mark) return <path d={`M${leftPx} ${to.y(mark.y)}H${rightPx}`} stroke={color} strokeDasharray={dash} />;
  if (mark.x < x.low || mark.x > x.high) return null;
  const atPx = to.x(mark.x);
  const fitsLeft = atPx - leftPx > CHARACTER_PX * (label?.length ?? 0);
  const place =
    row === undefined
      ? ({ x: atPx, y: topPx - 4, textAnchor: "middle" } as const)
      : ({
          x: atPx + (fitsLeft ? -4 : 4),
          y: row < 0 ? footPx + ROW_PX * (row + 1) - 5 : topPx + ROW_PX * (row + 1),
          textAnchor: fitsLeft ? "end" : "start",
        } as const);
  return (
    <>
      <path d={`M${atPx} ${topPx}V${footPx}`} stroke={color} strokeDasharray={dash} />
      {label && (
        <text {...place} className={styles.markLabel} fill={color}>
          {label}
        </text>
      )}
    </>
  );
}

/** All of a chart that stays as it is while the pointer moves. */
export const Drawing = memo(function Drawing({ series, marks, ...frame }: DrawingProps): ReactNode {
  return (
    <>
      <Grid {...frame} />
      {series.map((one) => (
        <Trace key={one.label} series={one} to={frame.to} />
      ))}
      {marks.map((mark, index) => (
        <MarkLine key={index} mark={mark} {...frame} />
      ))}
    </>
  );
});
