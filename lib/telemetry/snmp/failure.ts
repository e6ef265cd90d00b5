import { Problem } from "@/lib/base/errors";
import { formatSnmpAddress, type SnmpTarget } from "./target";

const ADVICE = {
  unresolved: "cannot be found in DNS. Check the spelling, or use its IP address.",
  unreachable: "is unreachable from this machine. Check the address, and the routes and firewalls on the way.",
  refused: "is unreachable: nothing listens on that UDP port. Check the address and port, and that SNMP is enabled.",
  timeout:
    "did not answer. Check the address and port, the SNMP community or user, and that its access list allows this machine.",
  "wrong-community":
    "runs SNMP but did not answer this community. Check the community, and that its access list allows this machine.",
  "unknown-user": "does not know this SNMPv3 user. Check the user name.",
  "wrong-auth": "refused the SNMPv3 authentication key. Check the key and its protocol.",
  "wrong-privacy": "could not decrypt the request. Check the SNMPv3 privacy key and its protocol.",
  "ignored-v3": "runs SNMPv3 but did not answer this user. Check the privacy key, its protocol and the context.",
  "wrong-level":
    "wants another SNMPv3 security level for this user. Give exactly the authentication and privacy keys that it has.",
  "time-window": "keeps refusing the SNMPv3 engine time. Check that its engine id is unique, and restart its agent.",
  denied: "denies access. Check that the view allows the system group and IF-MIB, and the SNMPv3 keys and context.",
  "no-des": "needs DES, which this Node.js lacks. Move it to AES, or set NODE_OPTIONS=--openssl-legacy-provider.",
  "too-big": "cannot fit even one value in a reply. Raise its SNMP packet size.",
  "agent-error": "answered with an error. Check its SNMP agent's log.",
  malformed: "sent a reply that is not valid SNMP. Check that this is its SNMP port.",
  closed: "is no longer being polled.",
};
type FailureKind = keyof typeof ADVICE;

/** Never built from net-snmp's own errors: their messages and fields hold the community and the keys. */
export class SnmpFailure extends Problem {
  readonly kind: FailureKind;

  constructor(kind: FailureKind, target: SnmpTarget) {
    super(`${formatSnmpAddress(target)} ${ADVICE[kind]}`, { code: "unavailable" });
    this.kind = kind;
  }
}

export const isFailure = (error: unknown, ...kinds: FailureKind[]): error is SnmpFailure =>
  error instanceof SnmpFailure && kinds.includes(error.kind);

const LIBRARY_ERRORS: [RegExp, FailureKind][] = [
  [/^Community /, "malformed"],
  [/^ECONNREFUSED|^ECONNRESET/, "refused"],
  [/^E(HOSTUNREACH|NETUNREACH|HOSTDOWN|NETDOWN|ACCES|PERM|ADDRNOTAVAIL|AFNOSUPPORT|INVAL)/, "unreachable"],
  [/^ERR_OSSL_EVP_UNSUPPORTED/, "no-des"],
  [/timed out/, "timeout"],
  [/forcibly closed|NOT_RUNNING/, "closed"],
  [/^Unknown User/, "unknown-user"],
  [/^Wrong Digest|^Authentication digest/, "wrong-auth"],
  [/^Decryption Error|^Failed to decrypt/, "wrong-privacy"],
  [/^Unsupported Security Level/, "wrong-level"],
  [/time window|^Unknown Engine/i, "time-window"],
  [/^AuthorizationError|^NoAccess|^Unexpected Report/, "denied"],
  [/^TooBig/, "too-big"],
];

export function failureKind(error: Error): FailureKind {
  const { code } = error as { code?: unknown };
  const text = typeof code === "string" ? code : error.message;
  const known = LIBRARY_ERRORS.find(([pattern]) => pattern.test(text))?.[1];
  return known ?? (error.name === "RequestFailedError" ? "agent-error" : "malformed");
}
