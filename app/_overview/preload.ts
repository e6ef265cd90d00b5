import { apiUrl } from "../_ui/api-url";
import { DEFAULT_VIEW, readsOf } from "./reads";

/** What the overview asks for when its address has no filters. The browser hands each reply to the same request later. */
const FIRST_READS = Object.values(readsOf(DEFAULT_VIEW)).map(({ path, query }) => apiUrl(path, query));

/** A script for the document's head, so that the server reads the fleet while the browser still loads the page's code. */
export const PRELOAD_OVERVIEW = `if (location.pathname === "/" && !location.search)
  for (const href of ${JSON.stringify(FIRST_READS)})
    document.head.append(Object.assign(document.createElement("link"), { rel: "preload", as: "fetch", crossOrigin: "", href }))`;
