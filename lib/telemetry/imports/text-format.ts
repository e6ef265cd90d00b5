import type { FlowRows } from "./flow-rows";

/** No flow takes more to write down. */
export const MAX_ROW_CHARACTERS = 2 ** 20;

/** One way of writing flows as text. */
export interface TextFormat {
  push(text: string): void;
  /** True if the text ended in the middle of a flow. */
  end(): boolean;
}

/** A format with a flow on each line. */
export abstract class LineFormat implements TextFormat {
  private rest = "";
  private line = 0;

  constructor(protected readonly rows: FlowRows) {}

  /** Returns why the line, which is not blank, cannot be read; or null. */
  protected abstract readLine(text: string, line: number): string | null;

  push(text: string): void {
    const lines = (this.rest + text).split("\n");
    this.rest = (lines.pop() ?? "").slice(0, MAX_ROW_CHARACTERS + 1);
    for (const each of lines) {
      const fault = this.next(each);
      if (fault) this.rows.skip(this.line, fault);
    }
  }

  end(): boolean {
    return this.next(this.rest) !== null;
  }

  private next(text: string): string | null {
    this.line++;
    if (text.length > MAX_ROW_CHARACTERS) return "it is too long to be a flow";
    return /[^\s,;|"]/.test(text) ? this.readLine(text, this.line) : null;
  }
}
