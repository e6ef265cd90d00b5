import type { ReactNode } from "react";
import { Badge } from "@/app/_ui/badge";
import { TwoLines, type Column } from "@/app/_ui/table";
import { Term } from "@/app/_ui/term";
import type { ObjectiveId, Outcome } from "@/lib/advice/advice";
import type { Objectives } from "@/lib/advice/objectives";
import { formatNumber, formatPercent, formatTime } from "@/lib/units/format";

function Met({
  missed,
  lossRate,
  objectives,
}: {
  missed: ObjectiveId[];
  lossRate: number;
  objectives: Objectives;
}): ReactNode {
  if (missed.length > 0) return <Badge tone="danger">Misses {missed.join(", ")}</Badge>;
  const { maxLossRate, maxLossOverBdp } = objectives;
  // Heavy loss beside "All met" needs its reason.
  const excuse =
    lossRate > maxLossRate && maxLossOverBdp && `loss within ${formatNumber(maxLossOverBdp)} × a BDP buffer's`;
  return <TwoLines first={<Badge tone="good">All met</Badge>} second={excuse} />;
}

/** The columns that every table of simulated results ends with. */
export function outcomeColumns<Row extends { missed: ObjectiveId[] }>(
  objectives: Objectives,
  outcomeOf: (row: Row) => Outcome,
): Column<Row>[] {
  return [
    {
      header: <Term of="utilization">Utilization</Term>,
      cell: (row) => formatPercent(Number(outcomeOf(row).utilization.toFixed(4))),
      numeric: true,
    },
    { header: <Term of="loss">Loss</Term>, cell: (row) => formatPercent(outcomeOf(row).lossRate), numeric: true },
    {
      header: <Term means="One packet in a hundred waits longer than this in the queue.">Delay, p99</Term>,
      cell: (row) => formatTime(outcomeOf(row).queueDelayP99Ms),
      numeric: true,
    },
    {
      header: "Objectives",
      cell: (row) => <Met missed={row.missed} lossRate={outcomeOf(row).lossRate} objectives={objectives} />,
    },
  ];
}
