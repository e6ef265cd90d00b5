import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import type { Logger } from "pino";
import { messageOf } from "@/lib/base/errors";
import type { Settings } from "@/lib/services/settings/definitions";
import { loadSettings } from "@/lib/services/settings/load";
import { openStore } from "@/lib/store/open";
import type { Store } from "@/lib/store/store";
import { forgetWorkers, HEARTBEAT_MS, saveHeartbeat } from "@/lib/store/workers";
import { Health } from "./health";
import { createLog } from "./log";
import { Periodic } from "./periodic";
import type { BoundPorts } from "./protocol";

export interface WorkerContext {
  /** Unique to this process: the holder of its leases. */
  id: string;
  settings: Settings;
  store: Store;
  log: Logger;
  health: Health;
}

export interface RunningWorker {
  stop(): Promise<unknown>;
  /** Figures for the pipeline page and the metrics, stored with each heartbeat. */
  status?(): object;
  bound?: BoundPorts;
}

/** The whole of a `workers/NAME.ts`. `start` resolves once the worker is ready, or throws a Problem. */
export async function runWorker(
  name: string,
  start: (context: WorkerContext) => Promise<RunningWorker>,
): Promise<void> {
  const settings = loadSettings();
  const id = randomUUID();
  const log = createLog(name, settings.logLevel);
  const health = new Health(log);
  try {
    const store = await openStore(settings);
    const worker = await start({ id, settings, store, log, health });
    const identity = { id, name, host: hostname(), pid: process.pid, startedAtMs: Date.now() };
    const beat = (): Promise<void> =>
      saveHeartbeat(store, {
        ...identity,
        seenAtMs: Date.now(),
        problem: health.problem,
        status: { ...worker.status?.(), bound: worker.bound },
      });
    const heartbeat = new Periodic({ activity: "Writing to the store", everyMs: HEARTBEAT_MS, run: beat }, health);
    heartbeat.start();
    await new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
    await Promise.all([worker.stop(), heartbeat.stop()]);
    await forgetWorkers(store, [id]);
    await store.close();
    process.exit(0);
  } catch (error) {
    log.error(messageOf(error));
    process.exit(1);
  }
}
