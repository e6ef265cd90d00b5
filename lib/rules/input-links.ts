import { formatCount } from "@/lib/units/format";
import type { Rule } from "./rule";
import { packetInput } from "./terms";
import { smoothTrafficCaveats } from "./tiny-buffer";

const ASSUMED_INPUT_LINKS = 8;

/** Gorinsky et al. 2005, §5: hold only what arrives at once, and leave utilization to the senders. */
export const inputLinks: Rule = {
  id: "input-links",
  name: "Two packets per input link",
  formula: "2 × L packets",
  source: "Gorinsky et al. 2005, §5",
  inputs: (link) => [
    {
      symbol: "L",
      meaning: "links that feed this one",
      value: link.inputLinks ? formatCount(link.inputLinks) : `${ASSUMED_INPUT_LINKS} (assumed)`,
    },
    packetInput(link),
  ],
  bufferBytes: (link) => 2 * (link.inputLinks || ASSUMED_INPUT_LINKS) * link.packetBytes,
  caveats: (link) => [
    ...(link.inputLinks ? [] : [`The number of input links is not known; ${ASSUMED_INPUT_LINKS} is assumed.`]),
    ...smoothTrafficCaveats(link),
  ],
  holds: () => "It all but removes queueing delay. It promises neither utilization nor low loss.",
};
