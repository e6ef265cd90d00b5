// Seeded mutation fuzzing of every parser in bench/fuzz/targets: npx tsx bench/fuzz.ts [ROUNDS] [SEED] [NAME]
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { fuzz, loadTargets } from "@/bench/fuzz/run";

const MAX_INPUT_MS = 1000;
/** In the second half of a run, by when bounded tables have filled. */
const MAX_GROWTH_MB = 32;

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

function heldMb(): number {
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

const [rounds = "20000", seed = "1", only = ""] = process.argv.slice(2);
for (const target of (await loadTargets()).filter(({ name }) => name.includes(only))) {
  const first = fuzz(target, Number(rounds) / 2, 2 * Number(seed));
  const halfwayMb = heldMb();
  const second = fuzz(target, Number(rounds) / 2, 2 * Number(seed) + 1);
  const growthMb = heldMb() - halfwayMb;
  const slowestMs = Math.max(first.slowestMs, second.slowestMs);
  const passed = slowestMs < MAX_INPUT_MS && growthMb < MAX_GROWTH_MB;
  if (!passed) process.exitCode = 1;
  const accepted = `${first.accepted + second.accepted} of ${rounds} accepted`;
  console.log(
    `${passed ? "ok  " : "FAIL"} ${target.name}: ${accepted}, slowest ${slowestMs.toFixed(0)} ms, grew ${growthMb.toFixed(1)} MB`,
  );
}
