import type { ReactNode } from "react";
import { ButtonLink } from "./_ui/button";
import { Page } from "./_ui/page-frame";
import { Empty } from "./_ui/states";

export default function NotFound(): ReactNode {
  return (
    <Page title="Page not found">
      <Empty title="Nothing is at this address" action={<ButtonLink href="/">Go to the overview</ButtonLink>}>
        Check the address for a typing slip.
      </Empty>
    </Page>
  );
}
