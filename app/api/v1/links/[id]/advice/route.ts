import { advisedLinkSchema, readAdvisedLink } from "@/lib/services/advisor/link-advice";
import { idParams } from "@/lib/services/api/replies";
import { route } from "@/lib/services/api/route";

export const GET = route({
  summary: "Read a link's profile, rules and advice",
  role: "viewer",
  params: idParams,
  reply: advisedLinkSchema,
  handle: ({ params, context: { store, settings } }) =>
    readAdvisedLink(store, params.id, { assumedRtt: settings.defaultRtt, nowMs: Date.now() }),
});
