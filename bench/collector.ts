// The collector beside nfcapd on the same export, and memory live and on captures: npx tsx bench/collector.ts [FLOWS]
// Needs Linux and nfdump.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { CollectorStatus } from "@/lib/services/collector/status";
import { createDevice } from "@/lib/store/devices";
import { openStore } from "@/lib/store/open";
import { listWorkers } from "@/lib/store/workers";
import { startApp } from "@/test/support/app";
import { BIN } from "@/test/support/cli";
import { NOW_MS } from "@/test/support/export";
import { exportFrame, pcapHeader, pcapRecord } from "@/test/support/packets";
import { cpuSeconds, freePort, peakMb, send, socketState } from "./collector/process";
import { RECORDS_PER_DATAGRAM, exportOf } from "./collector/traffic";

const TARGET_RATIO = 0.2;
const MAX_MB = 512;
const PATIENCE_MS = 120_000;

const flows = Math.ceil(Number(process.argv[2] ?? 10_000_000) / RECORDS_PER_DATAGRAM) * RECORDS_PER_DATAGRAM;
const folder = mkdtempSync(join(tmpdir(), "bufferwise-"));

async function until<Result>(
  what: string,
  probe: () => Promise<Result | null | undefined> | Result | null,
): Promise<Result> {
  for (const giveUpMs = performance.now() + PATIENCE_MS; performance.now() < giveUpMs; await sleep(200)) {
    const result = await probe();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

function report(passed: boolean, line: string): void {
  console.log(`${passed ? "ok  " : "FAIL"} ${line}`);
  if (!passed) process.exitCode = 1;
}

async function nfcapdRecordsPerSecond(): Promise<number> {
  const port = await freePort();
  const child = spawn("nfcapd", ["-b", "127.0.0.1", "-p", String(port), "-w", folder]);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  try {
    await until("nfcapd to listen", () => socketState(port));
    await send(exportOf(flows, Date.now), port);
    const seconds = cpuSeconds(child.pid ?? 0);
    child.kill();
    await once(child, "close");
    const records = [...output.matchAll(/Flows: (\d+)/g)].reduce((total, [, count]) => total + Number(count), 0);
    report(records === flows, `nfcapd: ${records} records in ${seconds.toFixed(2)} CPU s`);
    return records / seconds;
  } finally {
    child.kill();
  }
}

async function collectorRecordsPerSecond(): Promise<number> {
  const app = await startApp({ parts: ["collector"] });
  const store = await openStore(app.location);
  try {
    await createDevice(store, { name: "edge-1", exporterAddresses: ["127.0.0.1"] });
    const heartbeat = async () => (await listWorkers<CollectorStatus>(store, "collector"))[0];
    const addedMs = Date.now();
    const { pid } = await until("the collector to know the device", async () => {
      const worker = await heartbeat();
      return worker?.seenAtMs > addedMs + 2000 ? worker : null;
    });
    const before = cpuSeconds(pid);
    await send(exportOf(flows, Date.now), app.flowPort);
    const sentMs = Date.now();
    const { status } = await until("its figures", async () =>
      [await heartbeat()].find(({ seenAtMs }) => seenAtMs > sentMs + 2000),
    );
    const seconds = cpuSeconds(pid) - before;
    const losses = `${status.kernelDrops} kernel drops, ${status.missedDatagrams} sequence gaps, ${status.shedDatagrams} shed`;
    report(
      status.estimated === flows,
      `Bufferwise: ${status.estimated} records estimated in ${seconds.toFixed(2)} CPU s; ${losses}`,
    );
    report(peakMb(pid) < MAX_MB, `the collector's peak memory: ${peakMb(pid).toFixed(0)} MB`);
    return status.estimated / seconds;
  } finally {
    await store.close();
    await app.stop();
  }
}

async function analyzeCapture(flowCount: number): Promise<void> {
  const path = join(folder, "export.pcap");
  await pipeline(function* () {
    yield pcapHeader();
    let timeMs = NOW_MS;
    for (const datagram of exportOf(flowCount, (index) => (timeMs = NOW_MS + 10 * index)))
      yield pcapRecord(exportFrame(datagram), timeMs);
  }, createWriteStream(path));
  const child = spawn(process.execPath, [BIN, "analyze", path, "--json"], { stdio: ["ignore", "ignore", "inherit"] });
  let mostMb = 0;
  const watch = setInterval(() => (mostMb = Math.max(mostMb, peakMb(child.pid ?? 0))), 20);
  const [status] = await once(child, "close");
  clearInterval(watch);
  const size = `${flowCount} flows, ${(statSync(path).size / 2 ** 20).toFixed(0)} MB`;
  report(status === 0 && mostMb < MAX_MB, `analyze on a capture of ${size}: peak memory ${mostMb.toFixed(0)} MB`);
}

try {
  const [theirs, ours] = [await nfcapdRecordsPerSecond(), await collectorRecordsPerSecond()];
  const rates = `${(ours / 1e6).toFixed(2)} million records per CPU second beside nfcapd's ${(theirs / 1e6).toFixed(2)}`;
  report(ours / theirs >= TARGET_RATIO, `${rates}: ${(ours / theirs).toFixed(2)} of it (target ${TARGET_RATIO})`);
  for (const flowCount of [flows / 5, flows]) await analyzeCapture(flowCount);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
