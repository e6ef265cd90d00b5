import { buildProfile } from "@/lib/estimate/build-profile";
import { RecordedExports } from "@/lib/estimate/files/recorded-exports";
import { EstimatorPool } from "@/lib/estimate/flows/pool";
import { parseAddress } from "@/lib/telemetry/address";
import { Exporter, FlowRecord } from "@/lib/telemetry/flow-record";

export const START_MS = Date.UTC(2026, 0, 5);
const exporter = new Exporter("192.0.2.1");

type Changes = Partial<FlowRecord> & { from?: string; to?: string };

/** A TCP flow's record of full-sized packets, exported as it ends. */
export function record(flow: number, startS: number, endS: number, packets: number, changes: Changes = {}) {
  const made = new FlowRecord();
  parseAddress(made.sourceAddress, changes.from ?? `10.${(flow >> 22) & 255}.${(flow >> 14) & 255}.1`);
  parseAddress(made.destinationAddress, changes.to ?? "203.0.113.1");
  const [startMs, endMs] = [START_MS + 1000 * startS, START_MS + 1000 * endS];
  const times = { startMs, endMs, exportMs: endMs, receivedMs: endMs };
  const keys = { protocol: 6, sourcePort: 10_000 + (flow & 0x3fff), destinationPort: 443, outputIfIndex: 5 };
  return Object.assign(made, { exporter, samplingRate: 1, packets, bytes: 1500 * packets, ...keys, ...times }, changes);
}

/** `flows` steady flows for ten minutes, each reported once a minute at its own second. */
export function steady(flows: number, changes: (flow: number, startS: number) => Changes = () => ({}), packets = 6000) {
  const records: FlowRecord[] = [];
  for (let minute = -1; minute < 9; minute++) {
    for (let flow = 0; flow < flows; flow++) {
      const startS = 60 * (minute + flow / flows);
      records.push(record(flow, startS, startS + 60, packets, changes(flow, startS)));
    }
  }
  return records;
}

export const inOrder = (...lists: FlowRecord[][]) => lists.flat().sort((a, b) => a.receivedMs - b.receivedMs);

export function profileOf(records: FlowRecord[], pool = new EstimatorPool()) {
  const exports = new RecordedExports(pool);
  for (const each of records) exports.add(each);
  const { summaries, traits } = exports.finish()[0].link.finish();
  return buildProfile({ facts: {}, counters: [], flows: summaries, traits, nowMs: null });
}

export const findingsOf = (profile: ReturnType<typeof profileOf>) => profile.quality.findings.map(({ id }) => id);
