import { analysedUploadSchema, readUpload } from "@/lib/services/analysis/uploaded";
import { idParams } from "@/lib/services/api/replies";
import { route } from "@/lib/services/api/route";

export const GET = route({
  summary: "Read an uploaded file's analysis, or its progress",
  role: "viewer",
  params: idParams,
  reply: analysedUploadSchema,
  handle: ({ params, context }) => readUpload(context.store, params.id, Date.now()),
});
