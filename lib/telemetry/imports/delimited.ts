import { DELIMITERS, HEADER_SEARCH_LINES, splitLine } from "../text/table";
import { importKindOf, layoutOf, rowOf, type ImportKind, type Layout } from "./columns";
import type { FlowRows } from "./flow-rows";
import { LineFormat } from "./text-format";

interface Header {
  kind: ImportKind;
  line: number;
  delimiter: string;
}

const MAX_HEADER_CHARACTERS = 8192;

export function findFlowHeader(head: string): Header | null {
  for (const [index, text] of head.split("\n", HEADER_SEARCH_LINES).entries()) {
    for (const delimiter of text.length > MAX_HEADER_CHARACTERS ? [] : DELIMITERS) {
      const kind = importKindOf(splitLine(text, delimiter) ?? []);
      if (kind) return { kind, line: index + 1, delimiter };
    }
  }
  return null;
}

/** nfdump's CSV, and pmacct's. */
export class Delimited extends LineFormat {
  private layout: Layout = [];
  private width = 0;
  private needed = 0;
  private summaryLines = 0;

  constructor(
    rows: FlowRows,
    private readonly header: Header,
  ) {
    super(rows);
  }

  protected readLine(text: string, line: number): string | null {
    if (line < this.header.line || text.startsWith("#")) return null;
    const cells = splitLine(text, this.header.delimiter);
    if (!cells) return "a quotation mark is not closed";
    // nfdump ends with "Summary", a header and the totals. Another run's output may follow.
    if (/^(summary|no matching flows|total)/i.test(cells[0])) this.summaryLines = /^summary$/i.test(cells[0]) ? 3 : 1;
    const row = rowOf(this.layout, cells, line);
    if (!/\d/.test(row.bytes ?? "") && importKindOf(cells)) return this.readHeader(cells);
    if (this.summaryLines-- > 0) return null;
    if (cells.length < this.needed) return "it has fewer cells than the header";
    if (cells.slice(this.width).some(Boolean)) return "it has more cells than the header";
    this.rows.add(row);
    return null;
  }

  private readHeader(cells: string[]): null {
    this.layout = layoutOf(cells);
    this.width = cells.length;
    this.needed = 1 + Math.max(...this.layout.map(([, [position]]) => position));
    this.summaryLines = 0;
    return null;
  }
}
