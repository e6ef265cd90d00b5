// Kills the app's processes with SIGKILL while it is in use, and checks after each kill that nothing is lost.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { Random } from "@/lib/base/random";
import { SnmpAgent } from "@/lib/demo/snmp-agent";
import { addPort, systemMib } from "@/lib/demo/standard-mibs";
import { PARTS } from "@/lib/services/settings/definitions";
import { startSweep } from "@/lib/services/simulation/simulations";
import { singleLinkScenario } from "@/lib/sim/single-link";
import { closingAfter, type StoreLocation } from "@/lib/store/connect";
import { listDevices } from "@/lib/store/devices";
import { readJob } from "@/lib/store/jobs";
import { listLinks } from "@/lib/store/links";
import { openStore } from "@/lib/store/open";
import type { Store } from "@/lib/store/store";
import { readSummariesOfLinks } from "@/lib/store/summaries";
import { listWorkers } from "@/lib/store/workers";
import { MINUTE_MS } from "@/lib/units/time";
import { type App, startApp } from "../test/support/app";
import { until, workersOf } from "../test/support/processes";
import { FLOW_BPS, steadyExport } from "./steady-export";

export const VICTIMS = [...PARTS, "supervisor", "all"] as const;
type Victim = (typeof VICTIMS)[number];

const FLOWS = 20;
const PORT_BPS = 1e9;
const SWEEP = {
  scenario: singleLinkScenario({
    rateBps: 1e8,
    rtt: { minMs: 40, maxMs: 80 },
    buffer: { packets: 100 },
    longFlows: 20,
    durationS: 60,
  }),
  buffers: [{ packets: 50 }, { packets: 100 }],
  scale: "full",
};

function steadyAgent(): SnmpAgent {
  const mib = systemMib("polled", "Linux simulated router");
  const bytes = (): number => (performance.now() * PORT_BPS) / 8000;
  const totals = () => ({ bytes: bytes(), packets: bytes() / 1000, discards: 0 });
  for (const ifIndex of [1, 2]) addPort(mib, { ifIndex, name: `eth${ifIndex}`, description: "", speedBps: 10e9, totals });
  return new SnmpAgent({ host: "127.0.0.1", credentials: { version: "2c", community: "trial" } }, mib);
}

export class KillTrial {
  readonly acknowledged: string[] = [];
  readonly finishedMinutes = new Map<string, unknown>();
  readonly sweeps: string[] = [];
  private readonly linkIds = new Map<string, number>();
  private readonly random = new Random(1);
  private app!: App;
  private running = true;

  constructor(private readonly location: StoreLocation) {}

  async run(victims: readonly Victim[], onSurvived?: (victim: Victim) => void): Promise<void> {
    this.app = await startApp(this.location);
    const agent = steadyAgent();
    const router = await steadyExport(this.app.flowPort, { flowsPerLink: FLOWS });
    const exporting = setInterval(router.report, 1000);
    let editing: Promise<void> | undefined;
    try {
      await this.app.api("/devices", { body: { name: "exporting", exporterAddresses: [router.address] } });
      await this.app.api("/devices", { body: { name: "polled", snmp: await agent.start() } });
      // The template is never sent again, so flows are decoded after a kill only if it was kept.
      await this.waitFor(async (store) => {
        router.announce();
        assert.equal((await listLinks(store)).length, 3);
        await store.db.selectFrom("exporters").select("id").where("decoderState", "is not", null).executeTakeFirstOrThrow();
      });
      editing = this.keepEditing();
      for (const victim of victims) {
        await this.withStore((store) => this.prepare(store));
        await sleep(1500 * this.random.uniform());
        await this.kill(victim);
        await this.withStore((store) => this.checkNothingLost(store));
        onSurvived?.(victim);
      }
      await this.waitFor(async (store) => {
        for (const id of this.sweeps) assert.equal((await readJob(store, id))?.status, "done");
      });
    } finally {
      this.running = false;
      clearInterval(exporting);
      await Promise.all([editing, this.app.stop(), router.close(), agent.stop()]);
    }
  }

