// Makes a fresh or updated clone ready to run: installs what is missing, then builds what is out of date.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./stamps.js";

/** @type {(...path: string[]) => {version: string, packages: Record<string, {version: string, optional?: boolean}>}} */
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));

/** @type {() => boolean} */
const isInstalled = () => {
  const locked = readJson("package-lock.json").packages;
  return Object.entries(locked).every(
    ([folder, { version, optional }]) =>
      folder === "" ||
      optional ||
      (existsSync(join(root, folder, "package.json")) && readJson(folder, "package.json").version === version),
  );
};

/** @type {(command: string) => void} */
const run = (command) => {
  const { status } = spawnSync(command, { cwd: root, stdio: "inherit", shell: true });
  if (status !== 0) process.exit(status ?? 1);
};

if (!isInstalled()) run("npm ci --include=dev --no-audit --no-fund");
run("node scripts/build.js");
