"use client";
import type { ReactNode } from "react";
import { Area, CartesianGrid, ComposedChart, Line, ReferenceLine, Tooltip, XAxis, YAxis } from "recharts";
import { axisUpToFull, logTicks } from "@/app/_simulation/ticks";
import { AXIS, ChartFrame, DASHES, GRID, LINE, MARGIN, MARK, SERIES, TOOLTIP } from "@/app/_ui/chart";
import type { Figures, SweepPoint } from "@/lib/sim/sweep/points";
import { formatBytes } from "@/lib/units/format";
import type { Mark } from "./marks";

interface CurveChartProps {
  title: ReactNode;
  name: string;
  figure: keyof Figures;
  format: (value: number) => string;
  points: SweepPoint[];
  marks: Mark[];
}

/** A logarithmic axis has no place for a buffer of nothing. */
const LEAST_BYTES = 100;
const FULL = { label: "Full scale", color: SERIES[0] };
const INTERVAL = { label: "95 % interval", color: SERIES[0], area: true };
const PREVIEW = { label: "Preview", color: SERIES[1], dash: DASHES[1] };

export function CurveChart({ title, name, figure, format, points, marks }: CurveChartProps): ReactNode {
  const rows = points.map(({ buffer, preview, [figure]: { mean, low, high } }) => ({
    bytes: Math.max(LEAST_BYTES, buffer.bytes),
    [preview ? "preview" : "full"]: mean,
    interval: low === null || high === null ? undefined : [low, high],
  }));
  const [low, high] = [rows[0].bytes / 1.3, rows[rows.length - 1].bytes * 1.3];
  const [first, last] = [points[0], points[points.length - 1]].map(
    (point) => `${format(point[figure].mean)} at ${formatBytes(point.buffer.bytes)}`,
  );
  const least = Math.min(...points.map((point) => point[figure].low ?? point[figure].mean));
  const legend = [
    ...(points.some((point) => !point.preview) ? [FULL] : []),
    ...(points.some((point) => point.preview) ? [PREVIEW] : []),
    ...(points.some((point) => point.seeds > 1) ? [INTERVAL] : []),
  ];
  return (
    <ChartFrame
      title={title}
      summary={`${name} against buffer size, from ${first} to ${last}.`}
      legend={legend}
      xLabel="Buffer"
    >
      <ComposedChart data={rows} margin={MARGIN}>
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          dataKey="bytes"
          type="number"
          scale="log"
          domain={[low, high]}
          ticks={logTicks(low, high)}
          tickFormatter={formatBytes}
        />
        <YAxis {...AXIS} width={62} tickFormatter={format} {...(figure === "utilization" && axisUpToFull(least))} />
        <Tooltip
          {...TOOLTIP}
          labelFormatter={(bytes) => formatBytes(Number(bytes))}
          formatter={(value) =>
            [value]
              .flat()
              .map((each) => format(Number(each)))
              .join(" to ")
          }
        />
        {marks
          .filter(({ bytes }) => bytes >= low && bytes <= high)
          .map(({ label, bytes }, index) => (
            <ReferenceLine
              key={label}
              {...MARK}
              x={bytes}
              label={{
                value: label,
                // Each sits on a row of its own, in the half that the curve leaves free.
                position: figure === "utilization" ? "insideBottomRight" : "insideTopRight",
                dy: (figure === "utilization" ? -13 : 13) * index,
                ...AXIS.tick,
              }}
            />
          ))}
        <Area
          dataKey="interval"
          name={INTERVAL.label}
          fill={INTERVAL.color}
          fillOpacity={0.2}
          stroke="none"
          activeDot={false}
          isAnimationActive={false}
          connectNulls
        />
        <Line
          {...LINE}
          connectNulls
          dataKey="preview"
          name={PREVIEW.label}
          stroke={PREVIEW.color}
          strokeDasharray={PREVIEW.dash}
          dot={{ r: 3, fill: "var(--surface)", strokeDasharray: "none" }}
        />
        <Line
          {...LINE}
          connectNulls
          dataKey="full"
          name={FULL.label}
          stroke={FULL.color}
          dot={{ r: 2.5, fill: FULL.color }}
        />
      </ComposedChart>
    </ChartFrame>
  );
}
