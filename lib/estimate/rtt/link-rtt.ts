import { Protocol, TcpFlag, type FlowRecord } from "@/lib/telemetry/flow-record";
import { HOUR_MS } from "@/lib/units/time";
import { hashPath } from "../flows/hash";
import { LONG_FLOW_BYTES, LONG_FLOW_MS } from "../flows/long-flow";
import type { EstimatorPool } from "../flows/pool";
import type { RttMeasurement } from "../summaries";
import { distribution } from "./distribution";
import type { HandshakeListener } from "./handshake-pairs";
import { PathMinimums } from "./path-minimums";
import type { PrefixTable } from "./prefix-table";

/** Paths kept by all links together, and by one at least and at most. */
const PATHS = { shared: 200_000, least: 32, most: 2048 };
/** A queue can stand for a whole busy period, so a minimum is remembered for one to two of these. */
const EPOCH_MS = 6 * HOUR_MS;

/** What one link's records say of its RTT. Most links have no source, and then this holds next to nothing. */
export class LinkRtt implements HandshakeListener {
  private whole: PathMinimums | null = null;
  private part: PathMinimums | null = null;
  private epochStartMs = 0;
  private table: PrefixTable | null = null;
  /** By RTT in quarter octaves. */
  private readonly prefixClasses = new Map<number, { bytes: number; byteMs: number }>();
  private lookedUpBytes = 0;
  private lookups = 0;
  private lookedUpAtMs = 0;

  constructor(private readonly pool: EstimatorPool) {}

  add(record: FlowRecord, scaledBytes: number, bulk: boolean, receivedMs: number): void {
    if (this.pool.prefixTable) this.lookUp(this.pool.prefixTable, record, scaledBytes, receivedMs);
    const opens = (record.tcpFlags & TcpFlag.syn) !== 0 && record.protocol === Protocol.tcp;
    const pairable =
      opens && record.samplingRate <= 1 && !record.packetSample && !record.endEstimated && !record.timesDoubtful;
    if (record.rttMs === 0 && !pairable) return;
    // A full-sized packet sample most likely belongs to a long flow, as most bytes do.
    const durationMs = record.packetSample ? LONG_FLOW_MS : record.endMs - record.startMs;
    const long = bulk && durationMs >= LONG_FLOW_MS && (record.packetSample || scaledBytes >= LONG_FLOW_BYTES);
    if (record.rttMs === 0) return this.pool.handshakes.add(record, long ? durationMs : 0, this);
    this.paths(record.rttScope === "part").add(
      hashPath(record),
      record.rttMs,
      long ? durationMs : 0,
      record.rttMethod,
      receivedMs,
    );
  }

  handshake(record: FlowRecord, rttMs: number, longMs: number): void {
    this.paths(true).add(hashPath(record), rttMs, longMs, "handshakes in two-way flow records", record.receivedMs);
  }

  paths(oneSided: boolean): PathMinimums {
    const known = oneSided ? this.part : this.whole;
    if (known) return known;
    const maxPaths = Math.min(PATHS.most, Math.max(PATHS.least, PATHS.shared / this.pool.tables / 2));
    return oneSided ? (this.part = new PathMinimums(true, maxPaths)) : (this.whole = new PathMinimums(false, maxPaths));
  }

  measured(): RttMeasurement | null {
    return this.whole?.measurement() ?? this.part?.measurement() ?? null;
  }

  fromPrefixes(): RttMeasurement | null {
    const classes = [...this.prefixClasses.values()].filter(({ bytes }) => bytes > 0);
    if (classes.length === 0 || this.table !== this.pool.prefixTable) return null;
    const spread = distribution(classes.map(({ bytes, byteMs }) => ({ ms: byteMs / bytes, weight: bytes })));
    const byteShare = Math.min(1, classes.reduce((total, { bytes }) => total + bytes, 0) / this.lookedUpBytes);
    const method = "prefix table, weighted by bytes";
    return { method, observedAtMs: this.lookedUpAtMs, oneSided: false, ...spread, paths: this.lookups, byteShare };
  }

  age(nowMs: number, fade: number): void {
    this.lookedUpBytes *= fade;
    for (const sums of this.prefixClasses.values()) {
      sums.bytes *= fade;
      sums.byteMs *= fade;
    }
    if (Math.abs(nowMs - this.epochStartMs) < EPOCH_MS) return;
    this.epochStartMs = nowMs;
    this.whole?.newEpoch();
    this.part?.newEpoch();
  }

  private lookUp(table: PrefixTable, record: FlowRecord, bytes: number, receivedMs: number): void {
    if (table !== this.table) {
      this.table = table;
      this.prefixClasses.clear();
      this.lookedUpBytes = this.lookups = 0;
    }
    this.lookedUpBytes += bytes;
    const rttMs = table.rttMs(record.sourceAddress, record.destinationAddress);
    if (rttMs === 0) return;
    this.lookups++;
    this.lookedUpAtMs = receivedMs;
    const rttClass = Math.round(4 * Math.log2(rttMs));
    const sums = this.prefixClasses.get(rttClass);
    if (!sums) return void this.prefixClasses.set(rttClass, { bytes, byteMs: bytes * rttMs });
    sums.bytes += bytes;
    sums.byteMs += bytes * rttMs;
  }
}
