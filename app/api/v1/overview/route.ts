import { route } from "@/lib/services/api/route";
import { scopeQuery } from "@/lib/services/dashboard/link-query";
import { overviewSchema, readOverview } from "@/lib/services/dashboard/overview";

export const GET = route({
  summary: "Count the links that need attention",
  role: "viewer",
  query: scopeQuery,
  reply: overviewSchema,
  handle: async ({ query, context }) =>
    readOverview(context.store, await context.monitoredFleet.read(), query, Date.now()),
});
