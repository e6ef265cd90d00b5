import { useState, type ReactNode } from "react";
import { api, useAction } from "@/app/_ui/api";
import { SelectField, TextField } from "@/app/_ui/fields";
import { FormDialog } from "@/app/_ui/form-dialog";
import { splitList } from "@/app/_ui/words";
import { CHANNEL_NAMES, channelSchema, type Channel } from "@/lib/alerts/channel";

const KIND_OPTIONS = channelSchema.shape.kind.options.map((value) => ({ value, label: CHANNEL_NAMES[value] }));
const SECURITY_OPTIONS = [
  { value: "starttls", label: "STARTTLS" },
  { value: "tls", label: "TLS" },
  { value: "none", label: "None: a local relay" },
];
const USUAL_PORTS: Record<string, string> = { starttls: "587", tls: "465", none: "25" };
const BLANK = {
  url: "",
  token: "",
  host: "",
  port: USUAL_PORTS.starttls,
  security: "starttls",
  user: "",
  password: "",
  from: "",
  to: "",
};

function destinationOf(
  kind: Channel["kind"],
  { url, token, host, port, security, user, password, from, to }: typeof BLANK,
): object {
  if (kind !== "email") return { kind, url: url.trim(), bearerToken: token.trim() || undefined };
  const account = user ? { user, password } : {};
  return {
    kind,
    host: host.trim(),
    port: Number(port),
    security,
    ...account,
    from: from.trim(),
    to: splitList(to, /[,;\s]/),
  };
}

export function ChannelDialog({ channel, onClose }: { channel?: Channel; onClose: () => void }): ReactNode {
  const [name, setName] = useState(channel?.name ?? "");
  const [kind, setKind] = useState(channel?.kind ?? "webhook");
  const [form, setForm] = useState(BLANK);
  const field = (key: keyof typeof BLANK) => ({
    value: form[key],
    onChange: (text: string) => setForm({ ...form, [key]: text }),
  });
  function secure(security: string): void {
    setForm({ ...form, security, port: form.port === USUAL_PORTS[form.security] ? USUAL_PORTS[security] : form.port });
  }
  const save = useAction(() => {
    const body = { name, destination: destinationOf(kind, form) };
    return channel ? api(`/channels/${channel.id}`, { method: "PUT", body }) : api("/channels", { body });
  }, onClose);
  return (
    <FormDialog
      title={channel?.name ?? "Add a channel"}
      description="Its destination is stored encrypted, and only the host is shown again."
      verb="Save"
      action={save}
      onClose={onClose}
    >
      <TextField label="Name" required maxLength={100} value={name} onChange={setName} />
      <SelectField label="Kind" options={KIND_OPTIONS} value={kind} onChange={setKind} />
      {kind === "email" ? (
        <>
          <TextField label="Mail server" required {...field("host")} />
          <div className="fields">
            <SelectField label="Security" options={SECURITY_OPTIONS} value={form.security} onChange={secure} />
            <TextField label="Port" type="number" required {...field("port")} />
            <TextField label="User, if any" {...field("user")} />
            <TextField label="Password" type="password" autoComplete="new-password" {...field("password")} />
          </div>
          <TextField label="From" type="email" required {...field("from")} />
          <TextField label="To" hint="Separate addresses with commas." required {...field("to")} />
        </>
      ) : (
        <>
          <TextField
            label="URL"
            type="url"
            placeholder={kind === "alertmanager" ? "http://127.0.0.1:9093" : "https://"}
            required
            {...field("url")}
          />
          {kind !== "slack" && (
            <TextField label="Bearer token, if any" type="password" autoComplete="new-password" {...field("token")} />
          )}
        </>
      )}
    </FormDialog>
  );
}
