import type * as z from "zod";
import { Problem } from "./errors";

/** Says "must be one of" where zod would speak of options and discriminators. A schema's own message comes first. */
const inPlainWords: z.core.$ZodErrorMap = (issue) => {
  const choices = issue.code === "invalid_value" ? issue.values : issue.code === "invalid_union" && issue.options;
  return Array.isArray(choices) ? `must be ${choices.length > 1 ? "one of " : ""}${choices.join(", ")}` : undefined;
};

/** Parses outside input, or throws a Problem that names the first field at fault. */
export function validate<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input, { error: inPlainWords });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue.path.join(".");
  throw field ? new Problem(`${field}: ${issue.message}`, { field }) : new Problem(issue.message);
}
