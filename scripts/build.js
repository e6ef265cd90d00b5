// Builds what is out of date: `node` (the command line and workers, into dist/) and `web` (the pages, into .next/).
// Prints only to stderr, so that it can run ahead of a command whose stdout is JSON.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { isBuilt, markBuilt, root, sourcesHash } from "./stamps.js";

const builders = {
  async node() {
    const { build } = await import("esbuild");
    rmSync(join(root, "dist"), { recursive: true, force: true });
    await build({
      absWorkingDir: root,
      entryPoints: ["lib/cli/main.ts", "lib/cli/commands/*.ts", "workers/**/*.ts"],
      outbase: ".",
      outdir: "dist",
      chunkNames: "chunks/[name]-[hash]",
      bundle: true,
      splitting: true,
      packages: "external",
      platform: "node",
      format: "esm",
      target: "node20",
      logLevel: "error",
    });
  },
  async web() {
    const next = createRequire(import.meta.url).resolve("next/dist/bin/next");
    const env = { ...process.env, NODE_ENV: /** @type {const} */ ("production"), NEXT_TELEMETRY_DISABLED: "1" };
    const { status } = spawnSync(process.execPath, [next, "build"], { cwd: root, env, stdio: ["ignore", 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  },
};

const asked = process.argv.slice(2);
for (const step of /** @type {const} */ (["node", "web"])) {
  if ((asked.length > 0 && !asked.includes(step)) || isBuilt(step)) continue;
  const hash = sourcesHash(step);
  await builders[step]();
  markBuilt(step, hash);
}
