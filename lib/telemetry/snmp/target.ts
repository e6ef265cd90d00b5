import ipaddr from "ipaddr.js";
import * as z from "zod";
import { Problem, quoted } from "@/lib/base/errors";

export const SNMP_PORT = 161;
export const AUTH_PROTOCOLS = ["md5", "sha", "sha224", "sha256", "sha384", "sha512"] as const;
/** Vendors lengthen the key for AES-256 in two ways: `aes256b` is Blumenthal's, `aes256r` is Reeder's, usual on Cisco. */
export const PRIVACY_PROTOCOLS = ["aes", "aes256b", "aes256r", "des"] as const;

// RFC 3414 §11.2: agents refuse shorter pass phrases.
const key = z.string().min(8, "an SNMPv3 key has at least 8 characters").max(255);

export const snmpCredentialsSchema = z.discriminatedUnion("version", [
  z.object({ version: z.literal("2c"), community: z.string().min(1, "enter the community").max(255) }),
  z
    .object({
      version: z.literal("3"),
      user: z.string().min(1, "enter the user name").max(32),
      auth: z.object({ protocol: z.enum(AUTH_PROTOCOLS), key }).optional(),
      privacy: z.object({ protocol: z.enum(PRIVACY_PROTOCOLS), key }).optional(),
      context: z.string().max(255).optional(),
    })
    .refine(({ auth, privacy }) => auth !== undefined || privacy === undefined, {
      path: ["auth"],
      message: "SNMPv3 privacy needs an authentication key too",
    }),
]);
/** Holds secrets: never put it in a reply, a log or a report. */
export type SnmpCredentials = z.infer<typeof snmpCredentialsSchema>;

const isHost = (text: string): boolean =>
  /^[\d.]+$/.test(text)
    ? ipaddr.IPv4.isValidFourPartDecimal(text)
    : ipaddr.IPv6.isValid(text) || /^\w[\w.-]*$/.test(text);

export const snmpTargetSchema = z.object({
  host: z.string().trim().max(253).refine(isHost, "enter a host name or an IP address, without a port"),
  port: z.number().int().min(1).max(65535).default(SNMP_PORT),
  credentials: snmpCredentialsSchema,
});
export type SnmpTarget = z.infer<typeof snmpTargetSchema>;
export type SnmpAddress = Pick<SnmpTarget, "host" | "port">;

/** `edge-1`, `192.0.2.1:1161`, `2001:db8::1`, `[2001:db8::1]:1161`. */
export function parseSnmpAddress(text: string): SnmpAddress {
  const trimmed = text.trim();
  const [, host = trimmed, portText] = /^\[(.*)\](?::(.*))?$/.exec(trimmed) ?? /^([^:]*):([^:]*)$/.exec(trimmed) ?? [];
  if (host.length > 253 || !isHost(host)) {
    throw new Problem(`${quoted(text)} is not a host. Write it like edge-1, 192.0.2.1:161 or [2001:db8::1]:161.`);
  }
  const port = portText === undefined ? SNMP_PORT : /^\d+$/.test(portText) ? Number(portText) : 0;
  if (port < 1 || port > 65535) throw new Problem(`${quoted(text)} has no valid port. Use one from 1 to 65535.`);
  return { host, port };
}

export const formatSnmpAddress = ({ host, port }: SnmpAddress): string =>
  `${host.includes(":") ? `[${host}]` : host}:${port}`;
