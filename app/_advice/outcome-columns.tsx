import type { ReactNode } from "react";
import { Badge } from "@/app/_ui/badge";
import type { Column } from "@/app/_ui/table";
import { Term } from "@/app/_ui/term";
import type { ObjectiveId, Outcome } from "@/lib/advice/advice";
import { formatPercent, formatTime } from "@/lib/units/format";

function Met({ missed }: { missed: ObjectiveId[] }): ReactNode {
  return missed.length === 0 ? (
    <Badge tone="good">All met</Badge>
  ) : (
    <Badge tone="danger">Misses {missed.join(", ")}</Badge>
  );
}

/** The columns that every table of simulated results ends with. */
export function outcomeColumns<Row extends { missed: ObjectiveId[] }>(outcomeOf: (row: Row) => Outcome): Column<Row>[] {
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
    { header: "Objectives", cell: ({ missed }) => <Met missed={missed} /> },
  ];
}
