import { execFile, execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { packageRoot } from "@/lib/base/package-root";

export interface LabSetup {
  mbps: number;
  rttMinMs: number;
  rttMaxMs: number;
  longFlows: number;
  cc: string;
  shortLoad?: number;
  shortPackets?: number;
  idleFlows?: number;
  lifetimeS?: number;
  accessMbps?: number;
}

export interface LabResult {
  utilization: number;
  lossRate: number;
  queueDelayP99Ms: number;
  relayLatenessP99Ms: number;
}

const MAX_LATENESS_MS = 2;
const MAX_ATTEMPTS = 4;
const SOURCES = join(packageRoot(), "bench", "lab");
/** The lab runs in real time, and what it measures does not depend on Bufferwise, so results are kept. */
const CACHE = process.env.BUFFERWISE_LAB_CACHE ?? join(tmpdir(), "bufferwise-lab");
const PROGRAM = join(CACHE, "tcplab");

export function buildLab(): void {
  mkdirSync(CACHE, { recursive: true });
  if (!existsSync(PROGRAM)) execFileSync("gcc", ["-O2", "-o", PROGRAM, join(SOURCES, "tcplab.c"), "-lm", "-lpthread"]);
}

const keysOf = (settings: object): string[] => Object.entries(settings).map(([key, value]) => `${key}=${value}`);

async function runOnTime(file: string, command: string, args: string[]): Promise<LabResult> {
  if (existsSync(file)) return JSON.parse(readFileSync(file, "utf8")) as LabResult;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const { stdout } = await promisify(execFile)(command, args);
    const result = JSON.parse(stdout) as LabResult;
    if (result.relayLatenessP99Ms <= MAX_LATENESS_MS) {
      writeFileSync(file, stdout);
      return result;
    }
    console.error(`Discarding a run that was ${result.relayLatenessP99Ms} ms late: ${args.join(" ")}`);
  }
  throw new Error("The lab cannot keep time on this machine. Run it when the machine is quiet.");
}

export function measure(setup: LabSetup, bufferPackets: number, seed = 1): Promise<LabResult> {
  const keys = keysOf({ ...setup, bufferPackets, warmupS: 15, durationS: 45, seed });
  return runOnTime(join(CACHE, `${keys.join("_")}.json`), PROGRAM, keys);
}

/** Runs the link under real exporters. Their captures are `${prefix}-${export}.pcap`. */
export async function record(setup: LabSetup, bufferPackets: number): Promise<{ prefix: string; result: LabResult }> {
  const keys = keysOf({ ...setup, bufferPackets, warmupS: 10, durationS: 190 });
  const prefix = join(CACHE, `export_${keys.join("_").replace(/[=,]/g, "")}`);
  const result = await runOnTime(`${prefix}.json`, join(SOURCES, "record-exports.sh"), [PROGRAM, prefix, ...keys]);
  return { prefix, result };
}
