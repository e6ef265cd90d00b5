import { formatAddress } from "@/lib/telemetry/address";
import { ContentReader } from "@/lib/telemetry/content-reader";
import type {
  CounterRecord,
  DiscardRecord,
  FlowRecord,
  PacketRecord,
  TelemetrySink,
} from "@/lib/telemetry/flow-record";

import { viewOf } from "@/lib/telemetry/bytes";
import { DecoderMemory, ExportDecoder } from "@/lib/telemetry/export-decoder";
import { NOW_MS } from "@/bench/support/export";

const memory = new DecoderMemory();

const snapshot = <Record extends FlowRecord | PacketRecord>(record: Record) => ({
  ...record,
  sourceAddress: formatAddress(record.sourceAddress),
  destinationAddress: formatAddress(record.destinationAddress),
});

/** Keeps a copy of all that it is given. */
export class Collected implements TelemetrySink {
  readonly flows: ReturnType<typeof snapshot<FlowRecord>>[] = [];
  readonly packets: ReturnType<typeof snapshot<PacketRecord>>[] = [];
  readonly counterRecords: CounterRecord[] = [];
  readonly discards: DiscardRecord[] = [];

  flow = (record: FlowRecord) => void this.flows.push(snapshot(record));
  packet = (record: PacketRecord) => void this.packets.push(snapshot(record));
  counters = (record: CounterRecord) => void this.counterRecords.push(record);
  discard = (record: DiscardRecord) => void this.discards.push(record);
}

export function readContent(content: Uint8Array | string, name = "sample") {
  const collected = new Collected();
  const reader = new ContentReader(name, collected);
  reader.push(Buffer.from(content));
  return { ...reader.finish(false), flows: collected.flows, packets: collected.packets };
}

/** Decodes datagrams of one exporter, each from port 50000 unless it comes with another. */
export function decode(...datagrams: (Uint8Array | [datagram: Uint8Array, port: number])[]) {
  const collected = new Collected();
  const decoder = new ExportDecoder("192.0.2.1", memory);
  for (const entry of datagrams) {
    const [datagram, port] = Array.isArray(entry) ? entry : [entry, 50000];
    decoder.decode(viewOf(datagram), port, NOW_MS, collected);
  }
  return { ...collected, decoder, tally: decoder.tally };
}
