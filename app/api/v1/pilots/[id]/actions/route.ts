import { actionSchema } from "@/lib/pilot/actions";
import { idParams } from "@/lib/services/api/replies";
import { route } from "@/lib/services/api/route";
import { actOnPilot } from "@/lib/services/pilots/changes";
import { pilotDetail, pilotDetailSchema } from "@/lib/services/pilots/views";

export const POST = route({
  summary: "Mark a pilot's step applied or rolled back, or close the pilot",
  role: "operator",
  params: idParams,
  body: actionSchema,
  reply: pilotDetailSchema,
  handle: async ({ params, body, caller, context }) =>
    pilotDetail(await actOnPilot(context.store, params.id, body, caller.name, Date.now())),
  audit: ({ body }, pilot) => `${pilot.name}: ${body.action}${body.step ? ` step ${body.step}` : ""}`,
});
