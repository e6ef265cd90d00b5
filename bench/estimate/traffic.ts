import { Random } from "@/lib/base/random";
import { clamp } from "@/lib/base/statistics";
import { setIpv4 } from "@/lib/telemetry/address";
import { Exporter, FlowRecord, Protocol, TcpFlag } from "@/lib/telemetry/flow-record";

/** Traffic with a known number of long flows, as a sampling exporter would report it. */
export interface Traffic {
  seed: number;
  durationS: number;
  /** The mean number running at once. */
  longFlows: number;
  /** A flow's size in packets, long or short. */
  packets: (random: Random) => number;
  /** A long flow's rate is log-normal. */
  medianPacketsPerS: number;
  rateSpread: number;
  /** Short flows arrive at this rate if given, and otherwise in the proportion that `packets` draws them. */
  shortFlowsPerS?: number;
  keepAlives?: number;
  /** Flows of acknowledgements, for data going the other way. */
  ackFlows?: number;
  quicShare?: number;
  samplingRate: number;
  /** 0 for packet samples, as in sFlow. */
  activeTimeoutS: number;
}

export const START_MS = Date.UTC(2026, 0, 5);
const IDLE_TIMEOUT_S = 15;
const MAX_FLOW_S = 4 * 3600;
const POOL = 5000;
// The definition in docs/method.md, restated so that the truth does not come from the code under test.
const isLong = (packets: number, seconds: number) => packets >= 200 && seconds >= 1 && packets >= seconds;

interface Shape {
  seconds: number;
  packetsPerS: number;
}

function poisson(random: Random, mean: number): number {
  if (mean > 30) return Math.max(0, Math.round(mean + Math.sqrt(mean) * random.normal()));
  let count = 0;
  for (let left = mean - random.exponential(1); left > 0; left -= random.exponential(1)) count++;
  return count;
}

function chooser(shapes: Shape[], weight: (shape: Shape) => number, random: Random) {
  let total = 0;
  const cumulative = shapes.map((shape) => (total += weight(shape)));
  const draw = () => {
    const target = random.uniform() * total;
    let [low, high] = [0, shapes.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] < target) low = middle + 1;
      else high = middle;
    }
    return shapes[low];
  };
  return { draw, mean: total / shapes.length };
}

export class GeneratedExport {
  /** Six numbers a record: export time, start, end, packets, packet size, and the flow's number. */
  private readonly rows: number[] = [];
  /** By second: changes in the count of long flows, and in the sums of their rates and squared rates. */
  private readonly changes: Float64Array[];
  private readonly random: Random;
  private flows = 0;

  constructor(private readonly traffic: Traffic) {
    const { durationS, longFlows } = traffic;
    const random = (this.random = new Random(traffic.seed));
    this.changes = [0, 1, 2].map(() => new Float64Array(durationS + 2));
    const { long, short, shortPerLong } = this.drawShapes();
    const [arriving, running] = [chooser(long, () => 1, random), chooser(long, (shape) => shape.seconds, random)];
    // The flow cache is already full when the recording starts.
    const fromS = -traffic.activeTimeoutS - IDLE_TIMEOUT_S;
    const longPerS = longFlows > 0 ? longFlows / running.mean : 0;
    for (let flow = 0; flow < longFlows; flow++) {
      const shape = running.draw();
      this.addLong(fromS - random.uniform() * shape.seconds, shape);
    }
    for (let count = poisson(random, longPerS * (durationS - fromS)); count > 0; count--) {
      this.addLong(random.between(fromS, durationS), arriving.draw());
    }
    this.addShort(short, traffic.shortFlowsPerS ?? longPerS * shortPerLong, fromS);
    for (let flow = 0; flow < (traffic.keepAlives ?? 0); flow++)
      this.addFlow(-MAX_FLOW_S * random.uniform(), durationS, 0.3, 120);
    for (let flow = 0; flow < (traffic.ackFlows ?? 0); flow++)
      this.addFlow(-MAX_FLOW_S * random.uniform(), durationS, 40, 52);
  }

  /** The mean count and effective count between two times. */
  truth(fromMs: number, toMs: number): { flows: number; effective: number } {
    const [fromS, toS] = [(fromMs - START_MS) / 1000, (toMs - START_MS) / 1000];
    const [flows, rates, squares] = this.changes.map((changes) => {
      let level = 0;
      const levels = changes
        .map((change) => (level += change))
        .subarray(Math.max(0, Math.round(fromS)), Math.round(toS));
      return levels.reduce((a, b) => a + b) / levels.length;
    });
    return { flows, effective: flows > 0 ? rates ** 2 / squares : 0 };
  }

