import { importKindOf, layoutOf, rowOf, type ImportKind, type Layout } from "./columns";
import type { FlowRows } from "./flow-rows";
import { MAX_ROW_CHARACTERS, type TextFormat } from "./text-format";

const [NEWLINE, QUOTE, BACKSLASH, OPEN, CLOSE] = [...'\n"\\{}'].map((character) => character.charCodeAt(0));
const MAX_DEPTH = 32;
const MAX_LAYOUTS = 256;

/** Finds the outermost objects of JSON lines, or of an array of any length. `object` is null for one that is not JSON. */
class ObjectScanner {
  private rest = "";
  private depth = 0;
  private inString = false;
  private escaped = false;
  private lineStart = true;
  private line = 1;
  private objectLine = 0;

  constructor(private readonly onObject: (object: object | null, line: number) => void) {}

  get isInsideObject(): boolean {
    return this.depth > 0;
  }

  push(text: string): void {
    let start = 0;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      // Inner objects are indented, so a brace that starts a line is a new flow after one that was cut off.
      if (code === OPEN && this.lineStart && this.depth > 0) this.abandon();
      this.lineStart = code === NEWLINE;
      if (code === NEWLINE) {
        this.line++;
        this.inString = this.escaped = false;
      } else if (this.inString) {
        this.inString = this.escaped || code !== QUOTE;
        this.escaped = !this.escaped && code === BACKSLASH;
      } else if (code === QUOTE) this.inString = this.depth > 0;
      else if (code === OPEN && this.depth++ === 0) [start, this.objectLine] = [index, this.line];
      else if (code === CLOSE && this.depth > 0 && --this.depth === 0)
        this.emit(this.rest + text.slice(start, index + 1));
      if (this.depth > MAX_DEPTH) this.abandon();
    }
    if (this.depth > 0) this.rest += text.slice(start);
    if (this.rest.length > MAX_ROW_CHARACTERS) this.abandon();
  }

  private abandon(): void {
    this.depth = 0;
    this.inString = false;
    this.emit("");
  }

  private emit(json: string): void {
    this.rest = "";
    let object: object | null = null;
    try {
      if (json !== "") object = JSON.parse(json) as object;
    } catch {
      // Reported as null.
    }
    this.onObject(object, this.objectLine);
  }
}

export function findJsonKind(head: string): ImportKind | null {
  let kind: ImportKind | null = null;
  new ObjectScanner((object) => (kind ??= object && importKindOf(Object.keys(object)))).push(head);
  // By the keys alone if no object is whole, so that the message can name the line at fault.
  const keys = /^\s*[[{]/.test(head) ? [...head.slice(0, 4096).matchAll(/"(\w+)"\s*:/g)].map(([, key]) => key) : [];
  return kind ?? importKindOf(keys);
}

/** nfdump's JSON, and goflow2's and pmacct's JSON lines. */
export class JsonObjects implements TextFormat {
  private readonly scanner = new ObjectScanner((object, line) => this.read(object, line));
  /** By an object's keys; null for those of an object that is no flow, such as pmacct's purge markers. */
  private readonly layouts = new Map<string, Layout | null>();

  constructor(private readonly rows: FlowRows) {}

  push(text: string): void {
    this.scanner.push(text);
  }

  end(): boolean {
    return this.scanner.isInsideObject;
  }

  private read(object: object | null, line: number): void {
    if (!object) return this.rows.skip(line, "it is not valid JSON");
    const layout = this.layoutFor(Object.keys(object));
    if (layout) this.rows.add(rowOf(layout, Object.values(object), line));
  }

  private layoutFor(keys: string[]): Layout | null {
    const name = keys.join("\n");
    const known = this.layouts.get(name);
    if (known !== undefined) return known;
    const layout = importKindOf(keys) ? layoutOf(keys) : null;
    if (this.layouts.size < MAX_LAYOUTS && name.length < 10_000) this.layouts.set(name, layout);
    return layout;
  }
}
