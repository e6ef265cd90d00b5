import type { ReactNode } from "react";
import {
  Area,
  CartesianGrid,
  ComposedChart,
  ReferenceLine,
  Tooltip,
  XAxis,
  YAxis,
  type DotItemDotProps,
} from "recharts";
import { AXIS, ChartFrame, DASHES, GRID, LINE, MARGIN, MARK, SERIES, TOOLTIP } from "@/app/_ui/chart";
import { Term } from "@/app/_ui/term";
import { useTime } from "@/app/_ui/time";
import { bufferText, formatFlows } from "@/app/_ui/words";
import type { Point } from "@/lib/services/dashboard/history";
import { formatBytes, formatNumber, formatRate } from "@/lib/units/format";
import { MINUTE_MS } from "@/lib/units/time";
import { tickLabel, timeTicks, valueTicks, type LinkHistory } from "./time-axis";

type Value = number | [low: number, high: number] | null;

interface Series {
  label: string;
  color: string;
  /** Filled, and without a line. */
  area?: boolean;
  dash?: string;
  value: (point: Point) => Value;
}

interface TimeChartProps {
  history: LinkHistory;
  title: ReactNode;
  series: Series[];
  format: (value: number) => string;
  height: number;
  empty: string;
  /** A level to draw across the chart, if the data comes near it. */
  limit?: { value: number; label: string };
  labelChanges?: boolean;
}

const AXIS_WIDTH_PX = 68;
const LABEL = { fill: "var(--muted)", fontSize: 11 };

/** A value between two gaps has no line to be seen by. */
function loneDots({ value, color }: Series, points: Point[]): false | ((dot: DotItemDotProps) => ReactNode) {
  const known = (index: number): boolean => index in points && value(points[index]) !== null;
  const isLone = (index: number): boolean => known(index) && !known(index - 1) && !known(index + 1);
  return (
    points.some((_, index) => isLone(index)) &&
    (({ cx, cy, index }) => isLone(index) && <circle key={index} cx={cx} cy={cy} r={2.5} fill={color} />)
  );
}

function TimeChart({ history, title, series, format, height, empty, limit, labelChanges }: TimeChartProps): ReactNode {
  const { points, fromMs, toMs, bufferChanges } = history;
  const time = useTime();
  const highest = Math.max(...points.flatMap((point) => series.flatMap(({ value }) => value(point) ?? [])));
  // A link at 1 % of its rate would be a flat line under it.
  const shownLimit = limit && highest > limit.value / 4 ? limit : undefined;
  const ticks = valueTicks(shownLimit && highest < shownLimit.value * 1.01 ? shownLimit.value : highest);
  return (
    <ChartFrame
      title={title}
      legend={
        shownLimit ? [...series, { label: shownLimit.label, color: MARK.stroke, dash: MARK.strokeDasharray }] : series
      }
      height={height}
      summary={highest < 0 ? "" : `At most ${format(highest)} in this range.`}
      empty={highest < 0 && empty}
    >
      <ComposedChart data={points} syncId="link" margin={MARGIN}>
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          dataKey="startMs"
          type="number"
          domain={[fromMs, toMs]}
          ticks={timeTicks(fromMs, toMs, time)}
          tickFormatter={(atMs) => tickLabel(atMs, time)}
          height={22}
          minTickGap={20}
        />
        <YAxis
          {...AXIS}
          width={AXIS_WIDTH_PX}
          domain={[0, ticks[ticks.length - 1]]}
          ticks={ticks}
          interval={0}
          tickFormatter={(value) => (value === 0 ? "0" : format(value))}
        />
        <Tooltip
          {...TOOLTIP}
          labelFormatter={(atMs) => time.dateTime(Number(atMs))}
          formatter={(value) => [value].flat().map(Number).map(format).join(" to ")}
        />
        {series.map((one) => (
          <Area
            {...LINE}
            key={one.label}
            name={one.label}
            dataKey={one.value}
            stroke={one.area ? "none" : one.color}
            strokeDasharray={one.dash}
            fill={one.color}
            fillOpacity={one.area ? 0.22 : 0}
            dot={!one.area && loneDots(one, points)}
            activeDot={!one.area}
          />
        ))}
        {shownLimit && <ReferenceLine {...MARK} y={shownLimit.value} />}
        {bufferChanges.map((change, index) => (
          <ReferenceLine
            key={index}
            x={change.atMs}
            stroke={SERIES[3]}
            strokeWidth={1.5}
            strokeDasharray="2 3"
            label={labelChanges ? { ...LABEL, value: markLabel(history, index), position: "top" } : undefined}
          />
        ))}
      </ComposedChart>
    </ChartFrame>
  );
}