  /** Delivers the records in the order of their export. */
  replay(deliver: (record: FlowRecord) => void): void {
    const { rows, traffic } = this;
    const order = Uint32Array.from({ length: rows.length / 6 }, (_, index) => 6 * index).sort(
      (a, b) => rows[a] - rows[b],
    );
    const record = new FlowRecord();
    record.exporter = new Exporter("192.0.2.1");
    for (const row of order) {
      const flow = rows[row + 5];
      record.clear();
      record.receivedMs = record.exportMs = Math.round(START_MS + 1000 * rows[row]);
      record.startMs = Math.round(START_MS + 1000 * rows[row + 1]);
      record.endMs = Math.round(START_MS + 1000 * rows[row + 2]);
      record.packets = rows[row + 3];
      record.bytes = rows[row + 3] * rows[row + 4];
      setIpv4(record.sourceAddress, 0xc6120000 + (flow >> 12));
      setIpv4(record.destinationAddress, 0xc6130000 + (flow % 251));
      record.sourcePort = 443;
      record.destinationPort = 10_000 + (flow & 4095);
      record.protocol = flow % 100 < 100 * (traffic.quicShare ?? 0) ? Protocol.udp : Protocol.tcp;
      record.tcpFlags = record.protocol === Protocol.tcp ? TcpFlag.ack : 0;
      record.inputIfIndex = 1 + (flow % 3);
      record.outputIfIndex = 5;
      record.samplingRate = traffic.samplingRate;
      record.packetSample = traffic.activeTimeoutS === 0;
      deliver(record);
    }
  }

  private drawShapes() {
    const { traffic, random } = this;
    const [long, short]: Shape[][] = [[], []];
    let draws = 0;
    for (; draws < 100 * POOL && (traffic.longFlows > 0 ? long : short).length < POOL; draws++) {
      const packets = Math.ceil(traffic.packets(random));
      const packetsPerS = traffic.medianPacketsPerS * Math.exp(traffic.rateSpread * random.normal());
      // A flow that ends in slow start takes a round trip of 80 ms for each doubling.
      const seconds = packets < 200 ? 0.08 * Math.log2(1 + packets / 10) : Math.min(MAX_FLOW_S, packets / packetsPerS);
      if (isLong(packets, seconds)) long.push({ seconds, packetsPerS });
      else if (short.length < POOL && packets >= seconds) short.push({ seconds, packetsPerS: packets / seconds });
    }
    return { long, short, shortPerLong: (draws - long.length) / long.length };
  }

  private addLong(startS: number, { seconds, packetsPerS }: Shape): void {
    const second = (timeS: number) => clamp(Math.round(timeS), 0, this.traffic.durationS + 1);
    for (let power = 0, amount = 1; power < 3; power++, amount *= packetsPerS) {
      this.changes[power][second(startS)] += amount;
      this.changes[power][second(startS + seconds)] -= amount;
    }
    this.addFlow(startS, startS + seconds, packetsPerS, 1500);
  }

  /** Only those that give a sample are drawn. */
  private addShort(shapes: Shape[], flowsPerS: number, fromS: number): void {
    const { random, traffic } = this;
    if (shapes.length === 0) return;
    const expected = ({ seconds, packetsPerS }: Shape) => (seconds * packetsPerS) / traffic.samplingRate;
    const chance = (shape: Shape) => 1 - Math.exp(-expected(shape));
    const sampled = chooser(shapes, chance, random);
    for (let count = poisson(random, flowsPerS * sampled.mean * (traffic.durationS - fromS)); count > 0; count--) {
      const shape = sampled.draw();
      const startS = random.between(fromS, traffic.durationS);
      const firstS = (-Math.log(1 - random.uniform() * chance(shape)) / expected(shape)) * shape.seconds;
      this.addSamples(startS + firstS, startS + shape.seconds, shape.packetsPerS / traffic.samplingRate, 1500);
    }
  }

  private addFlow(startS: number, endS: number, packetsPerS: number, packetBytes: number): void {
    const samplesPerS = packetsPerS / this.traffic.samplingRate;
    // Records that began earlier than this were exported before the recording.
    const cycleS = this.traffic.activeTimeoutS || 1;
    const skippedS = cycleS * Math.max(0, Math.floor((-IDLE_TIMEOUT_S - startS) / cycleS) - 1);
    this.addSamples(startS + skippedS + this.random.exponential(1 / samplesPerS), endS, samplesPerS, packetBytes);
  }

  /** Cuts a flow's samples into records, by the active and idle timeouts. */
  private addSamples(firstS: number, endS: number, samplesPerS: number, packetBytes: number): void {
    const { random, traffic } = this;
    const flow = this.flows++;
    const gapS = () => random.exponential(1 / samplesPerS);
    for (let nextS = firstS; nextS < Math.min(endS, traffic.durationS);) {
      const startS = nextS;
      const untilS = Math.min(endS, startS + traffic.activeTimeoutS);
      let [lastS, packets] = [startS, 1];
      if (samplesPerS > 1 && samplesPerS * (untilS - startS) > 30) {
        lastS = Math.max(startS, untilS - gapS());
        packets += 1 + poisson(random, samplesPerS * (lastS - startS));
        nextS = untilS + gapS();
      } else {
        for (nextS += gapS(); nextS < untilS && nextS - lastS < IDLE_TIMEOUT_S; nextS += gapS())
          [lastS, packets] = [nextS, packets + 1];
      }
      const exportS = Math.min(lastS + IDLE_TIMEOUT_S, startS + traffic.activeTimeoutS);
      if (exportS >= 0 && exportS < traffic.durationS)
        this.rows.push(exportS, startS, lastS, packets, packetBytes, flow);
    }
  }
}
