import type { Rule } from "./rule";
import { bdpBytes, flowCount, givenLongFlows, oversizeCaveats, pathInputs, timeoutCaveats } from "./terms";

/** One Reno flow halves its window on a loss, and a queue of one BDP feeds the link while it recovers. */
export const bdp: Rule = {
  id: "bdp",
  name: "Bandwidth-delay product",
  formula: "RTT × C",
  source: "Villamizar and Song 1994; derived in Appenzeller et al. 2004, §2",
  inputs: pathInputs,
  bufferBytes: bdpBytes,
  caveats: (link) => givenLongFlows(link, (flows) => [...oversizeCaveats(link, flows), ...timeoutCaveats(link)]),
  holds: (link) =>
    `With ${flowCount(link.longFlows ?? 0)}, all the traffic can back off at once. This size keeps the link full even then.`,
};
