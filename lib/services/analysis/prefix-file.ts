import { Problem, printable, quoted } from "@/lib/base/errors";
import { prefixSpan, type PrefixRtt } from "@/lib/estimate/rtt/prefix-table";
import { Table } from "@/lib/telemetry/text/table";
import { formatBytes, formatCount } from "@/lib/units/format";
import { parseTimeMs } from "@/lib/units/parse";
import { headingUnit, readCell, TIME_UNITS } from "./cells";

export const MAX_PREFIX_FILE_BYTES = 8_000_000;
const MAX_PREFIXES = 100_000;
const MAX_RTT_MS = 10_000;

const COLUMNS = {
  prefix: ["prefix", "network", "cidr", "subnet", "destination"],
  rtt: ["rtt", "rtt ms", "rtt us", "rtt seconds", "min rtt", "min rtt ms", "round trip time", "latency", "latency ms"],
};

/** A table with the columns `prefix` and `rtt`. Of several rows for one prefix, the lowest RTT counts. */
export function readPrefixFile(content: Uint8Array, fileName: string): PrefixRtt[] {
  const tooLarge = (limit: string) =>
    new Problem(`${printable(fileName)} is over the limit of ${limit}. Merge prefixes with like RTTs.`, {
      code: "too-large",
    });
  if (content.length > MAX_PREFIX_FILE_BYTES) throw tooLarge(formatBytes(MAX_PREFIX_FILE_BYTES));
  const { headings, rows } = new Table(content, fileName).read(COLUMNS, ["prefix", "rtt"]);
  if (rows.length > MAX_PREFIXES) throw tooLarge(`${formatCount(MAX_PREFIXES)} prefixes`);
  const unit = headingUnit(headings.rtt, TIME_UNITS);
  const prefixes = new Map<string, PrefixRtt>();
  for (const row of rows) {
    const prefix = row.text("prefix");
    const span = prefixSpan(prefix);
    const rttMs = readCell(row, "rtt", unit, (text) => parseTimeMs(text, "ms"));
    // A prefix that did not answer, or a note below the table.
    if (rttMs === null) continue;
    if (!span) throw row.problem(`${quoted(prefix)} is not a prefix. Write it like 192.0.2.0/24 or 2001:db8::/32.`);
    if (rttMs <= 0 || rttMs > MAX_RTT_MS) throw row.problem("rtt must be above 0 and at most 10 s.");
    const key = `${span.first}-${span.last}`;
    if (rttMs < (prefixes.get(key)?.[1] ?? Infinity)) prefixes.set(key, [prefix, rttMs]);
  }
  if (prefixes.size === 0) throw new Problem(`${printable(fileName)} has no row with both a prefix and an RTT.`);
  return [...prefixes.values()];
}
