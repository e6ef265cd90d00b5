import { isIPv6 } from "node:net";
import { hostname } from "node:os";
import { isProblem } from "@/lib/base/errors";
import type { PeriodicConfig } from "@/lib/services/runtime/periodic";
import type { Settings } from "@/lib/services/settings/definitions";
import {
  listChannels,
  markFailed,
  markSent,
  readDestination,
  readOutbox,
  type StoredChannel,
} from "@/lib/store/channels";
import type { Store } from "@/lib/store/store";
import { MINUTE_MS, SECOND_MS } from "@/lib/units/time";
import { sendNotices } from "./send";

/** A storm goes out as a few long messages, not a thousand short ones. */
const NOTICES_PER_MESSAGE = 50;

const retryAfterMs = (failures: number): number => Math.min(5 * MINUTE_MS, 5 * SECOND_MS * 2 ** (failures - 1));

/** Where people reach the pages, for the links in a notice. */
export function baseUrlOf({ publicUrl, host, port }: Pick<Settings, "publicUrl" | "host" | "port">): string {
  const name = host === "0.0.0.0" || host === "::" ? hostname() : isIPv6(host) ? `[${host}]` : host;
  return publicUrl ?? `http://${name}:${port}`;
}

/** In order, so that a recovery never overtakes its alert. */
async function deliverTo(store: Store, { id, kind }: StoredChannel, baseUrl: string, nowMs: number): Promise<void> {
  const waiting = await readOutbox(store, id, kind === "alertmanager" ? 1000 : NOTICES_PER_MESSAGE);
  if (waiting.length === 0) return;
  try {
    await sendNotices(
      await readDestination(store, id),
      waiting.map(({ notice }) => notice),
      baseUrl,
    );
  } catch (error) {
    if (!isProblem(error)) throw error;
    return markFailed(store, id, error.message, nowMs);
  }
  await markSent(
    store,
    id,
    waiting.map(({ id }) => id),
    nowMs,
  );
}

export async function deliverNotices(store: Store, baseUrl: string, nowMs: number): Promise<void> {
  const due = (await listChannels(store)).filter(
    ({ waiting, failures, triedAtMs }) =>
      waiting > 0 && (failures === 0 || Math.abs(nowMs - (triedAtMs ?? 0)) >= retryAfterMs(failures)),
  );
  await Promise.all(due.map((channel) => deliverTo(store, channel, baseUrl, nowMs)));
}

export const deliveringNotices = ({ store, settings }: { store: Store; settings: Settings }): PeriodicConfig => ({
  activity: "Sending alerts",
  everyMs: 2 * SECOND_MS,
  run: () => deliverNotices(store, baseUrlOf(settings), Date.now()),
});
