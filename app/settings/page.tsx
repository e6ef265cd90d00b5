"use client";

import { LogOut } from "lucide-react";
import { useState, type ReactNode } from "react";
import { api, goToSignIn, useAction } from "@/app/_ui/api";
import { Button, ButtonLink } from "@/app/_ui/button";
import { Notice } from "@/app/_ui/notice";
import { Page } from "@/app/_ui/page-frame";
import { useSession } from "@/app/_ui/session";
import { Tabs } from "@/app/_ui/tabs";
import { useUrlState } from "@/app/_ui/url-state";
import { Accounts } from "./accounts";
import { AuditLog } from "./audit-log";
import { PasswordDialog } from "./password-dialog";
import { Tokens } from "./tokens";

const TABS = [
  { value: "accounts", label: "Accounts", Panel: Accounts },
  { value: "tokens", label: "API tokens", Panel: Tokens },
  { value: "audit", label: "Audit log", Panel: AuditLog },
];

export default function SettingsPage(): ReactNode {
  const { user, role, can } = useSession();
  const [{ tab }, setUrl] = useUrlState({ tab: "accounts" });
  const [changing, setChanging] = useState(false);
  const signOut = useAction(() => api("/session", { method: "DELETE" }), goToSignIn);
  const isAccount = user && !user.name.startsWith("token ");
  const { Panel } = TABS.find(({ value }) => value === tab) ?? TABS[0];
  const actions = (
    <>
      <ButtonLink href="/api/v1/openapi.json">API description</ButtonLink>
      {isAccount && <Button onClick={() => setChanging(true)}>Change password</Button>}
      {user && (
        <Button icon={LogOut} onClick={() => signOut.mutate()}>
          Sign out
        </Button>
      )}
    </>
  );
  return (
    <Page
      title="Settings"
      description={user ? `Signed in as ${user.name}, ${role}.` : "Who may use Bufferwise."}
      actions={actions}
    >
      {can("admin") && (
        <Tabs label="Settings" options={TABS} value={tab} onChange={(tab) => setUrl({ tab })}>
          <Panel />
        </Tabs>
      )}
      {role && !can("admin") && (
        <Notice>Accounts, API tokens and the audit log are for admins. Ask one for a change.</Notice>
      )}
      {changing && <PasswordDialog onClose={() => setChanging(false)} />}
    </Page>
  );
}
