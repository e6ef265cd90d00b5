"use client";
import type { ReactNode } from "react";
import { CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from "recharts";
import { AXIS, ChartFrame, DASHES, GRID, LINE, MARGIN, SERIES, TOOLTIP } from "@/app/_ui/chart";
import type { Axis, Chart } from "@/lib/sim/papers/figure";
import { formatNumber, formatPercent, formatTime } from "@/lib/units/format";
import { axisUpToFull, logTicks } from "./ticks";

const FORMATS = { share: formatPercent, ms: formatTime, number: formatNumber };
/** More points than this are a trace, which dots would only blot. */
const MOST_DOTS = 16;

function scaleOf({ unit, log }: Axis, values: number[]): object {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const common = { type: "number", tickFormatter: FORMATS[unit] };
  if (log) return { ...common, scale: "log", domain: [low / 1.1, high * 1.1], ticks: logTicks(low / 1.1, high * 1.1) };
  if (unit === "share" && high > 0.8) return { ...common, ...axisUpToFull(low) };
  return { ...common, domain: [low > high / 2 ? "auto" : 0, "auto"] };
}

export function FigureChart({ chart: { title, x, y, series } }: { chart: Chart }): ReactNode {
  const lines = series.map(({ name, fromPaper, points }, index) => ({
    label: name,
    color: SERIES[index % SERIES.length],
    dash: fromPaper ? DASHES[1] : index === 0 ? undefined : DASHES[series.some((each) => each.fromPaper) ? 0 : index],
    points: points.filter((point) => (!x.log || point.x > 0) && (!y.log || point.y > 0)),
  }));
  const all = lines.flatMap((line) => line.points);
  const rows = new Map<number, Record<string, number>>();
  lines.forEach((line, index) =>
    line.points.forEach((point) => rows.set(point.x, { ...rows.get(point.x), x: point.x, [`y${index}`]: point.y })),
  );
  if (all.length === 0) return null;
  return (
    <ChartFrame
      title={title}
      summary={`${y.label} against ${x.label}, for ${series.map((each) => each.name).join(", ")}.`}
      legend={lines}
      xLabel={x.label}
    >
      <LineChart data={[...rows.values()].sort((one, other) => one.x - other.x)} margin={MARGIN}>
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          dataKey="x"
          {...scaleOf(
            x,
            all.map((point) => point.x),
          )}
        />
        <YAxis
          {...AXIS}
          width={68}
          label={
            y.unit === "number"
              ? { value: y.label, angle: -90, position: "insideLeft", offset: 8, textAnchor: "middle", ...AXIS.tick }
              : undefined
          }
          {...scaleOf(
            y,
            all.map((point) => point.y),
          )}
        />
        <Tooltip
          {...TOOLTIP}
          formatter={(value) => FORMATS[y.unit](Number(value))}
          labelFormatter={(value) => `${x.label}: ${FORMATS[x.unit](Number(value))}`}
        />
        {lines.map(({ label, color, dash, points }, index) => (
          <Line
            key={index}
            {...LINE}
            connectNulls
            name={label}
            dataKey={`y${index}`}
            stroke={color}
            strokeDasharray={dash}
            dot={points.length <= MOST_DOTS && { r: 2.5, fill: color, strokeDasharray: "none" }}
          />
        ))}
      </LineChart>
    </ChartFrame>
  );
}
