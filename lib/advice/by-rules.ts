import type { Advice, AdviceInputs } from "./advice";
import { decide, undecided } from "./decide";
import { combineNeeds, largestNeed } from "./needs";
import { needsByRules } from "./rule-needs";
import { situationsOf } from "./situations";
import { rankUnknowns, variationsOf } from "./unknowns";
import { missingEvidence } from "./verdict";

/** Advice at once, from formulas. It errs on the large side, and says that it has not been simulated. */
export function adviseByRules(inputs: AdviceInputs, nowMs: number): Advice {
  const missing = missingEvidence(inputs.profile);
  if (missing) return undecided(inputs, missing, nowMs);
  const situations = situationsOf(inputs);
  const needs = combineNeeds(situations.map(({ traffic }) => needsByRules(traffic, inputs.objectives)));
  const { traffic } = situations[0];
  const unknowns = variationsOf(inputs, traffic)
    // No formula covers a mix of congestion controls.
    .filter(({ id }) => id !== "bbr")
    .map((unknown) => ({
      ...unknown,
      bytes: unknown.ends.map((end) => largestNeed(needsByRules(end, inputs.objectives))),
    }));
  return decide(inputs, { traffic, needs, curves: [], unknowns: rankUnknowns(unknowns), alternatives: [] }, nowMs);
}
