import { stat, writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { printable, Problem, quoted } from "@/lib/base/errors";
import { renderReport } from "@/lib/report/render";
import { REPORT_FORMATS, type ReportFormat } from "@/lib/report/report";
import type { Analysis } from "@/lib/services/analysis/result";
import { analysisReport } from "@/lib/services/reports/analysed";

export interface ReportFile {
  path: string;
  format: ReportFormat;
}

export function parseReportFile(path: string): ReportFile {
  const ending = extname(path)
    .toLowerCase()
    .replace(/^\.htm$/, ".html");
  const format = REPORT_FORMATS.find((name) => ending === `.${name}`);
  if (!format) throw new Problem(`${quoted(path)} must end in .pdf, .html, .csv or .json.`);
  return { path, format };
}

export async function refuseOverwritingInput({ path }: ReportFile, inputs: (string | undefined)[]): Promise<void> {
  const [report, ...others] = await Promise.all([path, ...inputs].map((each) => stat(each ?? "").catch(() => null)));
  if (report && others.some((input) => input?.dev === report.dev && input.ino === report.ino)) {
    throw new Problem(`--report: ${printable(path)} is one of the files to read. Give the report another name.`);
  }
}

/** Also puts the report's simulated size in `analysis`, so that what is printed agrees with what is signed. */
export async function writeReport({ path, format }: ReportFile, analysis: Analysis): Promise<void> {
  const [{ withRunner }, { renderPdf }] = await Promise.all([
    import("@/lib/services/simulation/threads"),
    import("@/lib/report/pdf"),
  ]);
  const report = await withRunner((run) => analysisReport(analysis, run, Date.now()));
  if (report.kind === "link") {
    const [link] = [...analysis.links, ...analysis.unassigned];
    link.recommendation = report.link.advice.size;
    link.verdict &&= report.link.advice.verdict;
  }
  await writeFile(path, await renderReport(report, format, renderPdf)).catch((cause: NodeJS.ErrnoException) => {
    throw new Problem(`--report: ${printable(path)} cannot be written (${cause.code}). Check its folder.`, { cause });
  });
  process.stderr.write(`Wrote ${printable(path)}\n`);
}