  /** Opened anew each time, so that after a kill of all it is recovered from its files alone. */
  private async withStore<Result>(work: (store: Store) => Promise<Result>): Promise<Result> {
    return closingAfter(await openStore(this.location), work);
  }

  private waitFor(check: (store: Store) => Promise<void>): Promise<void> {
    return this.withStore((store) => until(() => check(store), 5 * MINUTE_MS));
  }

  private async keepEditing(): Promise<void> {
    for (let count = 0; this.running; count++) {
      const name = `added-${count}`;
      await this.app.api("/devices", { body: { name } }).then(
        () => this.acknowledged.push(name),
        () => undefined,
      );
      await sleep(100);
    }
  }

  private async prepare(store: Store): Promise<void> {
    const last = this.sweeps.at(-1);
    if (!last || (await readJob(store, last))?.status === "done") this.sweeps.push((await startSweep(store, SWEEP)).id);
    await this.checkNothingLost(store);
  }

  private async kill(victim: Victim): Promise<void> {
    const { pid, url, flowPort } = this.app;
    const workers = workersOf(pid);
    const doomed = { all: [pid, ...workers.values()], supervisor: [pid] }[victim as string] ?? [workers.get(victim)];
    for (const each of doomed) process.kill(each ?? assert.fail(`No ${victim} runs.`), "SIGKILL");
    // At once and on the same ports, which an orphan would still hold.
    if (doomed.includes(pid)) {
      const flags = ["--port", new URL(url).port, "--flow-port", String(flowPort)];
      const killed = this.app;
      this.app = await startApp({ ...this.location, flags });
      await killed.stop();
    }
    await this.waitFor(async (store) => {
      const running = [...workersOf(this.app.pid).values()].filter((each) => !doomed.includes(each));
      const beating = (await listWorkers<{ records?: number }>(store)).filter((worker) => running.includes(worker.pid));
      assert.deepEqual(beating.map(({ name }) => name).sort(), [...PARTS].sort());
      assert(beating.find(({ name }) => name === "collector")?.status.records, "The collector decodes nothing.");
    });
  }

  private async checkNothingLost(store: Store): Promise<void> {
    if (store.dialect === "sqlite") {
      assert.deepEqual((await sql`pragma integrity_check`.execute(store.db)).rows, [{ integrity_check: "ok" }]);
    }
    const acknowledged = [...this.acknowledged];
    const names = new Set((await listDevices(store)).map(({ name }) => name));
    assert.deepEqual(acknowledged.filter((name) => !names.has(name)), []);

    const links = new Map((await listLinks(store)).map(({ name, id }) => [name, id]));
    if (this.linkIds.size > 0) assert.deepEqual(links, this.linkIds);
    links.forEach((id, name) => this.linkIds.set(name, id));

    const minutes = await this.readFinishedMinutes(store);
    for (const [key, minute] of this.finishedMinutes) assert.deepEqual(minutes.get(key), minute);
    minutes.forEach((minute, key) => this.finishedMinutes.set(key, minute));
  }

  /** A window that was lost must be a gap, or be marked as partial: never a dip or a spike in the load. */
  private async readFinishedMinutes(store: Store): Promise<Map<string, unknown>> {
    const finished = new Map<string, unknown>();
    const ever = { fromMs: 0, toMs: Infinity, resolution: "minute" } as const;
    for (const [kind, trueBps] of [["counter", PORT_BPS], ["flow", FLOWS * FLOW_BPS]] as const) {
      for (const [linkId, minutes] of await readSummariesOfLinks(store, kind, { firstLinkId: 1, lastLinkId: 9 }, ever)) {
        for (const minute of minutes) {
          if (("partial" in minute && minute.partial) || minute.startMs > Date.now() - 3 * MINUTE_MS) continue;
          const error = Math.abs((minute.bitsPerSecond ?? trueBps) / trueBps - 1);
          assert(error < 0.2, `A wrong ${kind} minute: ${JSON.stringify(minute)}`);
          finished.set(`${kind} ${linkId} ${minute.startMs}`, minute);
        }
      }
    }
    return finished;
  }
}
