import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

/** Waits until `check` stops throwing. */
export async function until<Result>(check: () => Result | Promise<Result>, withinMs = 100_000): Promise<Result> {
  for (const deadline = performance.now() + withinMs; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
  }
}

/** The worker processes of a supervisor, by name. */
export function workersOf(supervisorPid: number): Map<string, number> {
  const listing = execFileSync("ps", ["-A", "-ww", "-o", "pid=", "-o", "ppid=", "-o", "args="], { encoding: "utf8" });
  const workers = [...listing.matchAll(/^ *(\d+) +(\d+) .*\/workers\/(\w+)\.js$/gm)];
  return new Map(
    workers.filter(([, , parent]) => Number(parent) === supervisorPid).map(([, pid, , name]) => [name, Number(pid)]),
  );
}
