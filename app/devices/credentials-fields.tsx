import type { ReactNode } from "react";
import type { SnmpCredentials } from "@/lib/telemetry/snmp/target";
import { fieldError } from "../_ui/api";
import { SelectField, TextField } from "../_ui/fields";

type V3 = Extract<SnmpCredentials, { version: "3" }>;
type AuthProtocol = NonNullable<V3["auth"]>["protocol"];
type PrivacyProtocol = NonNullable<V3["privacy"]>["protocol"];

const AUTH: Record<AuthProtocol, string> = {
  sha: "SHA-1",
  sha224: "SHA-224",
  sha256: "SHA-256",
  sha384: "SHA-384",
  sha512: "SHA-512",
  md5: "MD5",
};
const PRIVACY: Record<PrivacyProtocol, string> = {
  aes: "AES-128",
  aes256b: "AES-256 (Blumenthal)",
  aes256r: "AES-256 (Reeder, as on Cisco)",
  des: "DES",
};
const optionsOf = (names: Record<string, string>) => [
  ...Object.entries(names).map(([value, label]) => ({ value, label })),
  { value: "", label: "None" },
];

export const NO_CREDENTIALS = {
  community: "",
  user: "",
  context: "",
  authProtocol: "sha",
  authKey: "",
  privacyProtocol: "aes",
  privacyKey: "",
};
export type CredentialsDraft = typeof NO_CREDENTIALS;
type Version = SnmpCredentials["version"];

/** Undefined while nothing has been typed for that version. */
export function credentialsOf(version: Version, draft: CredentialsDraft): SnmpCredentials | undefined {
  const { community, user, context, authProtocol, authKey, privacyProtocol, privacyKey } = draft;
  if (version === "2c") return community ? { version, community } : undefined;
  if (!user && !authKey && !privacyKey && !context) return undefined;
  return {
    version,
    user: user.trim(),
    context: context.trim() || undefined,
    auth: authProtocol ? { protocol: authProtocol as AuthProtocol, key: authKey } : undefined,
    privacy:
      authProtocol && privacyProtocol ? { protocol: privacyProtocol as PrivacyProtocol, key: privacyKey } : undefined,
  };
}

interface CredentialsFieldsProps {
  version: Version;
  draft: CredentialsDraft;
  onChange: (draft: CredentialsDraft) => void;
  required: boolean;
  hint?: string;
  error: Error | null;
  /** Where the credentials stand in the request's body. */
  path: string;
}

export function CredentialsFields({
  version,
  draft,
  onChange,
  required,
  hint,
  error,
  path,
}: CredentialsFieldsProps): ReactNode {
  const field = (name: keyof CredentialsDraft, sentAs: string = name) => ({
    value: draft[name],
    onChange: (text: string) => onChange({ ...draft, [name]: text }),
    error: fieldError(error, `${path}.${sentAs}`),
  });
  // Otherwise browsers fill in the user's own password.
  const secret = { type: "password", autoComplete: "new-password" };
  if (version === "2c")
    return <TextField label="Community" hint={hint} required={required} {...secret} {...field("community")} />;
  return (
    <>
      <div className="fields">
        <TextField label="User" hint={hint} required={required} {...field("user")} />
        <TextField label="Context" placeholder="Usually none" {...field("context")} />
      </div>
      <div className="fields">
        <SelectField label="Authentication" options={optionsOf(AUTH)} {...field("authProtocol")} />
        <TextField
          label="Authentication key"
          disabled={!draft.authProtocol}
          {...secret}
          {...field("authKey", "auth.key")}
        />
      </div>
      {draft.authProtocol && (
        <div className="fields">
          <SelectField label="Privacy" options={optionsOf(PRIVACY)} {...field("privacyProtocol")} />
          <TextField
            label="Privacy key"
            disabled={!draft.privacyProtocol}
            {...secret}
            {...field("privacyKey", "privacy.key")}
          />
        </div>
      )}
    </>
  );
}
