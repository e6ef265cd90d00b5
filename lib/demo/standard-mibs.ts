import { IF, SYSTEM } from "@/lib/telemetry/snmp/oids";
import { counter32, counter64, gauge, integer, Mib, octets, timeTicks } from "./mib";

export interface Totals {
  bytes: number;
  packets: number;
  discards: number;
}

export interface Port {
  ifIndex: number;
  name: string;
  description: string;
  speedBps: number;
  /** IANAifType; Ethernet unless given. */
  type?: number;
  totals(): Totals;
}

const ETHERNET = 6;
const UP = 1;

/** The system group of a device that starts now. */
export function systemMib(name: string, description: string): Mib {
  const mib = new Mib();
  const startedMs = performance.now();
  mib.set(SYSTEM.name, octets(name));
  mib.set(SYSTEM.descr, octets(description));
  mib.set(
    SYSTEM.upTime,
    timeTicks(() => (performance.now() - startedMs) / 10),
  );
  return mib;
}

export function addPort(mib: Mib, { ifIndex, name, description, speedBps, type = ETHERNET, totals }: Port): void {
  mib.setRow(IF, ifIndex, {
    descr: octets(name),
    name: octets(name),
    alias: octets(description),
    type: integer(type),
    mtu: integer(1500),
    operStatus: integer(UP),
    speed: gauge(Math.min(speedBps, 2 ** 32 - 1)),
    highSpeed: gauge(speedBps / 1e6),
    outOctets: counter32(() => totals().bytes),
    hcOutOctets: counter64(() => totals().bytes),
    outUnicast: counter32(() => totals().packets),
    hcOutUnicast: counter64(() => totals().packets),
    hcOutMulticast: counter64(0),
    hcOutBroadcast: counter64(0),
    outDiscards: counter32(() => totals().discards),
    discontinuity: timeTicks(0),
  });
}
