import { PACKETS_PER_FLOW } from "@/lib/rules/per-flow";
import { bdpBytes } from "@/lib/rules/terms";
import type { Runner } from "@/lib/sim/sweep/runner";
import type { Alternative } from "./advice";
import { EquivalentLink, type RunPlan } from "./equivalent";
import { missedObjectives, type Standard } from "./judge";
import type { Objectives } from "./objectives";
import { isSaturated, type Traffic } from "./traffic";

interface Change extends Pick<Alternative, "id" | "name" | "description"> {
  traffic: Traffic;
  bytes: number;
  queue?: RunPlan["queue"];
}

function changesTo(traffic: Traffic, bytes: number): Change[] {
  const { rateBps, longFlows, longLoad, shortLoad, packetBytes } = traffic;
  const doubled = { ...traffic, rateBps: 2 * rateBps, longLoad: longLoad && longLoad / 2, shortLoad: shortLoad / 2 };
  const queueChanges: Change[] = [
    {
      id: "fpq",
      name: "Flow-proportional queueing",
      description: "The queue grows with the number of flows, which trades delay for less loss. Few routers offer it.",
      traffic,
      bytes: Math.max(bdpBytes(traffic), 2 * PACKETS_PER_FLOW * longFlows * packetBytes),
      queue: (_, bdpPackets) => ({ kind: "fpq", bdpPackets, counterBits: 5000, clearS: 4 }),
    },
    {
      id: "red",
      name: "RED",
      description: "Early drops from a quarter to three quarters of the same buffer.",
      traffic,
      bytes,
      queue: (packets) => ({
        kind: "red",
        minPackets: packets / 4,
        maxPackets: (3 * packets) / 4,
        maxDropRate: 0.1,
        weight: 0.002,
      }),
    },
  ];
  return [
    // Both act through senders that back off, which short flows never get to do.
    ...(isSaturated(traffic) ? queueChanges : []),
    {
      id: "pacing",
      name: "Paced senders",
      description: "The same buffer, with every sender spacing its packets, as Linux does under fq.",
      traffic: { ...traffic, paced: true },
      bytes,
    },
    {
      id: "capacity",
      name: "Twice the capacity",
      description:
        "The same flows on a link twice as fast, with a buffer of the same duration. It need only carry what this link can.",
      traffic: doubled,
      bytes: 2 * bytes,
    },
  ];
}

/** What else might help in the situation that the advised buffer serves worst, judged by that situation's standard. */
export function simulateAlternatives(
  worst: { traffic: Traffic; standard: Standard; bytes: number },
  objectives: Objectives,
  plan: RunPlan,
  run: Runner,
): Promise<Alternative[]> {
  return Promise.all(
    changesTo(worst.traffic, worst.bytes).map(async ({ traffic, bytes, queue, ...words }) => {
      const outcome = await new EquivalentLink(traffic).measure(bytes, { ...plan, queue }, run);
      // Half of a link twice as fast carries all that the old one could.
      const carried = (outcome.utilization * traffic.rateBps) / worst.traffic.rateBps;
      const missed = missedObjectives({ ...outcome, utilization: carried }, worst.standard, objectives);
      return { ...words, outcome, missed };
    }),
  );
}
