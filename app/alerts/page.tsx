"use client";

import type { ReactNode } from "react";
import { Page } from "@/app/_ui/page-frame";
import { Tabs } from "@/app/_ui/tabs";
import { useUrlState } from "@/app/_ui/url-state";
import { AlertList } from "./alert-list";
import { Channels } from "./channels";
import { Rules } from "./rules";
import { Silences } from "./silences";

const TABS = [
  { value: "firing", label: "Firing", panel: <AlertList state="firing" /> },
  { value: "pending", label: "Pending", panel: <AlertList state="pending" /> },
  { value: "resolved", label: "Resolved", panel: <AlertList state="resolved" /> },
  { value: "silences", label: "Silences", panel: <Silences /> },
  { value: "rules", label: "Rules", panel: <Rules /> },
  { value: "channels", label: "Channels", panel: <Channels /> },
];

export default function AlertsPage(): ReactNode {
  const [{ tab }, setUrl] = useUrlState({ tab: "firing", offset: "0" });
  return (
    <Page
      title="Alerts"
      description="An alert fires once its cause has lasted its hold-down time, and goes to every channel."
    >
      <Tabs label="Alerts" options={TABS} value={tab} onChange={(tab) => setUrl({ tab, offset: "0" })}>
        {(TABS.find(({ value }) => value === tab) ?? TABS[0]).panel}
      </Tabs>
    </Page>
  );
}
