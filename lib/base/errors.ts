export const PROBLEM_CODES = [
  "invalid",
  "unauthenticated",
  "forbidden",
  "not-found",
  "conflict",
  "too-large",
  "rate-limited",
  "unavailable",
] as const;
export type ProblemCode = (typeof PROBLEM_CODES)[number];

/** A failure that the operator can act on. Its message, one line, is shown as it is by the command line and the API. */
export class Problem extends Error {
  override readonly name = "Problem";
  readonly code: ProblemCode;
  /** The input at fault, as a dotted path. */
  readonly field: string | undefined;

  constructor(message: string, options: { code?: ProblemCode; field?: string; cause?: unknown } = {}) {
    super(message, { cause: options.cause });
    this.code = options.code ?? "invalid";
    this.field = options.field;
  }
}

// By name, since the web process holds two copies of this class: the pages' and the worker's.
export const isProblem = (error: unknown): error is Problem => error instanceof Error && error.name === "Problem";

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Outside text made fit for a one-line message or a terminal: no control or direction-changing characters. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]+/gu, " ");

export const quoted = (text: string): string => `"${printable(text.length > 60 ? `${text.slice(0, 60)}…` : text)}"`;
