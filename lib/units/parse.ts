import { Problem, quoted } from "@/lib/base/errors";
import type { BufferAmount } from "./buffer";

const MAX_TEXT_LENGTH = 64;
/** Far above any real figure, and still finite in any unit. */
const MAX_AMOUNT = 1e100;
const SI: Record<string, number> = { "": 1, k: 1e3, m: 1e6, g: 1e9, t: 1e12 };
const BINARY: Record<string, number> = { k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };
const TIME_UNITS_MS: [RegExp, number][] = [
  [/^(ns|nsecs?|nanoseconds?)$/, 1e-6],
  [/^([uµμ]s|usecs?|microseconds?)$/, 1e-3],
  [/^(ms|msecs?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1e3],
  [/^(m|mins?|minutes?)$/, 60e3],
  [/^(h|hrs?|hours?)$/, 3600e3],
  [/^(d|days?)$/, 86400e3],
  [/^(w|weeks?)$/, 604800e3],
];

interface Quantity {
  amount: number;
  unit: string;
}

/** Commas between groups of three are thousands; one before one or two digits can only be a decimal comma. */
function split(text: string): Quantity | null {
  if (text.length > MAX_TEXT_LENGTH) return null;
  const match = /^\+?([\d.,_ \u00a0\u202f]*\d\.?)(e[+-]?\d+)?\s*([^\d\s][^\d]*)?$/i.exec(text.trim());
  if (!match) return null;
  let digits = match[1];
  if (/^[1-9]\d{0,2}([,_ \u00a0\u202f]\d{3})+(\.\d+)?$/.test(digits)) digits = digits.replace(/[^\d.]/g, "");
  else if (/^(\d+,\d{1,2}|0,\d+)$/.test(digits)) digits = digits.replace(",", ".");
  const amount = Number(digits + (match[2] ?? ""));
  return amount <= MAX_AMOUNT ? { amount, unit: (match[3] ?? "").replace(/\s+/g, "") } : null;
}

/** Without the binary fuzz of 4.1 × 1e9. */
const scaled = (amount: number, factor: number): number => Number((amount * factor).toPrecision(15));

function refuse(text: string, kind: string, examples: string): never {
  throw new Problem(`${quoted(text)} is not ${kind}. Write it like ${examples}.`);
}

/** `10G`, `2.5Gb/s`, `155 Mbps`, `100GE`. A bare number is in bit/s. */
export function parseRateBps(text: string): number {
  const quantity = split(text);
  // People type both bits and bytes this way, and a wrong guess scales the advice by eight.
  if (quantity && /^[kKMGT]?B(\/s|ps)$/.test(quantity.unit)) {
    throw new Problem(`${quoted(text)} could mean bytes or bits a second. Write bits, like 10G or 155 Mbps.`);
  }
  const unit = quantity && /^([kmgt]?)(?:b(?:its?)?(?:\/s(?:ec)?|ps)?|b?e|ige?)?$/.exec(quantity.unit.toLowerCase());
  if (!quantity || !unit || quantity.amount <= 0) refuse(text, "a rate above zero", "10G, 2.5Gb/s or 155 Mbps");
  return scaled(quantity.amount, SI[unit[1]]);
}

const timeUnitMs = (unit: string): number | undefined =>
  TIME_UNITS_MS.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];

/** `0.25s`, `100 ms`, `2h`. A bare number is in `bareUnit`; without one, only 0 may be bare. */
export function parseTimeMs(text: string, bareUnit?: "ms" | "s"): number {
  const quantity = split(text);
  if (quantity?.amount === 0 && quantity.unit === "") return 0;
  const unitMs = quantity && timeUnitMs(quantity.unit || (bareUnit ?? ""));
  if (!quantity || !unitMs) refuse(text, "a time", "100 ms, 0.25s or 15 min");
  return scaled(quantity.amount, unitMs);
}

export interface TimeRange {
  minMs: number;
  maxMs: number;
}

