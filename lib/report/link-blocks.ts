import { VERDICT_NAMES, type Advice, type CurvePoint } from "@/lib/advice/advice";
import { describeObjectives, describeSize } from "@/lib/advice/wording";
import type { LinkProfile, Provenance } from "@/lib/estimate/profile";
import { advisedChangeBytes } from "@/lib/pilot/plan";
import { formatBytes, formatNumber, formatPercent, formatRate, formatTime } from "@/lib/units/format";
import {
  capitalised,
  END_OF_PAGE_ONE,
  figures,
  heading,
  list,
  note,
  shown,
  subheading,
  table,
  text,
  utcTime,
  type Block,
  type Chart,
} from "./blocks";
import type { LinkReport, ReportedLink } from "./report";
import { commandBlocks, stepsTable } from "./step-blocks";

export const advisesChange = (advice: Advice): boolean => advisedChangeBytes(advice) !== undefined;

function gain({ effect, current, size }: Advice): Block {
  const saves = (effect?.delaySavedMs ?? 0) >= 0;
  return figures(
    ["Buffer now", shown(current?.bytes, formatBytes), current ? formatTime(current.ms) : "not known"],
    ["Size that is needed", shown(size?.bytes, formatBytes), size ? formatTime(size.ms) : ""],
    [
      saves ? "Delay saved" : "Delay added",
      effect ? formatTime(Math.abs(effect.delaySavedMs)) : "–",
      "with a full queue",
    ],
    [saves ? "Memory saved" : "Memory added", effect ? formatBytes(Math.abs(effect.memorySavedBytes)) : "–"],
  );
}

function risk({ risk, confidence, effect, simulated }: Advice): Block[] {
  const loss = (
    label: string,
    change: { before: number; after: number } | null | undefined,
  ): [string, string, string] =>
    change
      ? [label, formatPercent(change.after), `${formatPercent(change.before)} now`]
      : [label, "–", simulated ? "" : "not simulated"];
  return [
    figures(
      ["Risk", capitalised(risk.level)],
      ["Confidence", capitalised(confidence.level), simulated ? "simulated" : "from the rules alone"],
      loss("Loss at today's load", effect?.observedLossRate),
      loss("Loss when saturated", effect?.saturatedLossRate),
    ),
    ...list([...new Set([...risk.reasons, ...confidence.reasons])]),
  ];
}

function charts({ situations, size, current }: Advice): Block[] {
  if (situations.length === 0) return [text("There are no curves: this link has not been simulated.")];
  const marks = [
    ...(size ? [{ name: "needed", x: size.bytes }] : []),
    ...(current ? [{ name: "now", x: current.bytes }] : []),
  ];
  const chart = (title: string, figure: keyof CurvePoint, formatY: Chart["formatY"]): Chart => ({
    title,
    series: situations.map(({ name, curve }) => ({ name, points: curve.map((point) => [point.bytes, point[figure]]) })),
    marks,
    formatX: formatBytes,
    formatY,
    fromZero: figure !== "utilization",
  });
  const all = [
    chart("Utilization against buffer size", "utilization", formatPercent),
    chart("Loss against buffer size", "lossRate", formatPercent),
    chart("Queueing delay (99th percentile) against buffer size", "queueDelayP99Ms", formatTime),
  ];
  return [{ type: "charts", charts: all }];
}

export function evidence(advice: Advice): Block[] {
  const { situations, tradeOff, alternatives, modelCheck } = advice;
  const cells = ({ utilization, lossRate, queueDelayP99Ms }: Omit<CurvePoint, "bytes">, missed: string[]): string[] => [
    formatPercent(utilization),
    formatPercent(lossRate),
    formatTime(queueDelayP99Ms),
    missed.length > 0 ? `misses ${missed.join(", ")}` : "met",
  ];
  const columns = { Utilization: 1, Loss: 1, "Delay, p99": 1, Objectives: 1.2 };
  const scaled = (scale: number): string => (scale > 1 ? ` (simulated at 1:${formatNumber(scale)})` : "");
  return [
    text(modelCheck.explanation),
    ...table(
      { "Simulated at the needed size": 4, ...columns },
      situations.map((each) => [
        `${each.name}: ${each.description}${scaled(each.scale)}`,
        ...cells(each.atSize, each.missed),
      ]),
    ),
    ...table(
      { "Trade-off": 4, ...columns },
      tradeOff.map(({ name, size, worst, missed }) => [`${name}: ${describeSize(size)}`, ...cells(worst, missed)]),
    ),
    ...table(
      { "What else would help": 4, ...columns },
      alternatives.map(({ name, description, outcome, missed }) => [
        `${name}: ${description}`,
        ...cells(outcome, missed),
      ]),
    ),
    ...charts(advice),
  ];
}

