import { Problem, printable, quoted } from "@/lib/base/errors";
import { buildProfile } from "@/lib/estimate/build-profile";
import { MAX_RECORDED_LINKS } from "@/lib/estimate/files/recorded-exports";
import type { LinkFacts, LinkProfile } from "@/lib/estimate/profile";
import type { Table, TableContents, TableRow } from "@/lib/telemetry/text/table";
import { formatCount } from "@/lib/units/format";
import { parseRateBps } from "@/lib/units/parse";
import { headingUnit, readCell, TIME_UNITS } from "./cells";
import { describeProfile } from "./describe-link";
import { parseOption } from "./options";
import type { AnalysedLink } from "./result";

const withUnits = (names: string[], units: string[]) =>
  names.flatMap((name) => [name, ...units.map((unit) => name + unit)]);

const COLUMNS = {
  name: ["name", "link", "link name", "interface", "port", "circuit"],
  rate: withUnits(["rate", "link rate", "speed", "capacity", "bandwidth"], ["bps", "kbps", "mbps", "gbps"]),
  rtt: withUnits(["rtt", "mean rtt", "round trip time"], ["ms", "us", "seconds"]),
  flows: ["flows", "long flows", "n", "flow count", "number of flows"],
  buffer: withUnits(["current buffer", "buffer", "buffer size", "queue limit"], ["ms", "bytes", "packets", "kb", "mb"]),
};
type Column = keyof typeof COLUMNS;
const FIGURES = ["rate", "rtt", "flows", "buffer"] as const;

const RATE_UNITS = /[kmgt]?b(?:its?)?(?:ps|\/s)/;
const BUFFER_UNITS = /ms|[uµ]s|bytes|packets|pkts|bdp|[kmg]i?b|\bb/;
/** No link is slower, so a smaller bare number is in some unit that the file does not name. */
const MIN_BARE_RATE_BPS = 1e6;

function parseRate(text: string): number {
  if (!/\d$/.test(text) || parseRateBps(text) >= MIN_BARE_RATE_BPS) return parseOption.rate(text);
  throw new Problem(`${quoted(text)} has no unit. Write it like 10G, or head the column "Rate (Mb/s)".`);
}

function profileOf(
  row: TableRow<Column>,
  headings: TableContents<Column>["headings"],
  defaults: LinkFacts,
): LinkProfile {
  // A heading in capitals says nothing of bits or bytes, and link rates are in bits.
  const rateUnit = headingUnit(headings.rate, RATE_UNITS).toLowerCase();
  const rateBps = readCell(row, "rate", rateUnit, parseRate) ?? defaults.enteredRateBps;
  const rtt = readCell(row, "rtt", headingUnit(headings.rtt, TIME_UNITS), parseOption.rtt) ?? defaults.enteredRtt;
  const flows = readCell(row, "flows", "", parseOption.flows);
  const buffer =
    readCell(row, "buffer", headingUnit(headings.buffer, BUFFER_UNITS), parseOption.buffer) ?? defaults.enteredBuffer;
  const facts = { enteredRateBps: rateBps ?? null, enteredRtt: rtt ?? null, enteredBuffer: buffer ?? null };
  const profile = buildProfile({ facts, counters: [], flows: [], traits: null, nowMs: null });
  if (flows === null) return profile;
  const entered = { source: "configured", method: "entered by the operator", observedAtMs: null } as const;
  const findings = profile.quality.findings.filter(({ id }) => id !== "no-flows");
  return {
    ...profile,
    longFlows: { ...entered, estimate: flows, low: flows, high: flows },
    quality: { ...profile.quality, findings },
  };
}

/** Some sheets give the units on a row of their own, under the headings. */
const isUnitsRow = (row: TableRow<Column>) =>
  /^(-|units?)?$/i.test(row.text("name")) && !FIGURES.some((column) => /\d/.test(row.text(column)));

/** A spreadsheet of links, in the file's order. `defaults` fill its empty cells. */
export function readLinkSheet(table: Table, fileName: string, defaults: LinkFacts): AnalysedLink[] {
  if (table.headed(COLUMNS).length < 2) {
    throw new Problem(
      `${fileName} is not a capture, a collector's flows (for nfdump, use -o csv), or a sheet of links with columns such as "name" and "rate".`,
    );
  }
  const { headings, rows } = table.read(COLUMNS, defaults.enteredRateBps ? ["name"] : ["name", "rate"]);
  if (rows.length > MAX_RECORDED_LINKS) {
    throw new Problem(`${fileName} has over ${formatCount(MAX_RECORDED_LINKS)} links. Split it.`, {
      code: "too-large",
    });
  }
  // A note below the table, or a row of totals, is no link.
  const isLink = (row: TableRow<Column>) =>
    !/^(grand )?totals?:?$/i.test(row.text("name")) && FIGURES.some((column) => row.text(column)) && !isUnitsRow(row);
  const units = rows.length > 0 && isUnitsRow(rows[0]) ? rows[0] : null;
  for (const column of FIGURES) {
    const unit = units?.text(column).replace(/[()[\]]/g, "");
    if (unit && /\p{L}/u.test(unit)) headings[column] = `${column} (${unit})`;
  }
  return rows.filter(isLink).map((row) => {
    const identity = { name: printable(row.text("name")) || `line ${row.line}`, exporter: null, ifIndex: null };
    return describeProfile(identity, profileOf(row, headings, defaults));
  });
}
