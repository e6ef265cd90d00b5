import { formatNumber } from "@/lib/units/format";
import { SIZED_CONTROLS, type Rule, type SizedControl } from "./rule";
import { bdpBytes, flowCount, givenLongFlows, pathInputs, timeoutCaveats } from "./terms";

/** With more flows than this, real senders needed well under the single-flow size to fill a link. */
const FEW_FLOWS = 20;

/** Spang et al. 2021: a flow that multiplies its window by β fills β(1 + B/BDP) of the link at the trough. */
const afterDecrease = (beta: number) => (utilization: number) => utilization / beta - 1;

const CONTROLS: Record<SizedControl, { name: string; bdpsFor: (utilization: number) => number }> = {
  reno: { name: "Reno", bdpsFor: afterDecrease(1 / 2) },
  cubic: { name: "CUBIC", bdpsFor: afterDecrease(717 / 1024) },
  // Version 1 slows to three quarters of its rate for one round trip in eight.
  bbr: { name: "BBR", bdpsFor: (utilization) => utilization - 3 / 4 },
  scalable: { name: "Scalable TCP", bdpsFor: afterDecrease(7 / 8) },
};

/** The buffer, in BDPs, with which one flow never uses less of the link than `utilization`. */
export const singleFlowBdps = (control: SizedControl, utilization = 1): number =>
  Math.max(0, CONTROLS[control].bdpsFor(utilization));

function singleFlow(control: SizedControl): Rule {
  const { name } = CONTROLS[control];
  return {
    id: `single-flow-${control}`,
    name: `One ${name} flow`,
    formula: `${formatNumber(singleFlowBdps(control))} × RTT × C`,
    source: "Spang et al. 2021",
    inputs: pathInputs,
    bufferBytes: (link) => singleFlowBdps(control) * bdpBytes(link),
    caveats: (link) =>
      givenLongFlows(link, (flows) => {
        if (flows > FEW_FLOWS) return [`It is for a few flows, and the link has ${flowCount(flows)}.`];
        if (link.controls && !link.controls.includes(control)) return [`The senders do not run ${name}.`];
        if (!link.controls && control === "scalable") return ["Few senders run Scalable TCP."];
        return timeoutCaveats(link);
      }),
    holds: (link) =>
      `With ${flowCount(link.longFlows ?? 0)}, this keeps the link full${link.controls?.length === 1 ? "" : ` if every sender runs ${name}`}.`,
  };
}

export const singleFlowRules = SIZED_CONTROLS.map(singleFlow);
