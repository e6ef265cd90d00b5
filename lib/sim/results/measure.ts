import { clamp, sum } from "@/lib/base/statistics";
import type { Network } from "../engine/network";
import { HeaderBytes } from "../engine/packets";
import { isTcp, packetBytesOf } from "../paths";
import type { Link } from "../queues/link";
import type { LinkResult, TrafficResult } from "../result";
import type { Group } from "../traffic/group";
import { Histogram } from "./histogram";
import { QueueTail } from "./queue-tail";

/** Stops measuring. What it returns gives the figures, once the run is over and the last transfers have finished. */
type Stop<Result> = () => () => Result;

export const ratio = (part: number, whole: number): number => (part === 0 || whole === 0 ? 0 : part / whole);

/** Without the last bits of long floating-point sums, so that a full link reads 1. */
const roundShare = (share: number): number => clamp(Number(share.toFixed(7)), 0, 1);

/** Jain's index: 1 when all are equal. */
export const fairness = (shares: number[]): number =>
  Math.min(1, ratio(sum(shares) ** 2, shares.length * sum(shares.map((share) => share * share))));

const measuredUs = ({ period }: Network): number => period.measureToUs - period.measureFromUs;

export function measureLink(network: Network, link: Link, withTail: boolean): Stop<LinkResult> {
  const before = { arrived: link.arrived, dropped: link.dropped, sentBytes: link.sentBytes() };
  const waits = (link.waits = new Histogram());
  const tail = (link.tail = withTail ? new QueueTail() : null);
  return () => {
    const lossRate = ratio(link.dropped - before.dropped, link.arrived - before.arrived);
    const busyUs = (link.sentBytes() - before.sentBytes) * link.usPerByte;
    link.waits = new Histogram();
    link.tail = null;
    return () => ({
      name: link.spec.name,
      utilization: roundShare(busyUs / measuredUs(network)),
      lossRate,
      queueDelayMeanMs: waits.meanMs(),
      queueDelayP50Ms: waits.percentileMs(0.5),
      queueDelayP95Ms: waits.percentileMs(0.95),
      queueDelayP99Ms: waits.percentileMs(0.99),
      queueDelayMaxMs: ratio(waits.max, 1000),
      // Little's law.
      queueMeanPackets: ratio(waits.sum, measuredUs(network)),
      packets: linkPackets(network, link),
      queueTail: tail?.result(),
      burstiness: link.burstiness?.result(),
    });
  };
}

function linkPackets(network: Network, link: Link): LinkResult["packets"] {
  const onWire = link.freeAt > network.events.now ? 1 : 0;
  const { arrived, dropped } = link;
  return { arrived, dropped, sent: link.startedPackets() - onWire, held: link.waitingPackets() + onWire };
}

const counters = ({ sent, dropped, timeouts, rttSamples, rttSumUs }: Group) => ({
  sent,
  dropped,
  timeouts,
  rttSamples,
  rttSumUs,
});

export function measureGroup(network: Network, group: Group): Stop<TrafficResult> {
  const { spec, index } = group;
  const payloadBytes = packetBytesOf(spec) - (isTcp(spec) ? HeaderBytes.Tcp : HeaderBytes.Udp);
  const before = counters(group);
  return () => {
    const after = counters(group);
    const gained = (counter: keyof typeof after) => after[counter] - before[counter];
    return () => ({
      name: spec.name ?? spec.kind,
      kind: spec.kind,
      goodputBps: ratio(8e6 * group.goodPackets * payloadBytes, measuredUs(network)),
      lossRate: Math.min(1, ratio(gained("dropped"), gained("sent"))),
      delayMeanMs: ratio(group.delaySumUs, group.measuredPackets) / 1000,
      timeouts: gained("timeouts"),
      packets: {
        sent: group.sent,
        dropped: group.dropped,
        delivered: group.delivered,
        inFlight: network.packets.countUnderWay(index),
      },
      delayP99Ms: isTcp(spec) ? undefined : group.datagramDelays.percentileMs(0.99),
      rttMeanMs: isTcp(spec) ? ratio(gained("rttSumUs"), gained("rttSamples")) / 1000 : undefined,
      jainFairness: isTcp(spec) && "flows" in spec ? fairness(flowBytes(network, group)) : undefined,
      completion: group.completions.result(),
    });
  };
}

/** What each of a TCP group's flows delivered in the measured time. */
export function flowBytes(network: Network, group: Group): number[] {
  const packets = Array.from(group.flowPackets);
  for (const connection of network.connections) {
    if (connection?.group === group) packets[connection.flow] += connection.receiver.packets;
  }
  return packets.map((count) => count * packetBytesOf(group.spec));
}
