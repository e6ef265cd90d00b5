// npx tsx bench/kills.ts [KILLS]
// Kills a worker, the supervisor or every process, at random moments, on a temporary SQLite store. Fails at any loss.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "@/lib/base/random";
import { KillTrial, VICTIMS } from "./kill-trial";

const random = new Random(7);
const victims = Array.from({ length: Number(process.argv[2] ?? 50) }, () => VICTIMS[random.below(VICTIMS.length)]);
const data = mkdtempSync(join(tmpdir(), "bufferwise-bench-"));
const trial = new KillTrial({ data });
let survived = 0;
await trial.run(victims, (victim) => console.log(`${++survived}: killed ${victim}, and lost nothing`));
console.log(
  `After ${survived} kills, all are there: ${trial.ledger.deviceNames.length} acknowledged changes, ` +
    `${trial.ledger.pilotSteps.size} pilots, ${trial.ledger.finishedMinutes.size} finished minutes and ${trial.sweeps.length} finished sweeps.`,
);
rmSync(data, { recursive: true });
