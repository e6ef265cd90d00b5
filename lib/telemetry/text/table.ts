import { parse } from "csv-parse/sync";
import { Problem, printable, quoted } from "@/lib/base/errors";
import { decodeText, looksBinary } from "./decode";
import { decimalMarkOf, plainNumber, type DecimalMark } from "./numbers";

export const MAX_TABLE_BYTES = 32 * 2 ** 20;
export const DELIMITERS = [",", ";", "\t", "|"];
/** How many title rows may stand above the header. */
export const HEADER_SEARCH_LINES = 50;

/** A heading without case, spacing, punctuation or a unit in brackets: "Link Rate (Mb/s)" gives "linkrate". */
export const headingKey = (heading: string): string =>
  heading
    .normalize("NFKD")
    .replace(/[([【].*/s, "")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

/** For each column that a reader knows, the headings that it may have. */
type Columns<Name extends string> = Record<Name, readonly string[]>;

export interface TableRow<Name extends string> {
  line: number;
  /** Trimmed; "" if the cell is empty or the column is missing. */
  text(column: Name): string;
  /** As `text`, with its number respelt for `Number` or lib/units: "1.234,5 ms" gives "1234.5 ms". */
  numeric(column: Name): string;
  /** An error that names the file and this line. */
  problem(message: string): Problem;
}

export interface TableContents<Name extends string> {
  /** As written, so that a unit can be taken from "RTT (ms)". A column that the file lacks is absent. */
  headings: Partial<Record<Name, string>>;
  rows: TableRow<Name>[];
}

interface Line {
  line: number;
  cells: string[];
}

/** A delimited text file as people save it: any encoding and delimiter, title rows, empty rows, decimal commas. */
export class Table {
  private readonly text: string;
  private readonly fileName: string;

  constructor(content: Uint8Array | string, fileName: string) {
    this.fileName = printable(fileName);
    if (content.length > MAX_TABLE_BYTES) {
      throw new Problem(`${this.fileName} is over the limit of 32 MB for a table. Split it.`, { code: "too-large" });
    }
    this.text = decodeText(typeof content === "string" ? Buffer.from(content) : content);
    if (this.text.trim() === "") throw new Problem(`${this.fileName} is empty.`);
    if (looksBinary(this.text)) throw new Problem(`${this.fileName} is not a text file. Save it as CSV.`);
  }

  /** Those of the columns that the file has. */
  headed<Name extends string>(columns: Columns<Name>): Name[] {
    return [...this.findHeader(columns).positions.keys()];
  }

  /** Finds the header row, which must hold every `required` column, and returns the rows below it. */
  read<Name extends string>(columns: Columns<Name>, required: readonly NoInfer<Name>[]): TableContents<Name> {
    const header = this.findHeader(columns);
    const missing = required.filter((name) => !header.positions.has(name)).map((name) => `"${columns[name][0]}"`);
    if (missing.length > 0) {
      throw new Problem(`${this.fileName} has no column headed ${missing.join(" or ")}. Add it to the header row.`);
    }
    const headerKey = header.cells.join();
    const lines = this.split(header.delimiter, header.line).filter(
      ({ cells }) => cells.some(Boolean) && !/^(#|```)/.test(cells[0]) && cells.join() !== headerKey,
    );
    if (lines.length > 1 && /^(grand )?(totals?|sum):?$/i.test(lines.at(-1)?.cells.find(Boolean) ?? "")) lines.pop();
    const mark = decimalMark(lines, header.delimiter);
    const headings: Partial<Record<Name, string>> = {};
    for (const [name, position] of header.positions) headings[name] = header.cells[position];
    return { headings, rows: lines.map((line) => this.row(line, header.positions, header.cells.length, mark)) };
  }

  private findHeader<Name extends string>(columns: Columns<Name>) {
    let best = { line: 0, delimiter: ",", cells: [] as string[], positions: new Map<Name, number>() };
    for (const [index, text] of this.text.split("\n", HEADER_SEARCH_LINES).entries()) {
      for (const delimiter of DELIMITERS) {
        const cells = text.split(delimiter).map((cell) => cell.trim().replace(/^["']|["']$/g, ""));
        const positions = positionsOf(columns, cells);
        if (positions.size > best.positions.size) best = { line: index + 1, delimiter, cells, positions };
      }
    }
    // A quoted heading may hold the delimiter.
    const cells = splitLine(this.text.split("\n", best.line).at(-1) ?? "", best.delimiter) ?? best.cells;
    return { ...best, cells, positions: positionsOf(columns, cells) };
  }

  private split(delimiter: string, headerLine: number): Line[] {
    const lines: Line[] = [];
    try {
      parse(this.text.split("\n").slice(headerLine).join("\n"), {
        ...csvOptions(delimiter),
        on_record: (cells: string[], { lines: line }) => {
          lines.push({ line: headerLine + line, cells: cells.map(tidyCell) });
          return null;
        },
      });
    } catch (cause) {
      const line = (lines.at(-1)?.line ?? headerLine) + 1;
      throw new Problem(`${this.fileName}, line ${line}: a quotation mark is not closed. Close or remove it.`, {
        cause,
      });
    }
    return lines;
  }

  private row<Name extends string>(
    { line, cells }: Line,
    positions: Map<Name, number>,
    width: number,
    mark: DecimalMark,
  ): TableRow<Name> {
    const problem = (message: string) => new Problem(`${this.fileName}, line ${line}: ${message}`);
    const text = (column: Name) => {
      if (cells.slice(width).some(Boolean)) {
        throw problem("it has more cells than the header. Put quotation marks around a value that holds a comma.");
      }
      return cells[positions.get(column) ?? -1] ?? "";
    };
    const numeric = (column: Name) => {
      const number = plainNumber(text(column).normalize("NFKC").replaceAll("μ", "µ"), mark);
      if (number !== null) return number;
      throw problem(`${quoted(text(column))} may have decimals or thousands. Write it without a thousands separator.`);
    };
    return { line, text, numeric, problem };
  }
}

/** Names are matched by their text, so those that look alike must be alike. */
const tidyCell = (cell: string) =>
  cell
    .normalize()
    .replaceAll("\0", "")
    .replace(/\p{Zs}/gu, " ")
    .trim();

const csvOptions = (delimiter: string) => ({
  delimiter,
  record_delimiter: "\n",
  relax_column_count: true,
  relax_quotes: true,
  ltrim: delimiter !== "\t",
});

/** Null if a quotation mark is left open. */
export function splitLine(line: string, delimiter: string): string[] | null {
  try {
    const cells = line.includes('"') ? (parse(line, csvOptions(delimiter))[0] ?? []) : line.split(delimiter);
    return cells.map((cell) => cell.trim());
  } catch {
    return null;
  }
}

function positionsOf<Name extends string>(columns: Columns<Name>, cells: string[]): Map<Name, number> {
  const keys = cells.map(headingKey);
  const positions = new Map<Name, number>();
  for (const name of Object.keys(columns) as Name[]) {
    const position = columns[name].map((heading) => keys.indexOf(headingKey(heading))).find((found) => found >= 0);
    if (position !== undefined) positions.set(name, position);
  }
  return positions;
}

function decimalMark(lines: Line[], delimiter: string): DecimalMark {
  const marks = new Set<DecimalMark>();
  for (const { cells } of lines) for (const cell of cells) marks.add(decimalMarkOf(cell));
  if (marks.has(".") !== marks.has(",")) return marks.has(".") ? "." : ",";
  // Spreadsheets that write decimal commas do not also delimit with them.
  return delimiter === "," && !marks.has(",") ? "." : "unknown";
}
