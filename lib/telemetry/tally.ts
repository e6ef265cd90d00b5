import type { Exporter, InputTotals } from "./flow-record";

/** Why part of an export was not used, and what to do about it. */
export const DECODE_ERRORS = {
  "unknown-format": "not NetFlow v5 or v9, IPFIX or sFlow v5. Set the exporter to one of these",
  truncated: "shorter than their own headers say. Lower the exporter's datagram size to fit the path's MTU",
  "bad-template": "a template that describes no record. Report it to the exporter's vendor",
  "too-many-templates": "more templates than the limit. Check that the source port stays the same",
  "no-template": "data whose template never came. Have the exporter send templates every minute",
} as const;
export type DecodeError = keyof typeof DECODE_ERRORS;

/** Running counts of what one exporter sent. */
export class Tally {
  datagrams = 0;
  flowRecords = 0;
  optionsRecords = 0;
  counterSamples = 0;
  /** By sequence numbers. Falls again if a datagram was only late. */
  missedDatagrams = 0;
  /** Samples that an sFlow agent says it had no time to send. */
  droppedSamples = 0;
  readonly errors: Partial<Record<DecodeError, number>> = {};
  /** Where the latest error was: "IPFIX domain 1, template 256". */
  lastErrorPlace = "";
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
    this.lastErrorPlace = place;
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
