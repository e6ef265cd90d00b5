import type { ReactNode } from "react";
import { CartesianGrid, Scatter, ScatterChart, Tooltip, XAxis, YAxis, type ScatterShapeProps } from "recharts";
import { AXIS, ChartFrame, GRID, MARGIN, SERIES, TOOLTIP } from "@/app/_ui/chart";
import { Term } from "@/app/_ui/term";
import { formatPercent, formatRate, formatTime } from "@/lib/units/format";
import { valueTicks, type LinkHistory } from "./time-axis";

const dot = ({ cx, cy }: ScatterShapeProps): ReactNode => (
  <circle cx={cx} cy={cy} r={2.75} fill={SERIES[0]} fillOpacity={0.55} />
);
const ring = ({ cx, cy }: ScatterShapeProps): ReactNode => (
  <circle cx={cx} cy={cy} r={2.75} fill="transparent" stroke={SERIES[1]} />
);

export function LossAgainstLoad({ history, rateBps }: { history: LinkHistory; rateBps: number | null }): ReactNode {
  const points = history.points.flatMap(({ startMs, bitsPerSecond, lossRate }) =>
    bitsPerSecond === null || lossRate === null ? [] : { startMs, load: bitsPerSecond / (rateBps || 1), lossRate },
  );
  const changedMs = history.bufferChanges.at(-1)?.atMs ?? 0;
  const before = points.filter(({ startMs }) => startMs < changedMs);
  const formatLoad = rateBps ? formatPercent : formatRate;
  const [highestLoad, highestLoss] = [
    Math.max(0, ...points.map(({ load }) => load)),
    Math.max(0, ...points.map(({ lossRate }) => lossRate)),
  ];
  const [loadTicks, lossTicks] = [
    valueTicks(rateBps && highestLoad < 1.01 ? 1 : highestLoad),
    valueTicks(highestLoss || 0.001),
  ];
  const reading = highestLoss > 0 ? "Loss at low load points to bursts." : "No packet was lost in this range.";
  const rings = before.length > 0 ? " Rings are from before the last buffer change." : "";
  return (
    <ChartFrame
      title={
        <>
          <Term of="loss">Loss</Term> against load
        </>
      }
      summary={`Loss reached ${formatPercent(highestLoss)}, and load ${formatLoad(highestLoad)}.`}
      xLabel={`Mean load of each ${formatTime(history.stepMs)}. ${reading}${rings}`}
      height={200}
      empty={points.length === 0 && "This needs discard counts, and there are none in this range."}
    >
      <ScatterChart margin={{ ...MARGIN, right: 20 }}>
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          type="number"
          dataKey="load"
          name="Load"
          domain={[0, loadTicks[loadTicks.length - 1]]}
          ticks={loadTicks}
          tickFormatter={formatLoad}
          height={24}
        />
        <YAxis
          {...AXIS}
          type="number"
          dataKey="lossRate"
          name="Loss"
          domain={[0, lossTicks[lossTicks.length - 1]]}
          ticks={lossTicks}
          tickFormatter={formatPercent}
          width={68}
        />
        <Tooltip
          {...TOOLTIP}
          formatter={(value, name) => (name === "Load" ? formatLoad : formatPercent)(Number(value))}
        />
        <Scatter data={before} shape={ring} isAnimationActive={false} />
        <Scatter data={points.slice(before.length)} shape={dot} isAnimationActive={false} />
      </ScatterChart>
    </ChartFrame>
  );
}
