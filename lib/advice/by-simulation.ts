import { bdpBytes } from "@/lib/rules/terms";
import type { Runner } from "@/lib/sim/sweep/runner";
import type { Advice, AdviceInputs, SituationId, Unknown } from "./advice";
import { simulateAlternatives } from "./alternatives";
import { adviseByRules } from "./by-rules";
import { chooseSize, type Choice } from "./choose";
import { outcomeAt } from "./curve";
import { CurveSearch } from "./curve-search";
import { decide, type Evidence } from "./decide";
import { missedObjectives, needsByCurve, type SituationCurve } from "./judge";
import { combineNeeds, largestUsefulBytes, type Needs } from "./needs";
import type { Objectives } from "./objectives";
import { describeTraffic, SITUATION_NAMES, situationsOf } from "./situations";
import { isSaturated, type Traffic } from "./traffic";
import { rankUnknowns, variationsOf } from "./unknowns";
import { isOvercrowded, missingEvidence } from "./verdict";

/** What the simulator found. It outlives small changes in a link's profile. */
export type Findings = Omit<Evidence, "needs">;

const PACKETS_PER_RUN = 400_000;
/** On a saturated link, a larger buffer would take most of a run just to fill. On any other it stays empty. */
const MAX_SIMULATED_BDPS = { saturated: 8, other: 100 };

const simulatedLimitBytes = (traffic: Traffic): number =>
  Math.max(
    MAX_SIMULATED_BDPS[isSaturated(traffic) ? "saturated" : "other"] * bdpBytes(traffic),
    largestUsefulBytes(traffic),
  );

/** Situations with the same traffic share one search. */
function searcher({ objectives, seed }: AdviceInputs, run: Runner): (traffic: Traffic) => CurveSearch {
  const searches = new Map<string, CurveSearch>();
  return (traffic) => {
    const key = JSON.stringify(traffic);
    const search = searches.get(key) ?? new CurveSearch(traffic, objectives, { seed, packets: PACKETS_PER_RUN }, run);
    searches.set(key, search);
    return search;
  };
}

interface Searched {
  id: SituationId;
  search: CurveSearch;
}

const curvesOf = (situations: Searched[]): Promise<SituationCurve[]> =>
  Promise.all(
    situations.map(async ({ id, search }) => ({
      id,
      name: SITUATION_NAMES[id],
      description: describeTraffic(search.traffic),
      scale: search.scale,
      ...search.standard,
      curve: await search.curve(),
    })),
  );

function needsOf(curves: SituationCurve[], objectives: Objectives): Needs {
  return combineNeeds(curves.map((situation) => needsByCurve(situation.curve, situation, objectives)));
}

/** Adds the sizes that a reader, a pilot and the model check will ask about. */
async function widen(situations: Searched[], { profile }: AdviceInputs, choice: Choice, needs: Needs): Promise<void> {
  const currentBytes = profile.currentBuffer?.bytes ?? 0;
  const additions = situations.flatMap(({ id, search }) => {
    const limit = simulatedLimitBytes(search.traffic);
    const shown = id === "observed" || id === "saturated" || id === "replaced";
    const compared = [needs.utilization, needs.loss].filter(
      (bytes) => choice.missed.length > 0 && bytes > choice.bytes,
    );
    return [
      search.add(choice.bytes, Math.floor),
      ...(shown ? [search.add(choice.bytes / 2, Math.floor)] : []),
      ...compared.map((bytes) => search.add(Math.min(bytes, largestUsefulBytes(situations[0].search.traffic)))),
      ...(shown && currentBytes > 0 && currentBytes <= limit
        ? [search.add(currentBytes, currentBytes < choice.bytes ? Math.floor : Math.ceil)]
        : []),
    ];
  });
  await Promise.all(additions);
}

async function simulateUnknowns(
  inputs: AdviceInputs,
  saturated: Traffic,
  searchOf: (traffic: Traffic) => CurveSearch,
): Promise<Unknown[]> {
  const variations = [];
  for (const variation of variationsOf(inputs, saturated)) {
    const bytes = await Promise.all(variation.ends.map((end) => searchOf(end).smallest()));
    variations.push({ ...variation, bytes });
  }
  return rankUnknowns(variations);
}

/** Simulates the link in every situation. Null if the profile lacks what a simulation needs. */
export async function simulateLink(inputs: AdviceInputs, run: Runner): Promise<Findings | null> {
  if (missingEvidence(inputs.profile)) return null;
  const { objectives, seed, profile } = inputs;
  const searchOf = searcher(inputs, run);
  const situations = situationsOf(inputs).map(({ id, traffic }) => ({ id, search: searchOf(traffic) }));
  const { traffic } = situations[0].search;
  const unknowns = await simulateUnknowns(inputs, traffic, searchOf);
  // A situation that is content with what another already needs is searched no further.
  let floorBytes = 0;
  for (const { search } of situations) {
    const need = await search.smallest(floorBytes);
    if (need < Infinity) floorBytes = Math.max(floorBytes, need);
  }
  const needs = needsOf(await curvesOf(situations), objectives);
  const choice = chooseSize(needs, traffic, inputs);
  await widen(situations, inputs, choice, needs);
  const curves = await curvesOf(situations);
  if (choice.missed.length === 0 && !isOvercrowded(profile)) return { traffic, curves, unknowns, alternatives: [] };

  const misses = curves.map((each) => missedObjectives(outcomeAt(each.curve, choice.bytes), each, objectives).length);
  const { search } = situations[misses.indexOf(Math.max(...misses))];
  const worst = { traffic: search.traffic, standard: search.standard, bytes: choice.bytes };
  const alternatives = await simulateAlternatives(worst, objectives, { seed, packets: PACKETS_PER_RUN }, run);
  return { traffic, curves, unknowns, alternatives };
}

/** Reads a decision from curves that were simulated earlier, for the link's current buffer, discards and data quality. */
export const adviseFromFindings = (inputs: AdviceInputs, findings: Findings, nowMs: number): Advice =>
  decide(inputs, { ...findings, needs: needsOf(findings.curves, inputs.objectives) }, nowMs);

/** Advice that the simulator has checked. It takes a few seconds of CPU, whatever the link's rate. */
export async function adviseBySimulation(inputs: AdviceInputs, run: Runner, nowMs: number): Promise<Advice> {
  const findings = await simulateLink(inputs, run);
  return findings ? adviseFromFindings(inputs, findings, nowMs) : adviseByRules(inputs, nowMs);
}
