import { Problem, quoted } from "@/lib/base/errors";
import { DAY_MS, HOUR_MS } from "@/lib/units/time";
import type { FlowRecord } from "../flow-record";
import { dateOrderOf, parseTime, type DateOrder } from "../text/dates";
import { parseDurationMs } from "./cells";
import type { Row } from "./columns";

/** Collectors date a flow from 1970 when they cannot resolve its uptimes, which reach 49.7 days. */
const EARLIEST_MS = 100 * DAY_MS;
const MAX_DURATION_MS = 7 * DAY_MS;

/** Reads the times of one file's rows. */
export class RowTimes {
  /** The one date that could be read in two ways. While there is only one, no figure depends on the reading. */
  ambiguous: { line: number; day: string } | undefined;
  undatedRows = 0;
  /** A spreadsheet saves times as it shows them, by default without seconds. */
  lostSeconds = false;
  private order: DateOrder | undefined;

  learnOrder(row: Row): void {
    for (const text of [row.start, row.end, row.received]) {
      const shown = dateOrderOf(text ?? "");
      if (shown === "day" || shown === "month") this.order ??= shown;
    }
  }

  read(row: Row, record: FlowRecord): void {
    const startMs = this.parse(row.start, row.line);
    const writtenEndMs = this.parse(row.end, row.line);
    // nfdump's CSV has milliseconds only in its duration.
    const writtenMs = parseDurationMs(row.duration);
    const spanMs = record.packetSample && Number.isNaN(writtenEndMs) ? 0 : writtenEndMs - startMs;
    const durationMs = writtenMs >= 0 ? writtenMs : spanMs;
    const sane = durationMs >= 0 && durationMs <= MAX_DURATION_MS;
    record.endMs = sane
      ? startMs + durationMs || writtenEndMs
      : Math.min(startMs || Infinity, writtenEndMs || Infinity);
    const dated = record.endMs > EARLIEST_MS && record.endMs < Infinity;
    const receivedMs = this.parse(
      dated && dateOrderOf(row.received ?? "") === "either" ? undefined : row.received,
      row.line,
    );
    if (!dated) {
      record.endMs = receivedMs > 0 ? receivedMs : 0;
      record.endEstimated = true;
      this.undatedRows++;
    }
    record.timesDoubtful = record.packetSample ? !(record.endMs > 0) : !sane || (!dated && durationMs === 0);
    record.startMs = record.endMs - (sane ? durationMs : 0);
    // Flows that were replayed into a collector were received long after they were exported.
    const prompt = receivedMs >= record.endMs && receivedMs < record.endMs + HOUR_MS;
    record.exportMs = record.receivedMs = prompt ? receivedMs : record.endMs;
    this.lostSeconds ||= /[\sT]\d{1,2}:\d\d(\s*[ap]m)?$/i.test(row.start ?? "");
  }

  private parse(text: string | undefined, line: number): number {
    // pmacct writes zeros for a time that it does not have.
    if (text === undefined || text.startsWith("0000-00-00")) return NaN;
    if (!this.order && dateOrderOf(text) === "either") {
      const [day] = text.split(/[\sT,]/, 1);
      this.ambiguous ??= { line, day };
      if (this.ambiguous.day !== day)
        throw new AmbiguousDate(`${quoted(day)} may be day-first or month-first. Write dates as 2024-01-31`);
    }
    const timeMs = parseTime(text, this.order ?? "month");
    if (Number.isNaN(timeMs)) throw new Problem(`${quoted(text)} is not a time like 2024-01-31 12:00:00`);
    return timeMs;
  }
}

/** Ends the reading, since leaving out such rows would leave out whole days. */
export class AmbiguousDate extends Problem {}
