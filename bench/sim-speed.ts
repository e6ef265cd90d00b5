// Packets simulated per CPU second, beside ns-2 (Debian's ns2), and peak memory. Usage: npx tsx bench/sim-speed.ts
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { packageRoot } from "@/lib/base/package-root";
import { singleLinkScenario, type SingleLink } from "@/lib/sim/single-link";
import { formatBytes, formatCount, formatRate } from "@/lib/units/format";
import { runBuilt } from "./sim/run-built";

const rtt = { minMs: 60, maxMs: 140 };

function ns2PacketsPerSecond(): number {
  const script = join(packageRoot(), "bench/ns2/dumbbell.tcl");
  const command = 'TIMEFORMAT="%U %S"; time ns "$0" 155 60 140 100 129 Sack1 15 30';
  const { status, stdout, stderr } = spawnSync("bash", ["-c", command, script], { encoding: "utf8" });
  if (status !== 0) throw new Error("This benchmark needs ns-2: apt-get install ns2.");
  const [userS, systemS] = stderr.trim().split(/\s+/).slice(-2).map(Number);
  return JSON.parse(stdout).packetsSimulated / (userS + systemS);
}

/** With a buffer of BDP/√n. */
function link(rateBps: number, longFlows: number, rest: Partial<SingleLink>): SingleLink {
  const packets = Math.round((rateBps * 0.1) / 12_000 / Math.sqrt(longFlows));
  return { rateBps, longFlows, rtt, buffer: { packets }, ...rest };
}

const LINKS = [
  link(155e6, 100, { cc: ["reno"], durationS: 30 }),
  link(155e6, 100, { cc: ["reno"], durationS: 1500 }),
  link(155e6, 100, { cc: ["cubic"], durationS: 1500 }),
  link(155e6, 100, { cc: ["bbr"], durationS: 1500 }),
  link(10e9, 10_000, { cc: ["cubic"], durationS: 30 }),
  // The same twice, to show that memory does not grow with time.
  link(100e9, 100_000, { cc: ["cubic"], warmupS: 6, durationS: 2 }),
  link(100e9, 100_000, { cc: ["cubic"], warmupS: 6, durationS: 14 }),
];

console.log("Packets per CPU second of the whole process. ns-2 always runs 100 flows at 155 Mb/s.");
for (const spec of LINKS) {
  // Afresh for each line, since a shared machine's speed drifts.
  const peer = ns2PacketsPerSecond();
  const { results, cpuS, peakBytes } = await runBuilt([singleLinkScenario(spec)]);
  const speed = results[0].packetsSimulated / cpuS;
  console.log(
    `${formatCount(spec.longFlows)} ${spec.cc} flows at ${formatRate(spec.rateBps)} for ${spec.durationS} s: ` +
      `${formatCount(speed)} (${(speed / peer).toFixed(1)} × ns-2's ${formatCount(peer)}), ${cpuS.toFixed(1)} CPU s, ${formatBytes(peakBytes)}`,
  );
}
