import { useState } from "react";
import { api, useAction, useApi } from "@/app/_ui/api";
import type { Advice } from "@/lib/advice/advice";

interface AdviceJob {
  status: "queued" | "running" | "done" | "failed" | "cancelled";
  output: Advice | null;
  error: string | null;
}

const POLL_MS = 1000;
const isOpen = (job: AdviceJob | undefined): boolean => !job || job.status === "queued" || job.status === "running";

/** Submits a simulation of advice to `path`, and follows it to its end. */
export function useAdviceJob(path: string): {
  start: (body: object) => void;
  busy: boolean;
  advice: Advice | null;
  error: Error | null;
} {
  const [id, setId] = useState<string>();
  const submit = useAction(
    (body: object) => api<{ id: string }>(path, { body }),
    (reply) => setId(reply.id),
  );
  const { data: job, error } = useApi<AdviceJob>(`/jobs/${id}`, {
    enabled: id !== undefined,
    refreshMs: (reply) => isOpen(reply) && POLL_MS,
  });
  return {
    start: submit.mutate,
    busy: submit.isPending || (id !== undefined && !error && isOpen(job)),
    // Until a new job is accepted, `job` is still the one before.
    advice: submit.isSuccess && job?.status === "done" ? job.output : null,
    error: submit.error ?? error ?? (job?.error ? new Error(job.error) : null),
  };
}
