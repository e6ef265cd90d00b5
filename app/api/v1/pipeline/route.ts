import { route } from "@/lib/services/api/route";
import { pipelineSchema, readPipeline } from "@/lib/services/dashboard/pipeline";

export const GET = route({
  summary: "Follow the data stage by stage, and list the workers",
  role: "viewer",
  reply: pipelineSchema,
  handle: ({ context }) => readPipeline(context.store, Date.now()),
});
