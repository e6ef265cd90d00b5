"use client";
import type { ReactNode } from "react";
import { Page } from "./_ui/page-frame";
import { Failure } from "./_ui/states";

export default function PageError({ error }: { error: Error }): ReactNode {
  return (
    <Page title="This page could not be drawn" description="Collection is not affected. Reload to try again.">
      <Failure error={error} onRetry={() => window.location.reload()} />
    </Page>
  );
}
