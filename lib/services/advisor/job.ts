import type { AdviceInputs } from "@/lib/advice/advice";
import { adviseByRules } from "@/lib/advice/by-rules";
import { adviseFromFindings, simulateLink } from "@/lib/advice/by-simulation";
import type { JobHandler } from "@/lib/services/jobs/handler";
import { saveSimulation, type LinkAdvice } from "@/lib/store/advice";
import { submitJob } from "@/lib/store/jobs";
import type { JobPriority } from "@/lib/store/schema/jobs";
import type { Store } from "@/lib/store/store";

interface AdviceJob {
  /** Null for the calculator, whose result is not kept with any link. */
  linkId: number | null;
  inputs: AdviceInputs;
}

export const inputsOf = ({ profile, advice }: LinkAdvice): AdviceInputs => ({
  profile,
  objectives: advice.objectives,
  seed: advice.seed,
});

/** Returns the job's id. A link has at most one open job of each priority. */
export function submitAdviceJob(
  store: Store,
  linkId: number | null,
  inputs: AdviceInputs,
  priority: JobPriority,
  nowMs: number,
): Promise<string> {
  const input: AdviceJob = { linkId, inputs };
  return submitJob(
    store,
    { kind: "advice", input, priority, key: linkId === null ? undefined : String(linkId) },
    nowMs,
  );
}

/** For the simulator. The job's result is the advice; the monitor takes up the stored findings within seconds. */
export const adviceJob =
  (store: Store): JobHandler =>
  async ({ input, run }) => {
    const { linkId, inputs } = input as AdviceJob;
    const findings = await simulateLink(inputs, run);
    const atMs = Date.now();
    if (!findings) return adviseByRules(inputs, atMs);
    if (linkId !== null) await saveSimulation(store, linkId, { atMs, inputs, findings });
    return adviseFromFindings(inputs, findings, atMs);
  };
