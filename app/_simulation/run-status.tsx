"use client";
import { Square } from "lucide-react";
import type { ReactNode } from "react";
import { useAction } from "@/app/_ui/api";
import { Button } from "@/app/_ui/button";
import { Notice } from "@/app/_ui/notice";
import { useSession } from "@/app/_ui/session";
import { Failure } from "@/app/_ui/states";
import type { Simulation } from "@/lib/services/simulation/simulations";
import styles from "./simulation.module.css";
import { cancelSimulation } from "./use-simulation";

/** Progress and a way to cancel, or how it ended if that was early. */
export function RunStatus({ simulation: { id, status, progress, error } }: { simulation: Simulation }): ReactNode {
  const { can } = useSession();
  const cancel = useAction(() => cancelSimulation(id));
  if (status === "done") return null;
  if (status === "failed")
    return (
      <Notice tone="danger" title="The simulation failed.">
        {error}
      </Notice>
    );
  if (status === "cancelled")
    return (
      <Notice tone="neutral" title="Cancelled.">
        What had finished is kept.
      </Notice>
    );
  return (
    <>
      <div className="row">
        <span className="muted small">
          {status === "queued"
            ? "Waiting for a simulator. If this lasts, see the Pipeline page."
            : `Simulating: ${Math.floor(progress * 100)} %`}
        </span>
        <progress className={styles.progress} aria-label="Progress" value={progress} />
        {can("operator") && (
          <Button small icon={Square} busy={cancel.isPending} onClick={() => cancel.mutate()}>
            Cancel
          </Button>
        )}
      </div>
      <Failure error={cancel.error} />
    </>
  );
}
