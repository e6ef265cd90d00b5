import type { InputTotals } from "./flow-record";

export interface FileReading {
  /** A capture that holds any flow export is an "export-capture", though its other packets are delivered too. */
  kind: "export-capture" | "traffic-capture" | "nfdump" | "goflow2" | "pmacct" | "table";
  /** For a traffic capture, `packets` and `bytes` are its frames and their length on the wire. */
  input: InputTotals;
  /** One line each, naming the file. */
  warnings: string[];
}

/** Takes one kind of file piece by piece, in bounded memory. */
export interface Reader {
  push(chunk: Uint8Array): void;
  /** `cutShort`: the bytes are known to have ended early. */
  finish(cutShort: boolean): FileReading;
}

export const cutShortWarning = (fileName: string): string =>
  `${fileName} is cut short. The result covers the part that could be read.`;
