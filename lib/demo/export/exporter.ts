import { Random } from "@/lib/base/random";
import { batches } from "@/lib/store/values";
import { DAY_MS, SECOND_MS } from "@/lib/units/time";
import type { DemoRouter } from "../blueprint";
import type { LinkTraffic } from "../traffic";
import { netflow5Encoder } from "./netflow5";
import { FlowSampler } from "./sampled-flows";
import { sflowEncoder } from "./sflow";
import { ipfixEncoder, netflow9Encoder } from "./templated";
import type { Encoder } from "./wire";

const ENCODERS = { netflow5: netflow5Encoder, netflow9: netflow9Encoder, ipfix: ipfixEncoder, sflow: sflowEncoder };
const ACTIVE_TIMEOUT_S = 10;

/** One router's flow export, a second at a time. */
export class Exporter {
  private readonly encoder: Encoder;
  private readonly samplers: FlowSampler[];
  private readonly sendsPackets: boolean;

  constructor(
    { format, samplingRate }: NonNullable<DemoRouter["flowExport"]>,
    links: LinkTraffic[],
    { address, startMs }: { address: string; startMs: number },
  ) {
    const numeric = Buffer.from(address.split(".").map(Number)).readUInt32BE();
    this.encoder = ENCODERS[format]({ address: numeric, samplingRate, bootMs: startMs - DAY_MS });
    this.samplers = links.map(
      (traffic) => new FlowSampler(traffic, samplingRate, new Random(startMs + traffic.link.ifIndex)),
    );
    this.sendsPackets = format === "sflow";
  }

  /** The datagrams for the second that ends at `endMs`. */
  second(endMs: number): Buffer[] {
    const count = Math.floor(endMs / SECOND_MS);
    // A flow cache reports each long flow once in its active timeout, a tenth of them each second. sFlow has no cache.
    const stride = this.sendsPackets ? 1 : ACTIVE_TIMEOUT_S;
    const flows = this.samplers.flatMap((sampler) => [
      ...sampler.longFlows(endMs, stride * SECOND_MS, { first: count % stride, stride }),
      ...sampler.shortFlows(endMs, SECOND_MS),
    ]);
    const records = this.sendsPackets
      ? flows.flatMap((flow) => Array.from({ length: flow.packets }, () => flow))
      : flows;
    return [
      // Every second, so that a collector that starts late never waits for a template.
      ...this.encoder.announcements(endMs),
      ...[...batches(records, this.encoder.flowsPerDatagram)].map((batch) => this.encoder.encode(batch, endMs)),
    ];
  }
}
