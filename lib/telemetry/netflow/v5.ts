import { setIpv4 } from "../address";
import { HEADER_BYTES, V5_RECORD_BYTES } from "../export-header";
import type { FlowRecord, TelemetrySink } from "../flow-record";
import type { Tally } from "../tally";
import type { Stream } from "./stream";

export const v5Engine = (view: DataView): number => view.getUint16(20);

export function decodeV5(view: DataView, stream: Stream, record: FlowRecord, tally: Tally, sink: TelemetrySink): void {
  const claimed = view.getUint16(2);
  const count = Math.min(claimed, Math.floor((view.byteLength - HEADER_BYTES.netflow5) / V5_RECORD_BYTES));
  if (count < claimed) tally.countError("truncated", stream.place());
  tally.missedDatagrams += stream.sequence.missedByRecord(view.getUint32(16), claimed);
  const unixMs = view.getUint32(8) * 1000 + Math.min(999, Math.floor(view.getUint32(12) / 1e6));
  record.exportMs = stream.clock.readHeader(unixMs, view.getUint32(4));
  // The top two bits are the sampling mode; left in, 1:100 reads as 1:16484.
  const samplingRate = record.exporter.announceRate(view.getUint16(22) & 0x3fff);
  for (let index = 0; index < count; index++) {
    const at = HEADER_BYTES.netflow5 + index * V5_RECORD_BYTES;
    record.clear();
    setIpv4(record.sourceAddress, view.getUint32(at));
    setIpv4(record.destinationAddress, view.getUint32(at + 4));
    record.inputIfIndex = view.getUint16(at + 12);
    record.outputIfIndex = view.getUint16(at + 14);
    record.packets = view.getUint32(at + 16);
    record.bytes = view.getUint32(at + 20);
    stream.clock.fromUptimes(view.getUint32(at + 24), view.getUint32(at + 28), record);
    record.sourcePort = view.getUint16(at + 32);
    record.destinationPort = view.getUint16(at + 34);
    record.tcpFlags = view.getUint8(at + 37);
    record.protocol = view.getUint8(at + 38);
    record.samplingRate = samplingRate;
    tally.countRecord(record.packets, record.bytes);
    sink.flow(record);
  }
}
