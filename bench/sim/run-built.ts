import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageRoot } from "@/lib/base/package-root";
import type { SimulationResult } from "@/lib/sim/result";
import type { ScenarioInput } from "@/lib/sim/scenario";

/** Builds the simulator as dist/ has it, which is several times as fast as its sources are under tsx or vitest. */
async function withBundle<Result>(use: (url: string) => Result): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "bufferwise-sim-"));
  const outfile = join(folder, "simulate.mjs");
  try {
    await build({
      absWorkingDir: packageRoot(),
      entryPoints: ["lib/sim/simulate.ts"],
      outfile,
      bundle: true,
      platform: "node",
      format: "esm",
      target: "node20",
    });
    return use(pathToFileURL(outfile).href);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

interface Runs {
  results: SimulationResult[];
  /** Of the whole process, with Node's start and the compiler's threads. */
  cpuS: number;
  /** The most memory held so far, after each quarter of the first scenario's simulated time. */
  peakBytes: number[];
}

const CHILD = `
  const { simulate } = await import(process.argv[1]);
  const { readFileSync } = await import("node:fs");
  const peakBytes = [];
  const noteMemory = (share) => {
    while (share >= (peakBytes.length + 1) / 4) peakBytes.push(process.resourceUsage().maxRSS * 1024);
  };
  const results = JSON.parse(readFileSync(0, "utf8")).map((scenario) => simulate(scenario, noteMemory));
  const { userCPUTime, systemCPUTime } = process.resourceUsage();
  console.log(JSON.stringify({ results, cpuS: (userCPUTime + systemCPUTime) / 1e6, peakBytes }));
`;

/** Runs scenarios one after another, on the built simulator, in a process of their own. */
export const runBuilt = (scenarios: ScenarioInput[]): Promise<Runs> =>
  withBundle((url) => {
    const options = { input: JSON.stringify(scenarios), encoding: "utf8", maxBuffer: 2 ** 28 } as const;
    return JSON.parse(execFileSync(process.execPath, ["--input-type=module", "--eval", CHILD, url], options));
  });
