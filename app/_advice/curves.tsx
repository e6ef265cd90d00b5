"use client";
import type { ReactNode } from "react";
import { CartesianGrid, Line, LineChart, ReferenceLine, Tooltip, XAxis, YAxis } from "recharts";
import { AXIS, ChartFrame, DASHES, GRID, LINE, MARGIN, MARK, SERIES, TOOLTIP } from "@/app/_ui/chart";
import type { Advice, CheckedSituation, Outcome } from "@/lib/advice/advice";
import { formatBytes, formatPercent, formatTime } from "@/lib/units/format";

interface CurveProps {
  advice: Advice;
  situation: CheckedSituation;
  title: string;
  figure: keyof Outcome;
  format: (value: number) => string;
  objective: number | null;
}

/** 1, 2 and 5 times the powers of ten, or only the powers where the range is wide. */
function logTicks(low: number, high: number): number[] {
  const steps = high / low > 60 ? [1] : [1, 2, 5];
  const powers = Array.from({ length: 14 }, (_, power) => 10 ** power);
  return powers.flatMap((power) => steps.map((step) => step * power)).filter((tick) => tick >= low && tick <= high);
}

function Curve({ advice, situation: { curve, atSize }, title, figure, format, objective }: CurveProps): ReactNode {
  const [low, high] = [curve[0].bytes / 1.15, curve[curve.length - 1].bytes * 1.15];
  const crowded =
    Math.abs(Math.log((advice.current?.bytes ?? 0) / (advice.size?.bytes ?? 1))) < Math.log(high / low) / 4;
  const marks = [
    { label: "Advised", bytes: advice.size?.bytes, stroke: "var(--accent)", position: "top" },
    {
      label: "Current",
      bytes: advice.current?.bytes,
      stroke: MARK.stroke,
      position: crowded ? "insideBottomRight" : "top",
    },
  ] as const;
  const least = Math.min(objective ?? 1, ...curve.map((point) => point.utilization));
  const legend = objective === null ? [] : [{ label: "Objective", color: "var(--danger)", dash: DASHES[2] }];
  return (
    <ChartFrame
      title={title}
      summary={`${title} against buffer size: ${format(atSize[figure])} at the advised size.`}
      legend={legend}
      xLabel="Buffer"
      height={180}
    >
      <LineChart data={curve} margin={{ ...MARGIN, top: 18, right: 22 }}>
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
        <YAxis
          {...AXIS}
          width={62}
          tickFormatter={format}
          domain={figure === "utilization" ? [Math.floor(least * 25 - 0.01) / 25, 1] : [0, "auto"]}
        />
        <Tooltip
          {...TOOLTIP}
          labelFormatter={(bytes) => formatBytes(Number(bytes))}
          formatter={(value) => format(Number(value))}
        />
        {objective !== null && (
          <ReferenceLine y={objective} stroke="var(--danger)" strokeDasharray={DASHES[2]} ifOverflow="extendDomain" />
        )}
        {marks.map(
          ({ label, bytes, stroke, position }) =>
            bytes && (
              <ReferenceLine
                key={label}
                {...MARK}
                x={bytes}
                stroke={stroke}
                label={{ value: label, position, fill: stroke, fontSize: 11 }}
              />
            ),
        )}
        <Line {...LINE} dot={{ r: 2.5 }} name={title} dataKey={figure} stroke={SERIES[0]} />
      </LineChart>
    </ChartFrame>
  );
}

/** Utilization, loss and delay against buffer size, in one situation. */
export function Curves({ advice, situation }: { advice: Advice; situation: CheckedSituation }): ReactNode {
  const { minUtilization, maxQueueDelayMs } = advice.objectives;
  const shared = { advice, situation };
  return (
    <div className="columns" style={{ "--column": "260px" } as object}>
      <Curve
        {...shared}
        title="Utilization"
        figure="utilization"
        format={(share) => formatPercent(Number(share.toFixed(4)))}
        objective={situation.saturated ? minUtilization : null}
      />
      <Curve {...shared} title="Loss" figure="lossRate" format={formatPercent} objective={situation.allowedLossRate} />
      <Curve
        {...shared}
        title="Queueing delay, p99"
        figure="queueDelayP99Ms"
        format={formatTime}
        objective={maxQueueDelayMs}
      />
    </div>
  );
}
