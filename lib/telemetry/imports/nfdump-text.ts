import { HEADER_SEARCH_LINES } from "../text/table";
import type { Column, Row } from "./columns";
import { LineFormat } from "./text-format";

const HEADER = /^\s*Date (?:first seen|flow start)\s+Duration\s+Proto\s+Src IP Addr:Port\s+Dst IP Addr:Port\s+(.*)/i;
const FLOW = /^\s*(\d\S+ [\d:.,]+)\s+((?:\d+d\s*)?[\d:.,]+)\s+(\S+)\s+(\S+)\s*(<?->)\s*(\S+)\s+(.*)/;
/** Longer than any line that nfdump writes. */
const MAX_LINE_CHARACTERS = 1000;
const COLUMNS = new Map<string, Column>([
  ["flags", "flags"],
  ["packets", "packets"],
  ["bytes", "bytes"],
  ["input", "input"],
  ["output", "output"],
  ["inpkt", "packets"],
  ["inbyte", "bytes"],
  ["outpkt", "reversePackets"],
  ["outbyte", "reverseBytes"],
]);
const LINE_FORMAT = ["packets", "bytes", "flows"];
const LONG_FORMAT = ["flags", "tos", ...LINE_FORMAT];

export const isNfdumpText = (head: string): boolean =>
  head
    .split("\n", HEADER_SEARCH_LINES)
    .some((line) => line.length < MAX_LINE_CHARACTERS && (HEADER.test(line) || FLOW.test(line)));

/** nfdump's `line`, `long`, `extended` and two-way formats, with or without their header. */
export class NfdumpText extends LineFormat {
  private headings: string[] | undefined;

  protected readLine(text: string, line: number): string | null {
    if (text.length > MAX_LINE_CHARACTERS) return "it is too long to be a flow";
    const header = HEADER.exec(text);
    if (header)
      this.headings = header[1]
        .toLowerCase()
        .replace(/\b(in|out) /g, "$1")
        .trim()
        .split(/\s+/);
    // Titles and the summary start with a word, and flows with a date.
    if (!/^\s*\d/.test(text)) return null;
    const flow = FLOW.exec(text);
    if (!flow) return "it is not a flow as nfdump writes one";
    const [, start, duration, protocol, from, , to, tail] = flow;
    const cells = tail
      .replace(/(?<=\d) (?=[KMGT]\b)/gi, "")
      .trim()
      .split(/\s+/);
    const headings =
      this.headings ?? (/^[\d.]+[kmgt]?$/i.test(cells[0]) && /\d/.test(cells[0]) ? LINE_FORMAT : LONG_FORMAT);
    if (cells.length < headings.length) return "it has fewer columns than the header";
    const [source, sourcePort] = splitEndpoint(from);
    const [destination, destinationPort] = splitEndpoint(to);
    const row: Row = { line, start, duration, protocol, source, sourcePort, destination, destinationPort };
    for (const [position, heading] of headings.entries()) {
      const column = COLUMNS.get(heading);
      if (column) row[column] = cells[position];
    }
    this.rows.add(row);
    return null;
  }
}

/** IPv4 has a colon before its port, and IPv6 a dot. */
function splitEndpoint(text: string): [string, string] {
  const colons = text.split(":").length - 1;
  const at = text.lastIndexOf(colons === 1 ? ":" : ".");
  return at < 0 ? [text, "0"] : [text.slice(0, at), text.slice(at + 1)];
}
