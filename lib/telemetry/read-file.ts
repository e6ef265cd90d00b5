import { Problem } from "@/lib/base/errors";
import type { InputTotals, TelemetrySink } from "./flow-record";
import type { Table } from "./text/table";

export interface ReadOptions {
  /** What messages call the file, if not its path: an upload's own name. */
  name?: string;
  onProgress?: (bytesRead: number, totalBytes: number) => void;
  signal?: AbortSignal;
  /** Takes a delimited text file that is no flow export, such as a spreadsheet of links. Without it, that is refused. */
  otherTable?: (table: Table) => void;
}

export interface FileReading {
  /** A capture that holds any flow export is an "export-capture", though its other packets are delivered too. */
  kind: "export-capture" | "traffic-capture" | "nfdump" | "goflow2" | "pmacct" | "table";
  /** For a traffic capture, `packets` and `bytes` are its frames and their length on the wire. */
  input: InputTotals;
  /** One line each, naming the file. */
  warnings: string[];
}

/** Streams a file into `sink`, recognising it by its content, gzipped or not. An empty or foreign file is a Problem. */
export async function readTelemetryFile(
  path: string,
  _sink: TelemetrySink,
  options: ReadOptions = {},
): Promise<FileReading> {
  throw new Problem(`${options.name ?? path} cannot be read yet.`);
}
