import type { Advice, AdviceInputs } from "@/lib/advice/advice";
import { adviseBySimulation } from "@/lib/advice/by-simulation";
import { DEFAULT_OBJECTIVES } from "@/lib/advice/objectives";
import type { Runner } from "@/lib/sim/sweep/runner";
import type { AnalysedLink, Analysis } from "./result";

/** Each takes a few seconds. */
export const MAX_SIMULATED_LINKS = 100;

export const inputsOf = ({ profile }: AnalysedLink): AdviceInputs => ({
  profile,
  objectives: DEFAULT_OBJECTIVES,
  seed: 1,
});

/** Puts a simulated size in place of the rules' on the first links that have one, and returns their advice. */
export async function simulateLinks(
  { links, unassigned }: Analysis,
  run: Runner,
  onProgress: (share: number) => void,
): Promise<Map<AnalysedLink, Advice>> {
  const sized = [...links, ...unassigned].filter(({ recommendation }) => recommendation).slice(0, MAX_SIMULATED_LINKS);
  const advised = new Map<AnalysedLink, Advice>();
  for (const link of sized) {
    onProgress(advised.size / sized.length);
    const advice = await adviseBySimulation(inputsOf(link), run, Date.now());
    link.recommendation = advice.size;
    link.simulated = advice.simulated;
    link.verdict &&= advice.verdict;
    advised.set(link, advice);
  }
  return advised;
}
