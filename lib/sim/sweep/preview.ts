import type { Scenario } from "../scenario";
import type { Figures } from "./points";
import type { Runner } from "./runner";
import { scaleDown, type ScaledScenario } from "./scale-down";

/** For a whole curve: about 2 s of two cores. */
export const PREVIEW_PACKETS = 8_000_000;
const WARMUP_S = 10;
const DURATION_S = 10;

/** A smaller link for a shorter time, with no traces. */
export function previewOf(scenario: Scenario, maxPackets: number): ScaledScenario {
  const [warmupS, durationS] = [Math.min(scenario.warmupS, WARMUP_S), Math.min(scenario.durationS, DURATION_S)];
  return scaleDown({ ...scenario, warmupS, durationS, traces: { queueTail: false } }, maxPackets);
}

export async function runPreview(scenario: Scenario, maxPackets: number, run: Runner): Promise<Figures> {
  return run(previewOf(scenario, maxPackets).scenario, { preview: true });
}
