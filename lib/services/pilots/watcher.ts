import type { Pilot } from "@/lib/pilot/pilot";
import { predict, predictBusy } from "@/lib/pilot/plan";
import type { PeriodicConfig } from "@/lib/services/runtime/periodic";
import { readLinkAdvice } from "@/lib/store/advice";
import { getPilot, listPilots } from "@/lib/store/pilots";
import type { Store } from "@/lib/store/store";
import { SECOND_MS } from "@/lib/units/time";
import { changePilot, withAssessments } from "./changes";
import { assessStanding } from "./evidence";

/** A pilot may be planned before its links are simulated. A prediction, once made, is never revised. */
async function fillPredictions(store: Store, { id, links }: Pilot): Promise<void> {
  const lacking = links.filter(({ steps }) => steps.some(({ predicted }) => !predicted));
  if (lacking.length === 0) return;
  const advised = await readLinkAdvice(
    store,
    lacking.map(({ linkId }) => linkId),
  );
  if (![...advised.values()].some(({ advice }) => advice.simulated)) return;
  await changePilot(store, id, (stored) => {
    for (const link of stored.pilot.links) {
      const advice = advised.get(link.linkId)?.advice;
      if (!advice) continue;
      link.predictedBaseline ??= predictBusy(advice, link.fromBytes);
      for (const step of link.steps) step.predicted ??= predict(advice, step.bytes);
    }
    return stored;
  });
}

export async function watchPilot(store: Store, id: number, nowMs: number): Promise<void> {
  const seen = await getPilot(store, id);
  await fillPredictions(store, seen.pilot);
  if (seen.pilot.state !== "running") return;
  const assessments = await assessStanding(store, seen, nowMs);
  await changePilot(store, id, ({ pilot, baselines }) => ({
    // If someone acted meanwhile, these are of a step that has ended.
    pilot: pilot.revision === seen.pilot.revision ? withAssessments(pilot, assessments) : pilot,
    baselines,
  }));
}

export const watchingPilots = ({ store }: { store: Store }): PeriodicConfig => ({
  activity: "Watching pilots",
  everyMs: 10 * SECOND_MS,
  async run(signal) {
    for (const { id } of await listPilots(store, "open")) if (!signal.aborted) await watchPilot(store, id, Date.now());
  },
});
