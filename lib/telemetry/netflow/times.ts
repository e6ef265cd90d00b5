import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/units/time";
import type { FlowRecord } from "../flow-record";
import { ABSENT, Slot } from "./elements";

/** The longest active timeout that a router can be given. */
const MAX_DURATION_MS = 7 * DAY_MS;
/** Exporters that follow a connection table report a flow hours after its last packet. */
const MAX_AGE_MS = 6 * HOUR_MS;
const MAX_LEAD_MS = HOUR_MS;
/** The longest idle timeout that a router can be given. */
const MAX_IDLE_MS = 10 * MINUTE_MS;
const NTP_EPOCH_SECONDS = 2_208_988_800;
const NTP_ERA_MS = 2 ** 32 * 1000;

/** Turns one stream's many kinds of timestamp into Unix milliseconds. */
export class StreamClock {
  private bootMs = NaN;
  private guessedBootMs = NaN;
  private shiftMs = 0;

  /** Returns the export time. Whole seconds would move each datagram's flows by up to one, so the boot time is kept. */
  readHeader(unixMs: number, uptimeMs: number): number {
    const bootMs = unixMs - uptimeMs;
    if (!(bootMs <= this.bootMs && bootMs > this.bootMs - 1500)) this.bootMs = bootMs;
    return this.bootMs + uptimeMs;
  }

  announceBoot(bootMs: number): void {
    this.bootMs = bootMs;
  }

  resolve(values: Float64Array, record: FlowRecord): void {
    const { exportMs } = record;
    let startMs = values[Slot.startMs];
    let endMs = values[Slot.endMs];
    if (startMs > 0 && endMs > 0) return this.place(endMs, endMs - startMs, record);
    const first = values[Slot.startUptime];
    const last = values[Slot.endUptime];
    if (first !== ABSENT && last !== ABSENT && first + last > 0) {
      if (values[Slot.bootMs] > 0) this.bootMs = values[Slot.bootMs];
      // Without a boot time, whole seconds place a flow better than a guess does.
      if (!Number.isNaN(this.bootMs) || values[Slot.endSeconds] <= 0) return this.fromUptimes(first, last, record);
    }
    startMs = absoluteMs(values, Slot.startMs, Slot.startMicros, Slot.startNanos, Slot.startSeconds, exportMs);
    endMs = absoluteMs(values, Slot.endMs, Slot.endMicros, Slot.endNanos, Slot.endSeconds, exportMs);
    if (values[Slot.startMicrosAgo] !== ABSENT) startMs ||= exportMs - values[Slot.startMicrosAgo] / 1000;
    if (values[Slot.endMicrosAgo] !== ABSENT) endMs ||= exportMs - values[Slot.endMicrosAgo] / 1000;
    let durationMs = values[Slot.durationMs] !== ABSENT ? values[Slot.durationMs] : NaN;
    if (values[Slot.durationMicros] !== ABSENT) durationMs = values[Slot.durationMicros] / 1000;
    endMs ||= startMs + durationMs;
    endMs ||= absoluteMs(
      values,
      Slot.observedMs,
      Slot.observedMicros,
      Slot.observedNanos,
      Slot.observedSeconds,
      exportMs,
    );
    record.endEstimated = !endMs && !record.packetSample;
    endMs ||= exportMs;
    this.place(endMs, record.packetSample ? 0 : startMs ? endMs - startMs : durationMs, record);
  }

  /** Differences are signed and modulo 2^32, since uptime wraps after 49.7 days. */
  fromUptimes(first: number, last: number, record: FlowRecord): void {
    const { exportMs } = record;
    const durationMs = (last - first) | 0;
    if (!Number.isNaN(this.bootMs)) {
      return this.place(exportMs - ((exportMs - this.bootMs - last) | 0), durationMs, record);
    }
    // IOS XR and RouterOS may never give their boot time. The freshest flow so far is taken to have ended at its export.
    const ageMs = (exportMs - this.guessedBootMs - last) | 0;
    const fits = ageMs > 0 && ageMs < MAX_IDLE_MS;
    if (!fits) this.guessedBootMs = exportMs - last;
    record.endEstimated = true;
    this.place(fits ? exportMs - ageMs : exportMs, durationMs, record);
  }

  private place(endMs: number, durationMs: number, record: FlowRecord): void {
    const ageMs = record.exportMs - endMs;
    record.endMs = endMs;
    if (!(ageMs <= MAX_AGE_MS && ageMs >= -MAX_LEAD_MS)) {
      // One shift for all such flows keeps them in step with each other, as when a probe replays an old capture.
      if (!(Math.abs(ageMs - this.shiftMs) <= MAX_LEAD_MS)) this.shiftMs = ageMs;
      record.endMs += this.shiftMs;
      record.endEstimated = true;
    }
    record.timesDoubtful = !(durationMs >= 0 && durationMs <= MAX_DURATION_MS);
    record.startMs = record.timesDoubtful ? record.endMs : record.endMs - durationMs;
  }
}

/** NaN if the record has none of these. */
function absoluteMs(values: Float64Array, ms: Slot, micros: Slot, nanos: Slot, seconds: Slot, nearMs: number): number {
  if (values[ms] > 0) return values[ms];
  if (values[micros] > 0) return fromNtp(values[micros], 1e3, nearMs);
  if (values[nanos] > 0) return fromNtp(values[nanos], 1e6, nearMs);
  return values[seconds] > 0 ? values[seconds] * 1000 : NaN;
}

/** RFC 7011 §6.1.9 asks for NTP's format, but some probes count plainly from 1970. The nearer reading wins. */
function fromNtp(value: number, unitsPerMs: number, nearMs: number): number {
  const firstEraMs = (value / 2 ** 32 - NTP_EPOCH_SECONDS) * 1000;
  const ntpMs = firstEraMs + Math.round((nearMs - firstEraMs) / NTP_ERA_MS) * NTP_ERA_MS;
  const plainMs = value / unitsPerMs;
  return Math.abs(plainMs - nearMs) < Math.abs(ntpMs - nearMs) ? plainMs : ntpMs;
}
