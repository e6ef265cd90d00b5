// Makes a fresh or updated clone ready to run: installs what is missing, then builds what is out of date.
// With --to-serve, a clone that is built does without its development packages. Prints only to stderr.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isBuilt, root } from "./stamps.js";

/** @type {(...path: string[]) => {version: string, engines: {node: string}, packages: Record<string, Locked>}} */
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));
/** @typedef {{version: string, optional?: boolean, dev?: boolean, devOptional?: boolean}} Locked */

/** @type {(message: string) => never} */
const fail = (message) => {
  console.error(message);
  process.exit(1);
};

/** @type {(command: string) => void} */
const run = (command) => {
  // Under `npm pack --dry-run`, npm would pass that flag on.
  const env = { ...process.env, npm_config_dry_run: "false" };
  const { status } = spawnSync(command, { cwd: root, env, stdio: ["ignore", 2, 2], shell: true });
  if (status !== 0) process.exit(status ?? 1);
};

/** @type {(withDevelopment: boolean) => boolean} */
const isInstalled = (withDevelopment) =>
  Object.entries(readJson("package-lock.json").packages).every(
    ([folder, { version, optional, dev, devOptional }]) =>
      folder === "" ||
      optional ||
      ((dev || devOptional) && !withDevelopment) ||
      (existsSync(join(root, folder, "package.json")) && readJson(folder, "package.json").version === version),
  );

/** It does not after `npm ci --ignore-scripts`, nor after a change of Node's major version. */
const sqliteLoads = () =>
  spawnSync(process.execPath, ["-e", 'new (require("better-sqlite3"))(":memory:")'], { cwd: root }).status === 0;

const oldestNode = readJson("package.json").engines.node.replace(">=", "");
if (process.versions.node.localeCompare(oldestNode, "en", { numeric: true }) < 0) {
  fail(`Bufferwise needs Node ${oldestNode} or later, and this is ${process.versions.node}.`);
}

const onlyServes = process.argv.includes("--to-serve") && isBuilt("node") && isBuilt("web");
if (!isInstalled(!onlyServes)) {
  console.error("Installing Bufferwise's packages. This takes a few minutes.");
  run("npm ci --include=dev --include=optional --no-audit --no-fund");
}

if (!sqliteLoads()) {
  console.error("Building SQLite for this version of Node. This can take a few minutes.");
  run("npm rebuild better-sqlite3");
  if (!sqliteLoads()) {
    fail("SQLite is not built, since npm runs no install scripts. Run: npm rebuild better-sqlite3 --no-ignore-scripts");
  }
}

run("node scripts/build.js");
