import { bufferSize } from "@/lib/units/buffer";
import { bdp } from "./bdp";
import { bdpOrPerFlow } from "./bdp-or-per-flow";
import { inputLinks } from "./input-links";
import { lossTarget } from "./loss-target";
import { perFlow } from "./per-flow";
import type { Rule, RuleLink, RuleResult } from "./rule";
import { shortFlows } from "./short-flows";
import { singleFlowRules } from "./single-flow";
import { sqrtNRules } from "./sqrt-n";
import { tinyBuffer } from "./tiny-buffer";

const RULES = [
  bdp,
  ...sqrtNRules,
  shortFlows,
  perFlow,
  lossTarget,
  bdpOrPerFlow,
  inputLinks,
  ...singleFlowRules,
  tinyBuffer,
];

function applyRule(rule: Rule, link: RuleLink): RuleResult {
  const { id, name, formula, source } = rule;
  const bytes = rule.bufferBytes(link);
  const size = bytes === null ? { bytes, packets: null, ms: null } : bufferSize(bytes, link.rateBps, link.packetBytes);
  const caveats = rule.caveats(link);
  const applies = caveats.length === 0;
  const reason = applies ? rule.holds(link) : caveats.join(" ");
  return { id, name, formula, source, inputs: rule.inputs(link), ...size, applies, reason };
}

/** Every rule's size for this link, and whether it holds there. */
export const applyRules = (link: RuleLink): RuleResult[] => RULES.map((rule) => applyRule(rule, link));
