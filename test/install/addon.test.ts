import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { BUILT_MAIN, cleanEnvironment } from "@/bench/support/app";

test.each([
  ["serve", "--parts", "monitor"],
  ["user", "password", "noc@example.net"],
])("%s says how to build a SQLite addon that does not load", (...command) => {
  const data = mkdtempSync(join(tmpdir(), "bufferwise-"));
  onTestFinished(() => rmSync(data, { recursive: true }));
  const { status, stderr } = spawnSync(process.execPath, ["--no-addons", BUILT_MAIN, ...command, "--data", data], {
    env: cleanEnvironment(),
    encoding: "utf8",
    timeout: 100_000,
  });
  expect(stderr).toMatch(/^error: SQLite is not built .* npm rebuild better-sqlite3 --no-ignore-scripts\n$/);
  expect(status).toBe(1);
});
