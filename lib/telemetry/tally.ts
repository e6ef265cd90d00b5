import type { Exporter, InputTotals } from "./flow-record";

/** Why part of an export was not used, and what to do about it. */
const DECODE_ERRORS = {
  "unknown-format": { what: "datagrams of another format", fix: "Have it send NetFlow v5 or v9, IPFIX or sFlow v5." },
  truncated: { what: "data shorter than its header says", fix: "Lower its datagram size to fit the path's MTU." },
  "bad-template": { what: "templates that describe no record", fix: "Report this to its vendor." },
  "too-many-templates": { what: "more templates than the limit", fix: "Check that its source port stays the same." },
  "no-template": { what: "records whose template never came", fix: "Have it send its templates every minute." },
} as const;
type DecodeError = keyof typeof DECODE_ERRORS;

/** Running counts of what one exporter sent. */
export class Tally {
  datagrams = 0;
  flowRecords = 0;
  counterSamples = 0;
  /** By sequence numbers. Falls again if a datagram was only late. */
  missedDatagrams = 0;
  /** Samples that an sFlow agent says it had no time to send. */
  droppedSamples = 0;
  readonly errors: Partial<Record<DecodeError, number>> = {};
  /** Where each error last was: "IPFIX domain 1, template 256". */
  private readonly errorPlaces: Partial<Record<DecodeError, string>> = {};
  packets = 0;
  bytes = 0;
  hasPackets = false;
  hasBytes = false;

  /** A negative counter is one that the record does not have. */
  countRecord(packets: number, bytes: number): void {
    this.flowRecords++;
    if (packets >= 0) {
      this.packets += packets;
      this.hasPackets = true;
    }
    if (bytes >= 0) {
      this.bytes += bytes;
      this.hasBytes = true;
    }
  }

  countError(error: DecodeError, place: string): void {
    this.errors[error] = (this.errors[error] ?? 0) + 1;
    this.errorPlaces[error] = place;
  }

  /** Each kind of error so far, as what the exporter "sent". */
  describeErrors(): { id: DecodeError; count: number; sent: string; fix: string }[] {
    return (Object.entries(this.errors) as [DecodeError, number][]).map(([id, count]) => {
      const { what, fix } = DECODE_ERRORS[id];
      return {
        id,
        count,
        sent: `${what} (${count === 1 ? "once" : `${count} times, last`} in ${this.errorPlaces[id]})`,
        fix,
      };
    });
  }
}

export function inputTotals(tallies: Tally[], exporters: Exporter[]): InputTotals {
  const sum = (of: (tally: Tally) => number) => tallies.reduce((total, tally) => total + of(tally), 0);
  return {
    datagrams: sum((tally) => tally.datagrams),
    flowRecords: sum((tally) => tally.flowRecords),
    packets: tallies.some((tally) => tally.hasPackets) ? sum((tally) => tally.packets) : null,
    bytes: tallies.some((tally) => tally.hasBytes) ? sum((tally) => tally.bytes) : null,
    samplingRates: [...new Set(exporters.flatMap(({ samplingRates }) => [...samplingRates]))].sort((a, b) => a - b),
  };
}
