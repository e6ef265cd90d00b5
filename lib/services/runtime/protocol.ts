import type { Settings } from "@/lib/services/settings/definitions";

/** The ports that a worker took. Its successor is given the same, though 0 was asked for. */
export type BoundPorts = Partial<Pick<Settings, "port" | "flowPort">>;

/** The supervisor's one message to a worker. */
export interface Assignment {
  id: string;
  settings: Settings;
}

export type WorkerMessage =
  { type: "waiting" } | { type: "ready"; bound: BoundPorts } | { type: "alive" } | { type: "failed"; problem: string };

export const ALIVE_EVERY_MS = 1000;
/** How long a worker may take to stop before it is killed. */
export const STOP_WITHIN_MS = 8000;
