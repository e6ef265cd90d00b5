// The estimator's cost per record and its memory, with 10 million distinct flows on one link and on 20,000.
// npx tsx bench/estimate-speed.ts [RECORDS]
import { Random } from "@/lib/base/random";
import { LiveLink } from "@/lib/estimate/flows/live-link";
import { EstimatorPool } from "@/lib/estimate/flows/pool";
import { setIpv4 } from "@/lib/telemetry/address";
import { FlowRecord } from "@/lib/telemetry/flow-record";
import { formatBytes, formatCount } from "@/lib/units/format";
import { MINUTE_MS } from "@/lib/units/time";

const RECORDS = Number(process.argv[2] ?? 10_000_000);
const MINUTES = 5;
const START_MS = Date.UTC(2026, 0, 5);

function cpuMs(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Every record is a new flow of full-sized packets, which is the worst case: none can be dropped at sight. */
function run(linkCount: number): void {
  const pool = new EstimatorPool();
  const links = Array.from({ length: linkCount }, () => new LiveLink(pool));
  const random = new Random(1);
  const packets = Uint32Array.from({ length: 4096 }, () => random.pareto(1, 1.5));
  const record = Object.assign(new FlowRecord(), {
    protocol: 6,
    sourcePort: 443,
    destinationPort: 50_000,
    samplingRate: 1000,
  });
  let [addMs, flushMs, flow] = [0, 0, 0];
  for (let minute = 1; minute <= MINUTES; minute++) {
    addMs += cpuMs(() => {
      for (; flow < (RECORDS * minute) / MINUTES; flow++) {
        setIpv4(record.sourceAddress, flow);
        record.packets = packets[flow & 4095];
        record.bytes = 1500 * record.packets;
        record.inputIfIndex = 1 + (flow & 3);
        record.receivedMs = START_MS + Math.floor((flow / RECORDS) * MINUTES * MINUTE_MS);
        record.endMs = record.receivedMs - 15_000;
        record.startMs = record.endMs - Math.min(45_000, 4000 * (record.packets - 1));
        links[(flow >> 3) % linkCount].add(record);
      }
    });
    flushMs += cpuMs(() => links.forEach((link) => link.flush(START_MS + minute * MINUTE_MS)));
  }
  console.log(
    `${formatCount(linkCount)} links: ${formatCount((addMs * 1e6) / RECORDS)} ns a record, ${formatCount(flushMs / MINUTES)} ms to flush all, ` +
      `peak memory ${formatBytes(1024 * process.resourceUsage().maxRSS)}`,
  );
}

run(1);
run(20_000);
