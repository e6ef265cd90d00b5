import { formatPercent } from "@/lib/units/format";
import type { Rule, RuleLink } from "./rule";
import { packetInput } from "./terms";

/** The top of the published 20 to 50. */
const TINY_BUFFER_PACKETS = 50;
/** Paced Linux senders reached about this with a buffer of a few packets. */
const MAX_LOAD = 0.8;

/** A buffer of a few packets needs smooth arrivals, and capacity to spare. */
export const smoothTrafficCaveats = (link: RuleLink): string[] => [
  ...(link.paced ? [] : ["It needs paced senders or slow access links, and these are not known to be either."]),
  ...(link.load !== null && link.load > MAX_LOAD
    ? [`It gives up capacity that this link uses: the busy load is ${formatPercent(link.load)}.`]
    : []),
];

export const tinyBuffer: Rule = {
  id: "tiny-buffer",
  name: "Tiny buffer",
  formula: "20 to 50 packets",
  source: "Enachescu et al. 2006",
  inputs: (link) => [packetInput(link)],
  bufferBytes: (link) => TINY_BUFFER_PACKETS * link.packetBytes,
  caveats: smoothTrafficCaveats,
  holds: () => "Paced packets arrive almost one at a time. Expect to give up as much as a fifth of the capacity.",
};
