/** Counter64 is a bigint, other numeric types are numbers, OIDs and IP addresses are strings. */
export type SnmpValue = number | bigint | string | Buffer;

/** One column of a table, by the part of the OID that follows the column's. */
export type Column = Map<string, SnmpValue>;

const MAX_TEXT_BYTES = 1024;
const UTF8 = new TextDecoder("utf-8", { fatal: true });

export const asNumber = (value: SnmpValue | undefined): number | null =>
  typeof value === "number" || typeof value === "bigint" ? Number(value) : null;

/** Null for zero too, which most objects use for "not set". */
export function asPositive(value: SnmpValue | undefined): number | null {
  const number = asNumber(value);
  return number !== null && number > 0 ? number : null;
}

function decode(bytes: Buffer): string {
  try {
    return UTF8.decode(bytes, { stream: false });
  } catch {
    return bytes.toString("latin1");
  }
}

/** Null when empty. Some agents end their strings with NUL, which PostgreSQL refuses. */
export function asText(value: SnmpValue | undefined): string | null {
  const text = Buffer.isBuffer(value) ? decode(value.subarray(0, MAX_TEXT_BYTES)) : String(value ?? "");
  return text.replaceAll("\0", "").trim() || null;
}

/** Splits the length-prefixed strings off the front of a table index (RFC 2578 §7.7). */
export function indexStrings(index: string, count: number): string[] {
  const rest = index.split(".").map(Number);
  return Array.from({ length: count }, () => asText(Buffer.from(rest.splice(0, rest.shift() ?? 0))) ?? "");
}
