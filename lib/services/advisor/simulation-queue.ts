import { linksToSimulate, readLinkAdvice } from "@/lib/store/advice";
import { readJob } from "@/lib/store/jobs";
import type { Store } from "@/lib/store/store";
import { HOUR_MS, SECOND_MS } from "@/lib/units/time";
import { inputsOf, submitAdviceJob } from "./job";

/** Enough to keep several simulators busy, and few enough that inputs are fresh when their turn comes. */
const OPEN_JOBS = 8;
/** A finished link needs a refresh before it stops looking due. A failed one must not keep the others waiting. */
const REST_MS = { done: 5 * SECOND_MS, failed: HOUR_MS };

/** Hands the links that are due for simulation to the simulator, a few at a time and behind operators' jobs. */
export class SimulationQueue {
  private readonly jobIds = new Map<number, string>();
  private readonly restingUntilMs = new Map<number, number>();

  constructor(private readonly store: Store) {}

  async topUp(nowMs: number): Promise<void> {
    const { store, jobIds, restingUntilMs } = this;
    await this.forgetFinished(nowMs);
    if (jobIds.size >= OPEN_JOBS) return;
    const next = (await linksToSimulate(store, OPEN_JOBS + restingUntilMs.size))
      .filter((linkId) => !jobIds.has(linkId) && !restingUntilMs.has(linkId))
      .slice(0, OPEN_JOBS - jobIds.size);
    if (next.length === 0) return;
    const links = await readLinkAdvice(store, next);
    for (const link of next.flatMap((linkId) => links.get(linkId) ?? [])) {
      jobIds.set(link.linkId, await submitAdviceJob(store, link.linkId, inputsOf(link), "background", nowMs));
    }
  }

  private async forgetFinished(nowMs: number): Promise<void> {
    for (const [linkId, untilMs] of this.restingUntilMs) if (untilMs <= nowMs) this.restingUntilMs.delete(linkId);
    for (const [linkId, jobId] of this.jobIds) {
      const status = (await readJob(this.store, jobId))?.status;
      if (status === "queued" || status === "running") continue;
      this.jobIds.delete(linkId);
      this.restingUntilMs.set(linkId, nowMs + (status === "done" ? REST_MS.done : REST_MS.failed));
    }
  }
}
