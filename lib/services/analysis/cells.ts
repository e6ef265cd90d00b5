import { isProblem } from "@/lib/base/errors";
import type { TableRow } from "@/lib/telemetry/text/table";

/** The unit in a heading such as "RTT (ms)", "Rate [Gb/s]" or "rate_mbps", among those that `units` matches. */
export function headingUnit(written: string | undefined, units: RegExp): string {
  const heading = (written ?? "").normalize("NFKC").replaceAll("μ", "µ");
  const bracketed = /[([【]\s*(?:in\s+)?([^)\]】]*?)\s*[)\]】]/.exec(heading)?.[1];
  const unit = bracketed ?? new RegExp(`(${units.source})$`, "i").exec(heading)?.[1] ?? "";
  return new RegExp(`^(${units.source})$`, "i").test(unit) ? unit : "";
}

export const TIME_UNITS = /ms|msec|milliseconds|[uµ]s|microseconds|seconds|sec|\bs/;

/** Parses a cell, lending a bare number its heading's unit. Null if it is empty. A refusal names the line and column. */
export function readCell<Name extends string, Value>(
  row: TableRow<Name>,
  column: Name,
  unit: string,
  parse: (text: string) => Value,
): Value | null {
  if (/^(|[-–—?]|n\/?a|null|none|unknown)$/i.test(row.text(column))) return null;
  const text = row.numeric(column);
  try {
    return parse(/\d$/.test(text) ? `${text} ${unit}`.trim() : text);
  } catch (error) {
    throw isProblem(error) ? row.problem(`${column}: ${error.message}`) : error;
  }
}
