#!/usr/bin/env node
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

// An installed package ships built. A clone has sources, which may be newer than its build.
if (existsSync(new URL("../lib", import.meta.url))) {
  const { isBuilt } = await import("../scripts/stamps.js");
  const servesPages =
    process.argv[2] === "serve" && !/ (-h|--help)\b| --parts[ =](?!\S*web)/.test(process.argv.join(" "));
  const steps = /** @type {const} */ (["node", "web"]).filter(
    (step) => (step === "node" || servesPages) && !isBuilt(step),
  );
  if (steps.length > 0) {
    const build = fileURLToPath(new URL("../scripts/build.js", import.meta.url));
    const { status } = spawnSync(process.execPath, [build, ...steps], { stdio: ["ignore", 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
}

const main = new URL("../dist/lib/cli/main.js", import.meta.url);
if (!existsSync(main)) {
  console.error(
    "error: This copy of Bufferwise was not built. Install it again with npm's scripts allowed, or from a tarball.",
  );
  process.exit(1);
}
await import(main.href);
