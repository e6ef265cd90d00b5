"use client";
import { useSyncExternalStore, type ReactNode } from "react";
import { DAY_MS, HOUR_MS, MINUTE_MS, periodStartMs, SECOND_MS } from "@/lib/units/time";
import { usePreference } from "./preference";

export interface TimeFormat {
  zone: string;
  /** What to add to a Unix time to read it on this zone's clock. */
  offsetMs: (unixMs: number) => number;
  clock: (unixMs: number) => string;
  date: (unixMs: number) => string;
  dateTime: (unixMs: number) => string;
}

function timeFormat(timeZone: "UTC" | undefined): TimeFormat {
  function formatter(options: Intl.DateTimeFormatOptions): (unixMs: number) => string {
    let format: Intl.DateTimeFormat | undefined;
    return (unixMs) => (format ??= new Intl.DateTimeFormat("en-GB", { ...options, timeZone })).format(unixMs);
  }
  const clock = { hour: "2-digit", minute: "2-digit" } as const;
  const date = { day: "numeric", month: "short" } as const;
  return {
    zone: timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
    offsetMs: (unixMs) => (timeZone ? 0 : -new Date(unixMs).getTimezoneOffset() * MINUTE_MS),
    clock: formatter(clock),
    date: formatter(date),
    dateTime: formatter({ ...date, year: "numeric", ...clock, timeZoneName: "short" }),
  };
}

const [LOCAL, UTC] = [timeFormat(undefined), timeFormat("UTC")];

/** Formats in local time or UTC, as chosen in the sidebar. */
export const useTime = (): TimeFormat => (usePreference("zone", "local")[0] === "utc" ? UTC : LOCAL);

const TICK_MS = 5 * SECOND_MS;

function subscribeToClock(notify: () => void): () => void {
  const timer = setInterval(notify, TICK_MS);
  return () => clearInterval(timer);
}

export const useNowMs = (): number =>
  useSyncExternalStore(
    subscribeToClock,
    () => periodStartMs(Date.now(), TICK_MS),
    () => 0,
  );

function formatAge(ageMs: number): string {
  const size = Math.abs(ageMs);
  if (size < MINUTE_MS) return "just now";
  const [unitMs, unit] = size < HOUR_MS ? [MINUTE_MS, "min"] : size < 2 * DAY_MS ? [HOUR_MS, "h"] : [DAY_MS, "days"];
  return ageMs > 0 ? `${Math.floor(size / unitMs)} ${unit} ago` : `in ${Math.round(size / unitMs)} ${unit}`;
}

/** "3 min ago", with the full time on hover. */
export function Ago({ atMs }: { atMs: number | null }): ReactNode {
  const [nowMs, time] = [useNowMs(), useTime()];
  if (atMs === null) return "never";
  return (
    <time className="nowrap" dateTime={new Date(atMs).toISOString()} title={time.dateTime(atMs)}>
      {formatAge(nowMs - atMs)}
    </time>
  );
}
