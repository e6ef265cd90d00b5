import { sum } from "@/lib/base/statistics";
import { formatRate } from "@/lib/units/format";
import { linkIndexes } from "../paths";
import type { Scenario } from "../scenario";

/** What would make a scenario's result mislead someone who did not intend it. */
export function cautionsOf(scenario: Scenario): string[] {
  const crossing = scenario.traffic.filter((group) => linkIndexes(scenario, group.path).includes(0));
  const long = crossing.filter((group) => group.kind === "long");
  const accessBps = sum(long.map((group) => group.flows * group.sender.accessRateBps));
  if (long.length === 0 || accessBps > scenario.links[0].rateBps) return [];
  return [
    `The long flows' access links add up to ${formatRate(accessBps)}, so they cannot congest this link and any buffer ` +
      "will look enough. Raise the access rate unless that is so.",
  ];
}