/** Steps longer than a minute keep their busiest minute, as a shade behind the mean. */
function withPeaks({ stepMs }: LinkHistory, color: string, mean: Series["value"], peak: Series["value"]): Series[] {
  if (stepMs === MINUTE_MS) return [{ label: "Each minute", color, value: mean }];
  return [
    { label: "Busiest minute", color, area: true, value: peak },
    { label: "Mean", color, value: mean },
  ];
}

/** Incomplete periods count too few flows, so they are kept out of the lines, and drawn as what they are. */
function flowSeries({ points }: LinkHistory): Series[] {
  const complete = (value: Series["value"]) => (point: Point) => (point.partial ? null : value(point));
  const incomplete = ({ partial, longFlows }: Point): Value => (partial && longFlows ? longFlows.estimate : null);
  const series: Series[] = [
    {
      label: "Likely range",
      color: SERIES[2],
      area: true,
      value: complete(({ longFlows: n }) => n && [n.low, n.high]),
    },
    { label: "Count", color: SERIES[2], value: complete(({ longFlows }) => longFlows && longFlows.estimate) },
    { label: "Effective", color: SERIES[5], dash: DASHES[1], value: complete((point) => point.effectiveFlows) },
    { label: "From incomplete records", color: SERIES[1], dash: DASHES[2], value: incomplete },
  ];
  return series.filter(({ value }) => points.some((point) => value(point) !== null));
}

/** Changes too close together for a number each share the first one's. */
function markLabel({ bufferChanges, fromMs, toMs }: LinkHistory, index: number): string {
  const joinsLast = (at: number): boolean =>
    at > 0 && at < bufferChanges.length && bufferChanges[at].atMs - bufferChanges[at - 1].atMs < (toMs - fromMs) / 40;
  if (joinsLast(index)) return "";
  let last = index;
  while (joinsLast(last + 1)) last++;
  return last > index ? `${index + 1}–${last + 1}` : String(index + 1);
}

const DEPTH_SERIES: Series[] = [{ label: "Deepest minute", color: SERIES[4], value: (point) => point.queueDepthBytes }];

export function TimeCharts({ history, rateBps }: { history: LinkHistory; rateBps: number | null }): ReactNode {
  const time = useTime();
  const load = withPeaks(
    history,
    SERIES[0],
    (point) => point.bitsPerSecond,
    (point) => point.peakBitsPerSecond,
  );
  const discards = withPeaks(
    history,
    "var(--danger)",
    (point) => point.discardsPerSecond,
    (point) => point.peakDiscardsPerSecond,
  );
  const limit = rateBps ? { value: rateBps, label: `Rate, ${formatRate(rateBps)}` } : undefined;
  return (
    <>
      <TimeChart
        history={history}
        title="Load"
        series={load}
        format={formatRate}
        height={170}
        limit={limit}
        labelChanges
        empty="No traffic figures in this range. A new link shows its first within two minutes."
      />
      <TimeChart
        history={history}
        title={
          <>
            <Term of="discards">Discards</Term> a second
          </>
        }
        series={discards}
        format={formatNumber}
        height={120}
        empty="No discard counts in this range. They come from SNMP, or from sFlow's counters."
      />
      {history.points.some((point) => point.queueDepthBytes !== null) && (
        <TimeChart
          history={history}
          title="Queue depth"
          series={DEPTH_SERIES}
          format={formatBytes}
          height={120}
          empty=""
        />
      )}
      <TimeChart
        history={history}
        title={<Term of="n">Long flows, n</Term>}
        series={flowSeries(history)}
        format={formatFlows}
        height={140}
        empty="No count of long flows in this range. It needs flow export from the device."
      />
      {history.bufferChanges.length > 0 && (
        <ol className="muted small" aria-label="Buffer changes">
          {history.bufferChanges.map((change, index) => (
            <li key={index}>
              {time.dateTime(change.atMs)}: buffer of{" "}
              <strong>{change.unit === "bytes" ? formatBytes(change.amount) : bufferText(change)}</strong> (
              {change.method})
            </li>
          ))}
        </ol>
      )}
    </>
  );
}
