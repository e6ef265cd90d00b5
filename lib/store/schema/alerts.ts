import type { Alert, AlertKind, Rule } from "@/lib/alerts/alert";
import type { Channel } from "@/lib/alerts/channel";
import type { Notice } from "@/lib/alerts/messages";
import { integer, json, nullable, real, references, serial, table, text } from "./columns";

export const alertsTables = {
  /** Only those that differ from the usual. */
  alertRules: table({ kind: text<AlertKind>(), rule: json<Rule>() }, { primaryKey: ["kind"] }),
  // No foreign keys: an alert on something that is removed must still clear, with its notice.
  alerts: table(
    {
      id: serial(),
      kind: text<AlertKind>(),
      subject: text(),
      message: text(),
      deviceId: nullable(integer()),
      linkId: nullable(integer()),
      pilotId: nullable(integer()),
      state: text<Alert["state"]>(),
      sinceMs: real(),
      goneSinceMs: nullable(real()),
      resolvedAtMs: nullable(real()),
      notifiedAtMs: nullable(real()),
      acknowledgedBy: nullable(text()),
    },
    { indexes: [["state", "resolvedAtMs"]] },
  ),
  silences: table({
    id: serial(),
    kind: nullable(text<AlertKind>()),
    deviceId: nullable(references(integer(), "devices")),
    linkId: nullable(references(integer(), "links")),
    untilMs: real(),
    reason: text(),
    createdBy: text(),
  }),
  channels: table({
    id: serial(),
    name: text(),
    kind: text<Channel["kind"]>(),
    host: text(),
    sealedDestination: text(),
    failures: integer(),
    triedAtMs: nullable(real()),
    sentAtMs: nullable(real()),
    problem: nullable(text()),
    dropped: integer(),
  }),
  outbox: table(
    { id: serial(), channelId: references(integer(), "channels"), notice: json<Notice>() },
    { indexes: [["channelId", "id"]] },
  ),
};