function inputRows({
  rate,
  members,
  load,
  busyLossRate,
  longFlows,
  sizingFlows,
  rtt,
  currentBuffer,
  observedMs,
}: LinkProfile): string[][] {
  const origin = (of: Provenance | null): string =>
    of
      ? `${capitalised(of.source)}: ${of.method}${of.observedAtMs ? `, ${utcTime(of.observedAtMs)}` : ""}`
      : "Not known";
  const over = observedMs > 0 ? `Over ${formatTime(observedMs)} of telemetry` : "No telemetry";
  return [
    [members > 1 ? `Rate of each of ${members} members` : "Rate", shown(rate?.bps, formatRate), origin(rate)],
    ["Busy load", shown(load?.busyBps, formatRate), over],
    [
      "Loss in busy periods",
      shown(busyLossRate, formatPercent),
      busyLossRate === null ? "Not known" : "Measured: discard counters",
    ],
    [
      "Long flows, n",
      longFlows
        ? `${formatNumber(longFlows.estimate)} (${formatNumber(longFlows.low)} to ${formatNumber(longFlows.high)})`
        : "–",
      origin(longFlows),
    ],
    [
      "n to size from",
      shown(sizingFlows, formatNumber),
      "The low end of the plain and effective counts in busy periods",
    ],
    ["Propagation RTT", formatTime(rtt.ms), origin(rtt)],
    ["Current buffer", shown(currentBuffer?.bytes, formatBytes), origin(currentBuffer)],
  ];
}

export function assumptions({ profile, advice }: ReportedLink): Block[] {
  const unknowns = advice.unknowns.map(({ name, range, lowBytes, highBytes, howToMeasure }) => [
    `${name}: ${range}`,
    `${formatBytes(lowBytes)} to ${formatBytes(highBytes)}`,
    howToMeasure,
  ]);
  return [
    ...table({ Input: 1.4, Value: 1.4, "Where it came from": 3.2 }, inputRows(profile)),
    ...table({ "Unknown, weightiest first": 1.8, "Moves the size": 1.3, "How to measure it": 2.9 }, unknowns),
    subheading(`Data quality: ${profile.quality.grade}`),
    ...list(profile.quality.findings.map(({ problem, fix }) => `${problem} ${fix}`)),
    note(
      `Advice made ${utcTime(advice.madeAtMs)}${advice.simulated ? `, simulated with seed ${advice.seed}` : " from the rules alone"}.`,
    ),
  ];
}

export function linkBlocks({ link, plan }: LinkReport): Block[] {
  const { advice } = link;
  return [
    heading(`Decision: ${VERDICT_NAMES[advice.verdict].toLowerCase()}`),
    { type: "decision", text: advice.headline },
    ...list(advice.reasons),
    note(`Objectives: ${describeObjectives(advice.objectives)}.`),
    ...(advice.size
      ? [
          heading(advisesChange(advice) ? (advice.verdict === "increase" ? "Cost" : "Gain") : "What a change would do"),
          gain(advice),
          heading("Risk"),
          ...risk(advice),
        ]
      : []),
    ...END_OF_PAGE_ONE,
    heading("Evidence"),
    ...evidence(advice),
    heading("Assumptions and data quality"),
    ...assumptions(link),
    heading("Steps and rollback"),
    ...(plan
      ? [
          text("Hold each step through a busy hour, and roll it back if discards rise at equal load."),
          ...stepsTable(plan),
          ...commandBlocks(plan),
        ]
      : [
          text(
            advice.size && !advice.current
              ? "The current buffer is not known, so no steps can be planned."
              : "No change is advised, so there are no steps.",
          ),
        ]),
  ];
}