/** `80ms`, `40-120ms`, `40 ms to 0.2 s`. Bare numbers are in ms. */
export function parseTimeRange(text: string): TimeRange {
  const ends = text.slice(0, 2 * MAX_TEXT_LENGTH).split(/(?<!\de)[-–—]|\.\.|\bto\b/);
  const [first, last] = [split(ends[0]), split(ends[ends.length - 1])];
  const lastUnitMs = last && timeUnitMs(last.unit || first?.unit || "ms");
  const firstUnitMs = first && (first.unit ? timeUnitMs(first.unit) : lastUnitMs);
  if (ends.length > 2 || !first || !last || !firstUnitMs || !lastUnitMs || first.amount <= 0) {
    refuse(text, "a time above zero, or a range of them", "80ms or 40-120ms");
  }
  const range = { minMs: scaled(first.amount, firstUnitMs), maxMs: scaled(last.amount, lastUnitMs) };
  if (range.minMs > range.maxMs) throw new Problem(`${quoted(text)} runs backwards. Put the shorter time first.`);
  return range;
}

function sizeBytes({ amount, unit }: Quantity): number | null {
  const match = /^(?:([kmgt])(i)?)?(b|bytes?|bits?)?$/i.exec(unit);
  if (!match || unit === "") return null;
  const [, prefix = "", binary, noun = ""] = match;
  // Mb is megabits and MB megabytes; kb and mb, all in lower case, are how tc and most people write bytes.
  const isBits = /^bit/i.test(noun) || (noun === "b" && /[KMGT]/.test(prefix));
  return scaled(amount, (binary ? BINARY : SI)[prefix.toLowerCase()] / (isBits ? 8 : 1));
}

/** `1500`, `150 kB`, `2MiB`, `10 Mbit`. A bare number is in bytes. */
export function parseBytes(text: string): number {
  const quantity = split(text);
  const bytes = quantity && (quantity.unit === "" ? quantity.amount : sizeBytes(quantity));
  return bytes ?? refuse(text, "a size", "1500B, 150 kB or 2 MiB");
}

/** `67p`, `1.5MB`, `10ms`, `0.5bdp`. The unit is required: vendors disagree on what a bare number means. */
export function parseBuffer(text: string): BufferAmount {
  const quantity = split(text);
  if (quantity && !/^m$/i.test(quantity.unit)) {
    const { amount, unit } = quantity;
    if (/^(p|pkts?|packets?)$/i.test(unit) && Number.isInteger(amount)) return { amount, unit: "packets" };
    if (/^[x×*]?bdp$/i.test(unit)) return { amount, unit: "bdp" };
    const unitMs = timeUnitMs(unit);
    if (unitMs) return { amount: scaled(amount, unitMs), unit: "ms" };
    const bytes = sizeBytes(quantity);
    if (bytes !== null) return { amount: bytes, unit: "bytes" };
  }
  return refuse(text, "a buffer size with a unit", "67p, 1.5MB, 10ms or 0.5bdp");
}

/** `100`, `50,000`, `50k`. */
export function parseCount(text: string): number {
  const quantity = split(text);
  const count =
    quantity && /^[kKM]?$/.test(quantity.unit) ? scaled(quantity.amount, SI[quantity.unit.toLowerCase()]) : NaN;
  return Number.isSafeInteger(count) ? count : refuse(text, "a whole number, zero or more", "100, 50000 or 50k");
}

/** `0.2` or `20%`, as 0 to 1. */
export function parseShare(text: string): number {
  const quantity = split(text);
  const share = quantity && /^%?$/.test(quantity.unit) ? scaled(quantity.amount, quantity.unit ? 0.01 : 1) : NaN;
  return share <= 1 ? share : refuse(text, "a share from 0 to 1", "0.2 or 20%");
}

/** `2`, `1.5x`. */
export function parseMultiple(text: string): number {
  const quantity = split(text);
  return quantity && /^[x×]?$/i.test(quantity.unit) ? quantity.amount : refuse(text, "a multiple", "2 or 1.5");
}
