import NextLink from "next/link";
import type { ComponentProps, ReactNode } from "react";

/** Fetches nothing ahead: a page's data comes from the API, and requests for pages not yet wanted would delay it. */
export function Link(props: ComponentProps<typeof NextLink>): ReactNode {
  return <NextLink {...props} prefetch={false} />;
}
