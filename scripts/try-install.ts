// What check-install.ts asks of an installed Bufferwise: something of every kind of file that it must have brought.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { root } from "./stamps.js";

/** Without --no, a broken install would send npx to the registry for a package of that name. */
const NPX = ["--no", "--", "bufferwise"];
const PATIENCE_MS = 300_000;
/** 100 long flows, by construction. */
const CAPTURE = join(root, "test/fixtures/known-flows/steady-v9-unsampled.pcap");

function checkPdf(bytes: Buffer, what: string): void {
  assert.match(bytes.toString("latin1"), /^%PDF-.*\/FontFile2.*%%EOF\s*$/s, `${what} is not a PDF with its fonts`);
}

export async function tryCommands(folder: string): Promise<void> {
  const bufferwise = async (...args: string[]): Promise<string> =>
    (await promisify(execFile)("npx", [...NPX, ...args], { cwd: folder, timeout: PATIENCE_MS })).stdout;

  // This loads every command, and so every package that they import.
  assert.match(await bufferwise("--help"), /\bserve\b/);

  const analysis = await bufferwise("analyze", CAPTURE, "--rate", "100M", "--report", "report.pdf", "--json");
  const { links } = JSON.parse(analysis) as { links: { longFlows: { estimate: number } | null }[] };
  const longFlows = Math.max(...links.map((link) => link.longFlows?.estimate ?? 0));
  assert(Math.abs(longFlows - 100) <= 10, `analyze found ${longFlows} long flows, where there are 100`);
  checkPdf(readFileSync(join(folder, "report.pdf")), "analyze's report");

  // This starts a worker thread.
  const simulation = await bufferwise("simulate", "--rate", "1M", "--rtt", "50ms", "--flows", "2", "--buffer", "20p");
  assert.match(simulation, /utilization/i);
}

async function get(url: string): Promise<Response> {
  const reply = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) });
  assert.equal(reply.status, 200, `${url} answered ${reply.status}`);
  return reply;
}

async function firstLinkId(url: string): Promise<number> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(500)) {
    const { links } = (await (await get(`${url}/api/v1/links`)).json()) as { links: { id: number }[] };
    if (links.length > 0) return links[0].id;
  }
  throw new Error("The demo lists no link");
}

async function browse(url: string): Promise<void> {
  const linkId = await firstLinkId(url);
  const assets = new Set<string>();
  for (const path of ["/", "/calculator", "/what-if", `/links/${linkId}`]) {
    const html = await (await get(url + path)).text();
    const named = html.match(/\/_next\/static\/[^"\\]+/g);
    assert(named, `${path} loads no script`);
    for (const asset of named) assets.add(asset);
  }
  for (const path of [...assets, `/api/v1/links/${linkId}`, "/api/v1/openapi.json"])
    await (await get(url + path)).blob();
  checkPdf(Buffer.from(await (await get(`${url}/api/v1/report`)).arrayBuffer()), "/api/v1/report");
}

export async function tryDemo(folder: string): Promise<void> {
  const dataHome = join(folder, "share");
  const env = { ...process.env, XDG_DATA_HOME: dataHome };
  const demo = spawn("npx", [...NPX, "serve", "--demo", "--json"], { cwd: folder, env, detached: true });
  let [stdout, log] = ["", ""];
  demo.stderr.on("data", (chunk) => (log += String(chunk)));
  // Its workers share its stderr, so this waits for them too.
  let running = true;
  const closed = once(demo, "close").then(() => (running = false));
  const pressCtrlC = (): boolean => running && process.kill(-Number(demo.pid), "SIGINT");
  process.once("exit", pressCtrlC);

  try {
    const { url, data } = await new Promise<{ url: string; data: string }>((resolve, reject) => {
      demo.stdout.on("data", (chunk) => (stdout += String(chunk)).endsWith("}\n") && resolve(JSON.parse(stdout)));
      void closed.then(() => reject(new Error("The demo ended before it was ready")));
      setTimeout(() => reject(new Error("The demo did not start")), PATIENCE_MS).unref();
    });
    assert.equal(data, join(dataHome, "bufferwise", "demo"));
    await browse(url);
    assert.doesNotMatch(log, /ENOENT|MODULE_NOT_FOUND/, "The demo missed a file");
  } catch (error) {
    console.error(log);
    throw error;
  } finally {
    pressCtrlC();
    await closed;
  }
}
