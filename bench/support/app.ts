import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BIN } from "./cli";

/** The command line past its check for a build, which would make the pages for a `serve` that is meant to fail. */
export const BUILT_MAIN = join(BIN, "../../dist/lib/cli/main.js");

export interface AppOptions {
  /** Such as `["web", "collector"]`. Each costs a process; all five by default. */
  parts?: string[];
  demo?: boolean;
  /** Else a temporary folder, which `stop` removes. */
  data?: string;
  databaseUrl?: string;
  flags?: string[];
  env?: Record<string, string>;
}

export type App = Awaited<ReturnType<typeof startApp>>;

/** The environment without the settings of whoever runs the tests. */
export const cleanEnvironment = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(BUFFERWISE_|DATABASE_URL$)/.test(name)),
  ) as NodeJS.ProcessEnv;

/** Runs the real `serve` on free loopback ports, and resolves once it is ready. The caller must `stop` it. */
export async function startApp({ parts, demo, data, databaseUrl, flags = [], env }: AppOptions = {}) {
  // Pages that are merely out of date would pass for built.
  const hasPages = !parts || parts.includes("web");
  if (hasPages) execFileSync(process.execPath, [join(BIN, "../../scripts/build.js")], { stdio: "inherit" });
  const folder = data ?? mkdtempSync(join(tmpdir(), "bufferwise-"));
  const serve = ["serve", "--json", "--port", "0", "--flow-port", "0", "--flow-host", "127.0.0.1", "--data", folder];
  const child = spawn(
    process.execPath,
    [
      hasPages ? BIN : BUILT_MAIN,
      ...serve,
      ...(parts ? ["--parts", parts.join()] : []),
      ...(demo ? ["--demo"] : []),
      ...flags,
    ],
    { env: { ...cleanEnvironment(), DATABASE_URL: databaseUrl, ...env } },
  );
  const abandon = () => child.kill();
  process.once("exit", abandon);
  let [stdout, stderr] = ["", ""];
  child.stderr.on("data", (chunk) => (stderr += chunk));
  // The workers share its stderr, so this waits for them too.
  const closed = once(child, "close").then(([status]) => status as number | null);

  async function stop(signal: NodeJS.Signals = "SIGINT") {
    child.kill(signal);
    const status = await closed;
    process.off("exit", abandon);
    if (!data) rmSync(folder, { recursive: true, force: true });
    return status;
  }

  const ready = await new Promise<{ url: string; flowPort: number; data: string }>((resolve, reject) => {
    child.stdout.on("data", (chunk) => (stdout += chunk).endsWith("}\n") && resolve(JSON.parse(stdout)));
    void closed.then((status) => reject(new Error(`serve exited with ${status}: ${stderr}`)));
  }).catch(async (error: unknown) => {
    await stop();
    throw error;
  });

  /** Calls `/api/v1` + `path` and returns the JSON reply; throws unless it succeeds. */
  async function api(path: string, { method, body }: { method?: string; body?: unknown } = {}) {
    const reply = await fetch(`${ready.url}/api/v1${path}`, {
      method: method ?? (body === undefined ? "GET" : "POST"),
      headers: { "content-type": "application/json", origin: ready.url },
      body: JSON.stringify(body),
    });
    const text = await reply.text();
    if (!reply.ok) throw new Error(`${path} answered ${reply.status}: ${text}`);
    return text ? JSON.parse(text) : null;
  }

  return {
    url: ready.url,
    flowPort: ready.flowPort,
    /** For `openStore` or `storeAt`. */
    location: { data: ready.data, databaseUrl: demo ? undefined : databaseUrl },
    pid: child.pid as number,
    log: () => stderr,
    api,
    stop,
  };
}
