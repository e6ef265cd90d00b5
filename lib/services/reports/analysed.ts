import type { Advice } from "@/lib/advice/advice";
import { adviseByRules } from "@/lib/advice/by-rules";
import { describeSize } from "@/lib/advice/wording";
import { proposeSteps } from "@/lib/pilot/plan";
import type { Report } from "@/lib/report/report";
import type { AnalysedLink, Analysis } from "@/lib/services/analysis/result";
import { inputsOf } from "@/lib/services/analysis/simulated";

export function analysisReport(
  { files, links, unassigned, warnings }: Analysis,
  simulated: ReadonlyMap<AnalysedLink, Advice>,
  nowMs: number,
): Report {
  const all = [...links, ...unassigned];
  const byRules = (link: AnalysedLink): Advice => adviseByRules(inputsOf(link), nowMs);
  const reported = all.map((link) => ({
    id: null,
    name: link.name,
    profile: link.profile,
    advice: simulated.get(link) ?? byRules(link),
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
  const { size } = byRules(all[0]);
  if (size && link.advice.simulated)
    common.notices.push(`The rules alone give ${describeSize(size)}. The size below is checked by simulation.`);
  const plan = proposeSteps(
    { linkId: 0, deviceName: "", name: link.name, platform: null, setup: {} },
    link.profile,
    link.advice,
  );
  return { ...common, kind: "link", title: link.name, link, plan };
}
