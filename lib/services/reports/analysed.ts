import { adviseByRules } from "@/lib/advice/by-rules";
import { adviseBySimulation } from "@/lib/advice/by-simulation";
import { DEFAULT_OBJECTIVES } from "@/lib/advice/objectives";
import { describeSize } from "@/lib/advice/wording";
import { proposeSteps } from "@/lib/pilot/plan";
import type { Report, ReportedLink } from "@/lib/report/report";
import type { Analysis } from "@/lib/services/analysis/result";
import type { Runner } from "@/lib/sim/sweep/runner";

/** A link takes the simulator a few seconds, so only a report on one link waits for it. */
export async function analysisReport(
  { files, links, unassigned, warnings }: Analysis,
  run: Runner,
  nowMs: number,
): Promise<Report> {
  const inputsOf = ({ profile }: Pick<ReportedLink, "profile">) => ({
    profile,
    objectives: DEFAULT_OBJECTIVES,
    seed: 1,
  });
  const reported = [...links, ...unassigned].map(({ name, profile }) => ({
    id: null,
    name,
    profile,
    advice: adviseByRules(inputsOf({ profile }), nowMs),
  }));
  const common = { madeAtMs: nowMs, notices: [`Made from ${files.map(({ name }) => name).join(", ")}.`, ...warnings] };
  if (reported.length !== 1) {
    return {
      ...common,
      kind: "fleet",
      title: "Buffer advice",
      links: reported.toSorted((a, b) => b.advice.priority - a.advice.priority),
    };
  }
  const [link] = reported;
  const advice = await adviseBySimulation(inputsOf(link), run, nowMs);
  if (link.advice.size)
    common.notices.push(
      `The rules alone give ${describeSize(link.advice.size)}. The size below is checked by simulation.`,
    );
  const plan = proposeSteps(
    { linkId: 0, deviceName: "", name: link.name, platform: null, setup: {} },
    link.profile,
    advice,
  );
  return { ...common, kind: "link", title: link.name, link: { ...link, advice }, plan };
}
