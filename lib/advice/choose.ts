import { bdpBytes } from "@/lib/rules/terms";
import { bytesInMs, drainMs, roundUp } from "@/lib/units/buffer";
import type { Advice, AdviceInputs, ObjectiveId } from "./advice";
import { largestNeed, type Needs } from "./needs";
import { MIN_BUFFER_PACKETS, type Objectives } from "./objectives";
import type { Traffic } from "./traffic";

/** A standing size stays while the new one is within these multiples of it. The margins cover the small shortfall. */
const STEADY = { least: 0.75, most: 1.1 };

export interface Choice {
  bytes: number;
  setBy: NonNullable<Advice["setBy"]>;
  promised: ObjectiveId[];
  missed: ObjectiveId[];
}

/** A packet waits for those ahead of it and the one on the wire, so this bounds the delay under any traffic. */
export function delayCapBytes({ rateBps, packetBytes }: Traffic, { maxQueueDelayMs }: Objectives): number {
  if (maxQueueDelayMs === null) return Infinity;
  return Math.max(MIN_BUFFER_PACKETS, Math.floor(bytesInMs(rateBps, maxQueueDelayMs) / packetBytes)) * packetBytes;
}

/** The smallest size that meets every need. If there is none, delay is kept, since no sender can undo it. */
export function chooseSize(needs: Needs, traffic: Traffic, { objectives, previous }: AdviceInputs): Choice {
  const cap = delayCapBytes(traffic, objectives);
  // What cannot be reached gets the traditional size, and is not chased further.
  const reachable = (bytes: number): number => (bytes === Infinity ? bdpBytes(traffic) : bytes);
  const wanted = { utilization: reachable(needs.utilization), loss: reachable(needs.loss), bursts: needs.bursts };
  const wantedBytes = roundUp(largestNeed(wanted) / traffic.packetBytes) * traffic.packetBytes;
  const fresh = Math.min(wantedBytes, cap);
  const missed: ObjectiveId[] = (["utilization", "loss"] as const).filter((id) => needs[id] > fresh * (1 + 1e-9));
  if (drainMs(traffic.rateBps, fresh) > (objectives.maxQueueDelayMs ?? Infinity) * (1 + 1e-9)) missed.push("delay");
  const stands =
    previous &&
    previous.bytes <= cap &&
    fresh >= previous.bytes * STEADY.least &&
    fresh <= previous.bytes * STEADY.most;
  const leading = wanted.loss > wanted.utilization ? "loss" : "utilization";
  const floorLeads = wanted[leading] < STEADY.least * wanted.bursts;
  const asked: ObjectiveId[] = [
    ...(traffic.longFlows > 0 ? (["utilization"] as const) : []),
    "loss",
    ...(cap < Infinity ? (["delay"] as const) : []),
  ];
  return {
    bytes: stands ? previous.bytes : fresh,
    setBy: wantedBytes > cap ? "delay" : floorLeads ? "bursts" : leading,
    promised: asked.filter((objective) => !missed.includes(objective)),
    missed,
  };
}
