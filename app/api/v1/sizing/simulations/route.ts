import * as z from "zod";
import { statedInputs, statedLinkSchema } from "@/lib/advice/stated-link";
import { submitAdviceJob } from "@/lib/services/advisor/job";
import { route } from "@/lib/services/api/route";

export const POST = route({
  summary: "Size a buffer by simulation",
  role: "operator",
  body: statedLinkSchema,
  reply: z.object({ id: z.string().describe("The job, whose output is the advice.") }),
  status: 202,
  allowance: "simulation",
  audit: false,
  handle: async ({ body, context }) => ({
    id: await submitAdviceJob(context.store, null, statedInputs(body), "operator", Date.now()),
  }),
});
