import { route } from "@/lib/services/api/route";
import { linkQuery } from "@/lib/services/dashboard/link-query";
import { download, formatQuery, REPORT_ROUTE } from "@/lib/services/reports/download";
import { fleetReport } from "@/lib/services/reports/stored";

export const GET = route({
  ...REPORT_ROUTE,
  summary: "Download the fleet's report",
  query: linkQuery.omit({ sort: true }).extend(formatQuery.shape),
  handle: async ({ query: { format, ...filters }, context }) =>
    download(await fleetReport(context.store, filters, Date.now()), format, context),
});
