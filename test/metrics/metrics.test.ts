import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readMetrics } from "@/lib/services/metrics/metrics";
import { addStatedLink } from "../support/links";
import { lacks } from "../support/outside";
import { freshStore } from "../support/store";

async function scrape() {
  const store = await freshStore();
  await addStatedLink(store, { name: 'edge "1" \\ {x}' });
  return { metrics: await readMetrics(store, Date.now()), folder: store.location.data };
}

test("a link's figures are in base units, and what is not known has no sample", async () => {
  const { metrics } = await scrape();
  const valueOf = (name: string) => new RegExp(`^bufferwise_${name}(?:\\{.*\\})? (\\S+)$`, "m").exec(metrics)?.[1];
  expect(["link_long_flows", "link_rtt_seconds", "link_buffer_bytes"].map(valueOf)).toEqual([
    "2000",
    "0.08",
    "125000000",
  ]);
  expect(["link_loss_ratio", "flow_datagrams_total"].map(valueOf)).toEqual([undefined, undefined]);
});

test.skipIf(lacks("promtool"))(
  "promtool accepts the metrics, and the Grafana dashboard's queries of them",
  async () => {
    const { metrics, folder } = await scrape();
    expect(execFileSync("promtool", ["check", "metrics"], { input: metrics, encoding: "utf8" })).toBe("");
    const { panels } = JSON.parse(readFileSync("deploy/grafana-dashboard.json", "utf8"));
    const queries = panels.flatMap(({ targets }) => targets.map(({ expr }) => expr.replace("$__rate_interval", "5m")));
    for (const name of queries.join().match(/bufferwise_\w+/g)) expect(metrics).toContain(`# TYPE ${name} `);
    const rules = queries.map((expr, at) => ({ record: `query${at}`, expr }));
    writeFileSync(`${folder}/rules.json`, JSON.stringify({ groups: [{ name: "dashboard", rules }] }));
    expect(execFileSync("promtool", ["check", "rules", `${folder}/rules.json`], { encoding: "utf8" })).toContain(
      "SUCCESS",
    );
  },
);
