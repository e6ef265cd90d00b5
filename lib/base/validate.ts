import type * as z from "zod";
import { Problem } from "./errors";

/** Parses outside input, or throws a Problem that names the first field at fault. */
export function validate<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue.path.join(".");
  throw field ? new Problem(`${field}: ${issue.message}`, { field }) : new Problem(issue.message);
}
