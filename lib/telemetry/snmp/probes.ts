import ipaddr from "ipaddr.js";
import type { Platform } from "@/lib/telemetry/platform";
import type { RttProbe } from "./facts";
import { asNumber, asPositive, asText, indexStrings, type SnmpValue } from "./values";
import { columnsOf, type Walker } from "./walk";

const RTTMON = "1.3.6.1.4.1.9.9.42.1";
/** CISCO-RTTMON-MIB, by operation number. */
export const IP_SLA = {
  ...columnsOf(`${RTTMON}.2.1.1`, { tag: 3, type: 4 }),
  ...columnsOf(`${RTTMON}.2.2.1`, { target: 2, precision: 37 }),
  ...columnsOf(`${RTTMON}.2.10.1`, { latest: 1, sense: 2 }),
  ...columnsOf(`${RTTMON}.5.2.1`, { count: 1, sum: 2, min: 4 }),
};
const JITTER = 9;
/** echo, udpEcho, tcpConnect, jitter, icmpjitter. The others time a server (HTTP, DNS, DHCP, FTP) more than a path. */
const PATH_TYPES = [1, 5, 6, JITTER, 16];
/** ok, and overThreshold, which is still a measurement. */
const VALID_SENSES = [1, 3];
const MICROSECONDS = 2;

/** By owner.test, but for RPM's by owner.test.collection.set. */
export const PING = {
  target: "1.3.6.1.2.1.80.1.2.1.4",
  ...columnsOf("1.3.6.1.2.1.80.1.3.1", { minMs: 4, meanMs: 6 }),
  ...columnsOf("1.3.6.1.4.1.2636.3.7.1.3.1", { minUs: 3, meanUs: 5 }),
  ...columnsOf("1.3.6.1.4.1.2636.3.50.1.3.1", { rpmMinUs: 3, rpmMeanUs: 5 }),
};
/** Round-trip results of the last completed test, then the moving average, then the test under way. */
const RPM_COLLECTIONS = ["2.1", "3.1", "1.1"];

/** An address in binary, or a name or an address as text. */
function targetOf(value: SnmpValue | undefined): string | null {
  const isBinary =
    Buffer.isBuffer(value) && [4, 16].includes(value.length) && !/^[a-z\d.:-]+$/.test(value.toString("latin1"));
  return isBinary ? ipaddr.fromByteArray([...value]).toString() : asText(value);
}

async function readIpSla(walker: Walker): Promise<RttProbe[]> {
  const rows = await walker.columns("CISCO-RTTMON-MIB", IP_SLA);
  return [...rows.latest.keys()].flatMap((index) => {
    const read = (column: keyof typeof IP_SLA): number | null => asPositive(rows[column].get(index));
    const [type, latest, count, total] = [read("type"), read("latest"), read("count"), read("sum")];
    if (latest === null || !VALID_SENSES.includes(read("sense") ?? 0) || !PATH_TYPES.includes(type ?? 1)) return [];
    const unitMs = type === JITTER && read("precision") === MICROSECONDS ? 1e-3 : 1;
    return {
      name: `IP SLA ${index}`,
      tag: asText(rows.tag.get(index)),
      target: targetOf(rows.target.get(index)),
      minMs: (read("min") ?? latest) * unitMs,
      meanMs: (count && total ? total / count : latest) * unitMs,
    };
  });
}

/** Junos shows one RPM test in all three MIBs; the most precise is used. A minimum of 0 means that no reply came. */
async function readPings(walker: Walker): Promise<RttProbe[]> {
  const rows = await walker.columns("DISMAN-PING-MIB", PING);
  const rpmTests = [...rows.rpmMinUs.keys()].map((index) => index.split(".").slice(0, -2).join("."));
  const tests = new Set([...rpmTests, ...rows.minUs.keys(), ...rows.minMs.keys()]);
  const isRpm = new Set(rpmTests);
  return [...tests].flatMap((test) => {
    const results = [
      ...RPM_COLLECTIONS.map((set) => [rows.rpmMinUs, rows.rpmMeanUs, `${test}.${set}`, 1000] as const),
      [rows.minUs, rows.meanUs, test, 1000] as const,
      [rows.minMs, rows.meanMs, test, 1] as const,
    ].map(([min, mean, index, perMs]) => ({
      minMs: (asNumber(min.get(index)) ?? 0) / perMs,
      meanMs: (asNumber(mean.get(index) ?? min.get(index)) ?? 0) / perMs,
    }));
    const result = results.find(({ minMs }) => minMs > 0);
    if (!result) return [];
    const [owner, testName] = indexStrings(test, 2);
    const name = `${isRpm.has(test) ? "RPM" : "ping"} ${owner}/${testName}`;
    return { name, tag: testName, target: targetOf(rows.target.get(test)), ...result };
  });
}

/** The probes whose latest run got an answer. */
export async function readProbes(walker: Walker, platform: Platform | null): Promise<RttProbe[]> {
  const mayBeCisco = platform === null || ["ios", "ios-xe", "ios-xr", "nx-os"].includes(platform);
  return [...(mayBeCisco ? await readIpSla(walker) : []), ...(await readPings(walker))];
}
