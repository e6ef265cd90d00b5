import { printable } from "@/lib/base/errors";
import { MINUTE_MS } from "@/lib/units/time";
import { KINDS, pathOf, type Alert } from "./alert";

/** An alert as it stood when it fired or cleared. */
export type Notice = Omit<Alert, "kind"> & { kind: Alert["kind"] | "test" };

/** Alertmanager forgets a firing alert unless it is told again within this time. */
export const ALERTMANAGER_KEEPS_MS = 10 * MINUTE_MS;

export const testNotice = (nowMs: number): Notice => ({
  id: 0,
  kind: "test",
  subject: "Bufferwise",
  message: "This channel works. Nothing is wrong.",
  deviceId: null,
  linkId: null,
  pilotId: null,
  state: "firing",
  sinceMs: nowMs,
  resolvedAtMs: null,
  acknowledgedBy: null,
});

const kindOf = ({ kind }: Notice) => (kind === "test" ? { name: "Test", severity: "info" } : KINDS[kind]);
const urlOf = (notice: Notice, baseUrl: string): string =>
  baseUrl + (notice.kind === "test" ? "/alerts" : pathOf(notice as Alert));
const titleOf = (notice: Notice): string =>
  printable(`${notice.state === "resolved" ? "Resolved: " : ""}${kindOf(notice).name}: ${notice.subject}`);
const detailOf = (notice: Notice): string =>
  printable(notice.state === "resolved" ? `It was: ${notice.message}` : notice.message);

export const webhookBody = (notices: Notice[], baseUrl: string): object => ({
  alerts: notices.map((notice) => ({
    ...notice,
    severity: kindOf(notice).severity,
    title: titleOf(notice),
    url: urlOf(notice, baseUrl),
  })),
});

/** Slack reads `<…>` as a link or a mention. Its look-alikes read `@channel` as one too, unless it is broken up. */
const slackText = (text: string): string =>
  text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replaceAll("@", "@\u200b")
    .replaceAll("](", "]\u200b(");

export const slackBody = (notices: Notice[], baseUrl: string): object => ({
  text: notices
    .map((notice) => `<${urlOf(notice, baseUrl)}|${slackText(titleOf(notice))}>\n${slackText(detailOf(notice))}`)
    .join("\n\n"),
});

export const alertmanagerBody = (notices: Notice[], baseUrl: string, nowMs: number): object =>
  notices.map((notice) => ({
    // Labels are an alert's identity there, so they hold only what a renaming leaves alone.
    labels: {
      alertname: `bufferwise_${notice.kind.replaceAll("-", "_")}`,
      severity: kindOf(notice).severity,
      ...(notice.deviceId !== null && { device_id: String(notice.deviceId) }),
      ...(notice.linkId !== null && { link_id: String(notice.linkId) }),
      ...(notice.pilotId !== null && { pilot_id: String(notice.pilotId) }),
    },
    annotations: { summary: titleOf({ ...notice, state: "firing" }), description: notice.message },
    startsAt: new Date(notice.sinceMs).toISOString(),
    endsAt: new Date(Math.max(notice.sinceMs, notice.resolvedAtMs ?? nowMs + ALERTMANAGER_KEEPS_MS)).toISOString(),
    generatorURL: urlOf(notice, baseUrl),
  }));

export const email = (notices: Notice[], baseUrl: string): { subject: string; text: string } => ({
  subject: `[Bufferwise] ${titleOf(notices[0])}${notices.length > 1 ? `, and ${notices.length - 1} more` : ""}`,
  text: notices.map((notice) => `${titleOf(notice)}\n${detailOf(notice)}\n${urlOf(notice, baseUrl)}\n`).join("\n"),
});
