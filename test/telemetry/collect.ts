import { formatAddress } from "@/lib/telemetry/address";
import { ContentReader } from "@/lib/telemetry/content-reader";
import type {
  CounterRecord,
  DiscardRecord,
  FlowRecord,
  PacketRecord,
  TelemetrySink,
} from "@/lib/telemetry/flow-record";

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
