import { idParams } from "@/lib/services/api/replies";
import { route } from "@/lib/services/api/route";
import { revokeToken } from "@/lib/store/api-tokens";
import { tokenSchema } from "../schema";

export const DELETE = route({
  summary: "Revoke an API token",
  role: "admin",
  params: idParams,
  reply: tokenSchema,
  handle: ({ params, context }) => revokeToken(context.store, params.id),
  audit: (_, token) => token.name,
});
