export interface Chart {
  title: string;
  series: { name: string; points: [x: number, y: number][] }[];
  /** Vertical lines. */
  marks: { name: string; x: number }[];
  formatX: (x: number) => string;
  formatY: (y: number) => string;
  /** Whether the vertical axis starts at zero. */
  fromZero: boolean;
}

export interface TableBlock {
  type: "table";
  /** `share` is the column's width, relative to the others'. */
  columns: { heading: string; share: number }[];
  rows: string[][];
}

/** What the PDF and the HTML both draw. All text in it is plain. */
export type Block =
  | { type: "heading" | "subheading" | "decision" | "text" | "note"; text: string }
  | { type: "list"; items: string[] }
  | { type: "figures"; figures: { label: string; value: string; detail: string }[] }
  | TableBlock
  | { type: "charts"; charts: Chart[] }
  | { type: "code"; title: string; code: string }
  | { type: "signature" | "page-break" };

export const heading = (text: string): Block => ({ type: "heading", text });
export const subheading = (text: string): Block => ({ type: "subheading", text });
export const text = (text: string): Block => ({ type: "text", text });
export const note = (text: string): Block => ({ type: "note", text });
export const list = (items: string[]): Block[] => (items.length > 0 ? [{ type: "list", items }] : []);

export const table = (columns: Record<string, number>, rows: string[][]): Block[] =>
  rows.length === 0
    ? []
    : [{ type: "table", columns: Object.entries(columns).map(([heading, share]) => ({ heading, share })), rows }];

export type Figure = [label: string, value: string, detail?: string];

export const figures = (...all: Figure[]): Block => ({
  type: "figures",
  figures: all.map(([label, value, detail = ""]) => ({ label, value, detail })),
});

/** Approval comes on the first page, and the evidence after it. */
export const END_OF_PAGE_ONE: Block[] = [{ type: "signature" }, { type: "page-break" }];

export const utcTime = (unixMs: number): string =>
  `${new Date(unixMs).toISOString().slice(0, 16).replace("T", " ")} UTC`;

export const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** A figure, or a dash where it is not known. */
export const shown = (value: number | null | undefined, format: (value: number) => string): string =>
  typeof value === "number" ? format(value) : "–";
