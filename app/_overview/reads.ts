import type { Query } from "../_ui/api-url";

const ROWS = { desk: 25, wall: 8 };

export const NO_FILTERS = { search: "", device: "", site: "", tag: "", verdict: "", state: "", offset: "0" };
export const DEFAULT_VIEW = { ...NO_FILTERS, sort: "-priority", range: "24h", wall: "" };
export type View = typeof DEFAULT_VIEW;

/** What the overview asks of the API before it can draw a view. */
export function readsOf(view: View): Record<"overview" | "links", { path: string; query: Query }> {
  const { search, device, site, tag, verdict, state, sort, offset, wall } = view;
  const limit = wall ? ROWS.wall : ROWS.desk;
  return {
    overview: { path: "/overview", query: { device, site, tag } },
    links: { path: "/links", query: { search, device, site, tag, verdict, state, sort, offset, limit } },
  };
}
