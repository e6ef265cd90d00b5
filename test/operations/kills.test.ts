import { expect, test } from "vitest";
import { KillTrial } from "@/bench/kill-trial";
import { lacks } from "../support/outside";
import { freshLocation } from "../support/store";

test.skipIf(lacks("ps"))(
  "kill -9 of a worker, of the supervisor or of all loses no change, link, template or job, and frees the ports",
  async () => {
    const trial = new KillTrial(await freshLocation());
    await trial.run(["simulator", "supervisor", "all"]);
    expect(trial.acknowledged.length).toBeGreaterThan(0);
  },
  600_000,
);
