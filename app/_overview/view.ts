import type { UseQueryResult } from "@tanstack/react-query";
import type { ReplyOf } from "@/lib/services/api/route";
import { useApi } from "../_ui/api";
import { useUrlState } from "../_ui/url-state";
import type { GET } from "../api/v1/links/route";

export const REFRESH_MS = 10_000;
const ROWS = { desk: 25, wall: 8 };

export const NO_FILTERS = { search: "", device: "", site: "", tag: "", verdict: "", state: "", offset: "0" };
const DEFAULT_VIEW = { ...NO_FILTERS, sort: "-priority", range: "24h", wall: "" };
type View = typeof DEFAULT_VIEW;

export const useView = (): [View, (changes: Partial<View>) => void] => useUrlState(DEFAULT_VIEW);

export type LinksQuery = UseQueryResult<ReplyOf<typeof GET>>;

export function useLinks({ search, device, site, tag, verdict, state, sort, offset, wall }: View): LinksQuery {
  return useApi("/links", {
    query: { search, device, site, tag, verdict, state, sort, offset, limit: wall ? ROWS.wall : ROWS.desk },
    refreshMs: REFRESH_MS,
  });
}
