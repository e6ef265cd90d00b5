import * as z from "zod";
import { Problem } from "@/lib/base/errors";
import { route } from "@/lib/services/api/route";
import { simulationSchema } from "@/lib/services/simulation/simulations";
import { readJob } from "@/lib/store/jobs";

export const GET = route({
  summary: "Follow a job, such as the simulation of a link's advice",
  role: "viewer",
  params: z.object({ id: z.string() }),
  reply: simulationSchema
    .pick({ id: true, status: true, progress: true, error: true })
    .extend({ output: z.unknown().describe("What the route that started the job promises; null until there is any.") }),
  async handle({ params, context }) {
    const job = await readJob(context.store, params.id);
    if (job) return job;
    throw new Problem("There is no such job. It may have been removed as old; start it again.", { code: "not-found" });
  },
});
