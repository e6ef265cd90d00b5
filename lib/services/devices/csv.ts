import { isIP } from "node:net";
import { Problem, printable } from "@/lib/base/errors";
import { validate } from "@/lib/base/validate";
import { parseSnmpAddress, type SnmpAddress } from "@/lib/telemetry/snmp/target";
import { Table, type TableRow } from "@/lib/telemetry/text/table";
import { formatCount } from "@/lib/units/format";
import { deviceInputSchema, type DeviceInput } from "./input";
import { MAX_DEVICES_PER_FILE } from "./plan";
import { parseSamplingRate, platformNamed, readCredentials, type CredentialTexts } from "./spellings";

// Ours first, then those of NetBox's and Nautobot's exports, and of LibreNMS's `lnms report:devices` or `devices` table.
const CREDENTIAL_COLUMNS = {
  version: ["snmp version", "snmpver"],
  community: ["community", "snmp community"],
  user: ["snmp user", "authname"],
  securityLevel: ["security level", "authlevel"],
  authProtocol: ["auth protocol", "authalgo"],
  authKey: ["auth key", "authpass"],
  privacyProtocol: ["privacy protocol", "cryptoalgo"],
  privacyKey: ["privacy key", "cryptopass"],
  context: ["snmp context"],
} satisfies Record<keyof CredentialTexts, string[]>;

const COLUMNS = {
  name: ["name", "device name", "display name", "device", "router"],
  hostname: ["hostname", "host"],
  sysName: ["sysname"],
  overriddenAddress: ["overwrite_ip"],
  address: ["ip address", "primary ip", "management ip", "ip", "address"],
  ipv4: ["ipv4 address", "primary ipv4", "primary_ip4"],
  ipv6: ["ipv6 address", "primary ipv6", "primary_ip6"],
  port: ["snmp port", "port"],
  site: ["site", "location"],
  tags: ["tags", "tag"],
  platform: ["platform", "os"],
  exporterAddresses: ["exporter addresses", "exporter address", "exporter"],
  samplingRate: ["sampling rate"],
  status: ["status"],
  disabled: ["disabled"],
  pingOnly: ["snmp_disable"],
  ...CREDENTIAL_COLUMNS,
};
type Column = keyof typeof COLUMNS;
type Cells = (column: Column) => string;

interface DeviceRow {
  line: number;
  /** These throw a Problem for a row that cannot be read. */
  name(): string;
  /** A string is the reason to leave the row out. An empty cell leaves its setting as it is. */
  read(): DeviceInput | string;
}

/** Database dumps spell an empty cell in these ways. */
const cellsOf =
  (row: TableRow<Column>): Cells =>
  (column) =>
    row.text(column).replace(/^(NULL|\\N|—)$/, "");

function nameOf(cell: Cells): string {
  const hostname = cell("hostname");
  return cell("name") || (isIP(hostname) ? "" : hostname) || cell("sysName") || hostname;
}

function addressOf(cell: Cells): SnmpAddress | undefined {
  const text = (["overriddenAddress", "address", "ipv4", "ipv6", "hostname"] as const).map(cell).find(Boolean);
  if (!text) return undefined;
  // NetBox gives an address with its prefix length.
  const address = parseSnmpAddress(text.replace(/\/\d{1,3}$/, ""));
  return cell("port") ? { ...address, port: Number(cell("port")) } : address;
}

const YES = /^(1(\.0)?|true|yes)$/i;

function reasonToSkip(cell: Cells): string | undefined {
  const status = cell("status").toLowerCase();
  if (["offline", "planned", "staged", "inventory", "disabled"].includes(status)) return `Its status is ${status}.`;
  if (YES.test(cell("disabled"))) return "It is disabled.";
  return YES.test(cell("pingOnly")) ? "It has SNMP turned off." : undefined;
}

function listOf(text: string, separator: RegExp): string[] | undefined {
  return text ? text.split(separator).filter((item) => item.trim() !== "") : undefined;
}

function readRow(row: TableRow<Column>): DeviceInput | string {
  const cell = cellsOf(row);
  const skipped = reasonToSkip(cell);
  if (skipped) return skipped;
  const address = addressOf(cell);
  if (!address && !cell("exporterAddresses")) return "It has no address.";
  const credentials = Object.fromEntries(Object.keys(CREDENTIAL_COLUMNS).map((name) => [name, cell(name as Column)]));
  return validate(deviceInputSchema, {
    name: nameOf(cell),
    site: cell("site") || undefined,
    tags: listOf(cell("tags"), /[,;|\n]/),
    platform: platformNamed(cell("platform")),
    snmp: address && { ...address, credentials: readCredentials(credentials) },
    exporterAddresses: listOf(cell("exporterAddresses"), /[\s,;|]/),
    samplingRate: cell("samplingRate") ? parseSamplingRate(row.numeric("samplingRate")) : undefined,
  });
}

/** The devices in a CSV file, row by row. */
export function readDeviceRows(content: Uint8Array, fileName: string): DeviceRow[] {
  const { headings, rows } = new Table(content, fileName).read(COLUMNS, []);
  const file = printable(fileName);
  const has = (...columns: Column[]): boolean => columns.some((column) => column in headings);
  if (!has("name", "hostname", "sysName")) {
    throw new Problem(`${file} has no column headed "name" or "hostname". Is it a list of devices?`);
  }
  if (!has("address", "ipv4", "ipv6", "hostname", "exporterAddresses")) {
    throw new Problem(`${file} has no column headed "address" or "IP address". Export it with that column.`);
  }
  if (rows.length === 0) throw new Problem(`${file} has no rows below its header.`);
  if (rows.length > MAX_DEVICES_PER_FILE) {
    throw new Problem(`${file} has over ${formatCount(MAX_DEVICES_PER_FILE)} devices. Split it.`, {
      code: "too-large",
    });
  }
  return rows.map((row) => ({ line: row.line, name: () => nameOf(cellsOf(row)), read: () => readRow(row) }));
}
