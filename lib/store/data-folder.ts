import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf, Problem } from "@/lib/base/errors";

export const databaseFile = (dataFolder: string): string => join(dataFolder, "bufferwise.db");

export const keyFile = (dataFolder: string): string => join(dataFolder, "secret.key");

export function makeDataFolder(dataFolder: string): void {
  try {
    mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
  } catch (cause) {
    throw new Problem(`Cannot make the data folder (${messageOf(cause)}). Choose another with --data.`, { cause });
  }
}

/** Linked into place whole, so that neither a crash nor a second process can leave half a key or replace one. */
export function saveKeyIfNone(dataFolder: string, key: string): void {
  const draft = `${keyFile(dataFolder)}.${process.pid}`;
  try {
    writeFileSync(draft, `${key}\n`, { mode: 0o600, flush: true });
    linkSync(draft, keyFile(dataFolder));
  } catch (cause) {
    if (existsSync(keyFile(dataFolder))) return;
    throw new Problem(`Cannot write to the data folder (${messageOf(cause)}). Choose another with --data.`, { cause });
  } finally {
    rmSync(draft, { force: true });
  }
}

/** The folder's secret key, made on first use. */
export function folderKey(dataFolder: string): string {
  if (!existsSync(keyFile(dataFolder))) saveKeyIfNone(dataFolder, randomBytes(32).toString("base64url"));
  return readFileSync(keyFile(dataFolder), "utf8").trim();
}
