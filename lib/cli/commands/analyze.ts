import { createReadStream } from "node:fs";
import { buffer as readAll } from "node:stream/consumers";
import type { Command } from "commander";
import { VERDICT_NAMES } from "@/lib/advice/advice";
import { Problem, printable } from "@/lib/base/errors";
import type { PrefixRtt } from "@/lib/estimate/rtt/prefix-table";
import { analyse } from "@/lib/services/analysis/analyse";
import { parseOption } from "@/lib/services/analysis/options";
import { MAX_PREFIX_FILE_BYTES, readPrefixFile } from "@/lib/services/analysis/prefix-file";
import type { AnalysedLink, Analysis } from "@/lib/services/analysis/result";
import {
  describeFlows,
  describeInput,
  describeRecommendation,
  formatFlows,
  groupFindings,
} from "@/lib/services/analysis/wording";
import type { BufferAmount } from "@/lib/units/buffer";
import { formatBytes, formatRate, formatTime } from "@/lib/units/format";
import type { TimeRange } from "@/lib/units/parse";
import { examples, flag } from "../flags";
import { print, table, warn } from "../output";
import { parseReportFile, refuseOverwritingInput, writeReport, type ReportFile } from "../report-file";

interface AnalyzeOptions {
  rate?: number;
  rtt?: TimeRange;
  buffer?: BufferAmount;
  sampling?: number;
  prefixes?: string;
  report?: ReportFile;
  json?: boolean;
}

/** Where a flag is the way to fix a finding. */
const FLAG_HINTS: Partial<Record<string, string>> = {
  "rate-unknown": "Give it with --rate.",
  "rtt-assumed": "Give it with --rtt or --prefixes, or add a capture of both directions.",
  "rtt-one-sided": "Give the whole RTT with --rtt or --prefixes.",
  "sampling-unknown": "Give it with --sampling (1 if the export is unsampled).",
  "no-flows": "Fill in its flows, or analyse its flow export.",
};

async function prefixesFrom(path: string): Promise<PrefixRtt[]> {
  const content = await readAll(createReadStream(path, { end: MAX_PREFIX_FILE_BYTES })).catch(
    (cause: NodeJS.ErrnoException) => {
      throw new Problem(`--prefixes: ${printable(path)} cannot be read (${cause.code}). Check the path.`, { cause });
    },
  );
  return readPrefixFile(content, path);
}

const COLUMNS: [heading: string, cell: (link: AnalysedLink) => string | null][] = [
  ["Link", (link) => link.name],
  ["Rate", ({ profile }) => profile.rate && formatRate(profile.rate.bps)],
  ["Load", (link) => (link.bitsPerSecond === null ? null : formatRate(link.bitsPerSecond))],
  ["Long flows", describeFlows],
  ["Effective", (link) => (link.effectiveFlows === null ? null : formatFlows(link.effectiveFlows))],
  ["RTT", ({ rtt }) => `${formatTime(rtt.ms)} ${rtt.source}`],
  ["Current buffer", ({ profile }) => profile.currentBuffer && formatBytes(profile.currentBuffer.bytes)],
  ["Recommended", describeRecommendation],
  ["Verdict", (link) => link.verdict && VERDICT_NAMES[link.verdict]],
  ["Data", ({ profile }) => (profile.quality.grade === "none" ? null : profile.quality.grade)],
];

function forPeople(analysis: Analysis): string {
  const links = [...analysis.links, ...analysis.unassigned];
  if (links.length === 0) return describeInput(analysis);
  const columns = COLUMNS.filter(([, cell]) => links.some((link) => cell(link) !== null));
  const rows = links.map((link) => columns.map(([, cell]) => cell(link) ?? "-"));
  const notes = groupFindings(links).map(({ id, where, problem, fix }) =>
    printable(`${where}: ${problem} ${FLAG_HINTS[id] ?? fix}`),
  );
  const sections = [describeInput(analysis), table([columns.map(([heading]) => heading), ...rows]), notes.join("\n")];
  return sections.filter(Boolean).join("\n\n");
}

function progressLine() {
  let shown = -1;
  return {
    show(share: number) {
      const percent = Math.floor(100 * share);
      if (process.stderr.isTTY && percent !== shown) process.stderr.write(`\rReading… ${(shown = percent)} %`);
    },
    clear: () => shown >= 0 && process.stderr.write("\r\x1b[K"),
  };
}

export function register(program: Command): void {
  program
    .command("analyze")
    .description("estimate load, long flows and RTT from files, and recommend a buffer")
    .argument(
      "<file...>",
      "captures of flow export or traffic, nfdump, goflow2 or pmacct output, or a spreadsheet of links; - for a pipe",
    )
    .option("--rate <rate>", "the links' rate, like 10G or 155 Mbps", flag("--rate", parseOption.rate))
    .option(
      "--rtt <time>",
      "propagation RTT, like 80ms or 20-80ms; replaces a measured one",
      flag("--rtt", parseOption.rtt),
    )
    .option("--buffer <size>", "the current buffer, like 100ms, 12MB or 1000p", flag("--buffer", parseOption.buffer))
    .option(
      "--sampling <n>",
      "the exporter's 1-in-N, if it announces none or a wrong one",
      flag("--sampling", parseOption.sampling),
    )
    .option("--prefixes <file>", "a table of prefix and rtt, to weight by each link's bytes")
    .option("--report <file>", "also write a report: .pdf, .html, .csv or .json", flag("--report", parseReportFile))
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples("analyze export.pcap --rate 100M --rtt 20-80ms", "analyze links.csv --report advice.pdf"),
    )
    .action(async (paths: string[], { rate, rtt, buffer, sampling, prefixes, report, json }: AnalyzeOptions) => {
      if (report) await refuseOverwritingInput(report, [...paths, prefixes]);
      const request = {
        files: paths.map((path) => ({ path, name: path })),
        rateBps: rate,
        rtt,
        buffer,
        samplingRate: sampling,
        prefixes: prefixes === undefined ? undefined : await prefixesFrom(prefixes),
      };
      const progress = progressLine();
      const analysis = await analyse(request, progress.show).finally(progress.clear);
      analysis.warnings.forEach(warn);
      if (report) await writeReport(report, analysis);
      print(json, analysis, () => forPeople(analysis));
    });
}
