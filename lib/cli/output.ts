import { printable } from "@/lib/base/errors";

/** Prints a command's result: one JSON object, or the text for people. */
export function print(asJson: boolean | undefined, result: object, forPeople: () => string): void {
  process.stdout.write(`${asJson ? JSON.stringify(result, null, 2) : forPeople()}\n`);
}

export function warn(message: string): void {
  process.stderr.write(`warning: ${printable(message)}\n`);
}

/** Aligned columns. Cells may come from devices, so they cannot carry terminal escapes. */
export function table(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
