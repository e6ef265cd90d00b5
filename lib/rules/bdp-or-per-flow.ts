import { perFlowBytes } from "./per-flow";
import type { Rule } from "./rule";
import { bdpBytes, flowsInput, givenLongFlows, oversizeCaveats, packetInput, pathInputs } from "./terms";

/** Gorinsky et al. 2005, §3.2: keep the link full and every flow out of timeouts. */
export const bdpOrPerFlow: Rule = {
  id: "bdp-or-per-flow",
  name: "BDP or per flow",
  formula: "max(RTT × C, 6 × n packets)",
  source: "Gorinsky et al. 2005, §3.2, with Morris's six packets",
  inputs: (link) => [...pathInputs(link), flowsInput(link.mostFlows), packetInput(link)],
  bufferBytes: (link) => (link.mostFlows === null ? null : Math.max(bdpBytes(link), perFlowBytes(link) ?? 0)),
  caveats: (link) =>
    givenLongFlows(link, (flows) => ((perFlowBytes(link) ?? 0) > bdpBytes(link) ? [] : oversizeCaveats(link, flows))),
  holds: (link) =>
    `It gives bulk transfers their best goodput, whatever the delay. Here the ${(perFlowBytes(link) ?? 0) > bdpBytes(link) ? "packets for each flow are" : "BDP is"} the larger term.`,
};
