import { Problem } from "@/lib/base/errors";
import { parseScenario } from "./check";
import type { SimulationResult } from "./result";
import type { ScenarioInput } from "./scenario";

/**
 * Runs a scenario to its end on this thread. The same scenario and seed give the same result.
 * `onProgress` gets the share done, several times each CPU second; to cancel the run, throw from it.
 */
export function simulate(input: ScenarioInput, onProgress?: (share: number) => void): SimulationResult {
  parseScenario(input);
  onProgress?.(0);
  throw new Problem("This build has no simulation engine.", { code: "unavailable" });
}
