import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "./stamps.js";

const LOCK = join(root, ".build-lock");
const POLL_MS = 200;
/** A new lock is empty until its owner has written its process id. */
const UNSIGNED_FOR_MS = 5000;

/** @type {(error: unknown) => string | undefined} */
const codeOf = (error) => /** @type {NodeJS.ErrnoException} */ (error).code;

function take() {
  try {
    writeFileSync(LOCK, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

function isAbandoned() {
  try {
    const owner = Number(readFileSync(LOCK, "utf8"));
    if (!owner) return Date.now() - statSync(LOCK).mtimeMs > UNSIGNED_FOR_MS;
    // A restarted container hands out the same ids again.
    return owner === process.pid || !process.kill(owner, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

/** Waits for any other build in this clone, and keeps the next one waiting until this process ends. */
export async function lockBuild() {
  for (let told = false; !take(); await sleep(POLL_MS)) {
    if (isAbandoned()) rmSync(LOCK, { force: true });
    else if (!told) {
      console.error(`Waiting for another build. If none is running, remove ${LOCK}`);
      told = true;
    }
  }
  process.once("exit", () => rmSync(LOCK, { force: true }));
}
