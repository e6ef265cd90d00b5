import { formatNumber } from "@/lib/units/format";
import type { Rule, RuleLink } from "./rule";
import { flowsInput, givenLongFlows, packetInput, windowPackets } from "./terms";

/** Fast retransmit needs a window of four, so a window that halves must average six. */
export const PACKETS_PER_FLOW = 6;

export const perFlowBytes = (link: RuleLink): number | null =>
  link.mostFlows ? PACKETS_PER_FLOW * link.mostFlows * link.packetBytes : null;

/** Morris 2000, §IV: storage for every flow keeps them out of timeouts. */
export const perFlow: Rule = {
  id: "per-flow",
  name: "Packets per flow",
  formula: "6 × n packets",
  source: "Morris 2000, §IV",
  inputs: (link) => [flowsInput(link.mostFlows), packetInput(link)],
  bufferBytes: perFlowBytes,
  caveats: (link) =>
    givenLongFlows(link, () =>
      windowPackets(link) >= PACKETS_PER_FLOW
        ? [`The path itself holds ${formatNumber(windowPackets(link))} packets for each flow, so the queue need not.`]
        : [],
    ),
  holds: (link) =>
    `The path holds only ${formatNumber(windowPackets(link))} packets for each flow. This size keeps them out of timeouts, at the price of delay.`,
};
