import { Problem, quoted } from "@/lib/base/errors";
import { formatCount } from "@/lib/units/format";
import { parseScenario } from "../check";
import type { Scenario } from "../scenario";
import { withProgress } from "../sweep/progress";
import type { Runner } from "../sweep/runner";
import { estimatePackets } from "../work";
import type { Experiment, Paper } from "./experiment";
import type { Figure } from "./figure";

export const PAPERS: Paper[] = [];

export const EXPERIMENTS = PAPERS.flatMap((paper) => paper.experiments);

/** An experiment is up to a few hundred runs of its scenario. */
const MAX_PACKETS_EACH = 200_000_000;

export interface ExperimentPlan {
  experiment: Experiment;
  scenario: Scenario;
}

export function findExperiment(id: string): Experiment {
  const experiment = EXPERIMENTS.find((each) => each.id === id);
  if (experiment) return experiment;
  const known = EXPERIMENTS.map((each) => each.id).join(", ");
  throw new Problem(`There is no experiment ${quoted(id)}. Choose one of ${known}.`, { code: "not-found" });
}

/** Checks an experiment's scenario: the paper's own, unless a changed one is given. */
export function planExperiment(id: string, changed?: unknown): ExperimentPlan {
  const experiment = findExperiment(id);
  const scenario = parseScenario(changed ?? experiment.scenario);
  const packets = estimatePackets(scenario);
  if (packets <= MAX_PACKETS_EACH) return { experiment, scenario };
  const message = `about ${formatCount(packets)} packets in each run; an experiment's limit is ${formatCount(MAX_PACKETS_EACH)}`;
  throw new Problem(`durationS: ${message}. Shorten the run or lower the rate.`, {
    field: "durationS",
    code: "too-large",
  });
}

export const runExperiment = (
  { experiment, scenario }: ExperimentPlan,
  run: Runner,
  onProgress: (share: number) => void = () => undefined,
): Promise<Figure> => experiment.run(scenario, withProgress(run, onProgress));
