"use client";
import type { ReactNode } from "react";
import { Badge } from "@/app/_ui/badge";
import { type Column, Table, TwoLines } from "@/app/_ui/table";
import { formatRange, verdictOn } from "@/lib/sim/sweep/describe";
import type { Figures, Sweep, SweepPoint } from "@/lib/sim/sweep/points";
import { formatBytes, formatCount, formatPercent, formatTime } from "@/lib/units/format";

const figureColumn = (
  header: string,
  figure: keyof Figures,
  format: (value: number) => string,
): Column<SweepPoint> => ({
  header,
  numeric: true,
  cell: (point) => {
    const [mean, range] = [format(point[figure].mean), formatRange(point[figure], format)];
    return <TwoLines first={mean} second={range !== `${mean} to ${mean}` && range} />;
  },
});

const COLUMNS: Column<SweepPoint>[] = [
  {
    header: "Buffer",
    ownLine: true,
    cell: ({ buffer }) => (
      <TwoLines
        first={formatBytes(buffer.bytes)}
        second={`${formatCount(buffer.packets)} packets, ${formatTime(buffer.ms)}`}
      />
    ),
  },
  figureColumn("Utilization", "utilization", formatPercent),
  figureColumn("Loss", "lossRate", formatPercent),
  figureColumn("Mean delay", "queueDelayMeanMs", formatTime),
  { ...figureColumn("99th percentile", "queueDelayP99Ms", formatTime), secondary: true },
  {
    header: "Basis",
    ownLine: true,
    cell: ({ preview, seeds }) =>
      preview ? <Badge tone="warning">Preview</Badge> : `Full scale, ${seeds} ${seeds === 1 ? "seed" : "seeds"}`,
  },
];

export function PointsTable({ sweep }: { sweep: Sweep }): ReactNode {
  const verdict: Column<SweepPoint> = {
    header: "Objectives",
    ownLine: true,
    cell: (point) => (
      <Badge tone={verdictOn(sweep, point) === "met" ? "good" : "danger"}>{verdictOn(sweep, point)}</Badge>
    ),
  };
  return (
    <Table
      label="Results by buffer size"
      columns={sweep.search ? [...COLUMNS, verdict] : COLUMNS}
      rows={sweep.points}
      rowKey={(point) => point.buffer.bytes}
      highlight={(point) => point.buffer.bytes === sweep.search?.smallest?.bytes}
    />
  );
}
