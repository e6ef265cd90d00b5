import { Random } from "@/lib/base/random";
import { setIpv4 } from "@/lib/telemetry/address";
import { Exporter, FlowRecord, Protocol, TcpFlag } from "@/lib/telemetry/flow-record";
import { START_MS } from "./traffic";

/** A few minutes of one full link, as bench/lab makes: a fixed number of long flows that share it, and short ones. */
export interface SharedLink {
  seed: number;
  durationS: number;
  packetsPerS: number;
  longFlows: number;
  /** Each long flow is replaced after 0.5 to 1.5 times this. */
  lifetimeS: number;
  /** The deviation of the logarithm of a long flow's rate. */
  rateSpread: number;
  /** The share of the long flows that are starved, and their rate over the others'. */
  starvedShare: number;
  starvedRate: number;
  shortLoad: number;
  shortPackets: number;
  shortS: number;
  samplingRate: number;
  /** 0 for packet samples, as in sFlow. */
  activeTimeoutS: number;
}

const IDLE_TIMEOUT_S = 15;

/** A set-up from the range that the lab can run. */
export function drawSharedLink(seed: number, samplingRate: number, activeTimeoutS: number): SharedLink {
  const random = new Random(seed);
  const logBetween = (low: number, high: number) => low * (high / low) ** random.uniform();
  const packetsPerS = (random.between(40, 150) * 1e6) / 8 / 1500;
  const longFlows = Math.round(logBetween(3, 300));
  const shortLoad = random.uniform() < 0.2 ? 0 : random.between(0.05, 0.35);
  // A transfer of under 600 packets is too near the threshold for its truth to be plain.
  const shortestS = Math.max(6, (600 * longFlows) / packetsPerS);
  const lifetimeS = random.uniform() < 0.5 ? Infinity : logBetween(shortestS, 90);
  const starvedShare = lifetimeS === Infinity && longFlows < 60 && random.uniform() < 0.25 ? 2 / 3 : 0;
  return {
    ...{ seed, packetsPerS, longFlows, lifetimeS, starvedShare, shortLoad, samplingRate, activeTimeoutS },
    durationS: random.between(150, 240),
    rateSpread: random.between(0.1, 0.5),
    shortPackets: Math.round(logBetween(10, 80)),
    shortS: starvedShare > 0 ? 3 : logBetween(0.2, 1.2),
    starvedRate: logBetween(0.01, 0.1),
  };
}

interface Report {
  exportS: number;
  firstS: number;
  lastS: number;
  packets: number;
  flow: number;
}

function sampledFlows(link: SharedLink): number[][] {
  const { durationS, longFlows, samplingRate, rateSpread, shortPackets } = link;
  const random = new Random(link.seed + 1e6);
  const flows: number[][] = [];
  const send = (fromS: number, toS: number, packetsPerS: number) => {
    const timesS: number[] = [];
    for (let atS = fromS; (atS += random.exponential(samplingRate / packetsPerS)) < Math.min(toS, durationS);)
      timesS.push(atS);
    if (timesS.length > 0) flows.push(timesS);
  };
  const starved = Math.floor(link.starvedShare * longFlows);
  const fullRate = (link.packetsPerS * (1 - link.shortLoad)) / (longFlows - (1 - link.starvedRate) * starved);
  for (let slot = 0; slot < longFlows; slot++) {
    for (let fromS = random.between(0, 3), toS; fromS < durationS; fromS = toS) {
      toS = fromS + link.lifetimeS * random.between(0.5, 1.5);
      const luck = Math.exp(rateSpread * random.normal() - rateSpread ** 2 / 2);
      send(fromS, toS, fullRate * luck * (slot < starved ? link.starvedRate : 1));
    }
  }
  const shortGapS = shortPackets / (link.shortLoad * link.packetsPerS);
  for (let fromS = 0; (fromS += random.exponential(shortGapS)) < durationS;) {
    const seconds = link.shortS * Math.exp(0.4 * random.normal());
    send(fromS, fromS + seconds, shortPackets / seconds);
  }
  return flows;
}

function reports(timesS: number[], flow: number, activeTimeoutS: number): Report[] {
  const all: Report[] = [];
  for (const atS of timesS) {
    let open = all.at(-1);
    if (!open || atS >= open.exportS) all.push((open = { exportS: 0, firstS: atS, lastS: atS, packets: 0, flow }));
    open.lastS = atS;
    open.packets++;
    open.exportS = Math.min(atS + IDLE_TIMEOUT_S, open.firstS + activeTimeoutS);
  }
  return all;
}

/** Delivers the link's records in the order of their export. */
export function replaySharedLink(link: SharedLink, deliver: (record: FlowRecord) => void): void {
  const record = new FlowRecord();
  record.exporter = new Exporter("192.0.2.1");
  const sent = sampledFlows(link)
    .flatMap((timesS, flow) => reports(timesS, flow, link.activeTimeoutS))
    .filter(({ exportS }) => exportS < link.durationS)
    .sort((a, b) => a.exportS - b.exportS);
  for (const { exportS, firstS, lastS, packets, flow } of sent) {
    record.clear();
    record.receivedMs = record.exportMs = Math.round(START_MS + 1000 * exportS);
    record.startMs = Math.round(START_MS + 1000 * firstS);
    record.endMs = Math.round(START_MS + 1000 * lastS);
    record.packets = packets;
    record.bytes = 1500 * packets;
    setIpv4(record.sourceAddress, 0xc6120000 + flow);
    setIpv4(record.destinationAddress, 0xc6130001);
    record.sourcePort = 10_000 + (flow % 50_000);
    record.destinationPort = 443;
    record.protocol = Protocol.tcp;
    record.tcpFlags = TcpFlag.ack;
    record.outputIfIndex = 5;
    record.samplingRate = link.samplingRate;
    record.packetSample = link.activeTimeoutS === 0;
    deliver(record);
  }
}
