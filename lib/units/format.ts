/** Built on first use: loading the locale's data would slow the start of every command that prints only JSON. */
function formatter(options: Intl.NumberFormatOptions): (value: number) => string {
  let format: Intl.NumberFormat | undefined;
  return (value) => (format ??= new Intl.NumberFormat("en-US", options)).format(value);
}

const threeFigures = formatter({ maximumSignificantDigits: 3 });
const whole = formatter({ maximumFractionDigits: 0 });

function withUnit(value: number, units: readonly (readonly [size: number, name: string])[]): string {
  const rounded = Math.abs(Number(value.toPrecision(3)));
  const [size, name] = units.findLast(([unitSize]) => rounded >= unitSize) ?? units[0];
  return `${threeFigures(value / size)} ${name}`;
}

const siUnits = (unit: string): [number, string][] =>
  ["", "k", "M", "G", "T"].map((prefix, power) => [1000 ** power, prefix + unit]);
const RATE_UNITS = siUnits("b/s");
const BYTE_UNITS = siUnits("B");
const TIME_UNITS: [number, string][] = [
  [1e-3, "µs"],
  [1, "ms"],
  [1e3, "s"],
  [60e3, "min"],
  [3600e3, "h"],
  [86400e3, "d"],
];

export const formatRate = (bps: number): string => withUnit(bps, RATE_UNITS);

/** Decimal units: 1 kB is 1,000 bytes. */
export const formatBytes = (bytes: number): string => withUnit(bytes, BYTE_UNITS);

export const formatTime = (ms: number): string => (ms === 0 ? "0 ms" : withUnit(ms, TIME_UNITS));

export const formatCount = (count: number): string =>
  // Limits are put into messages as modules load, and that should not load the locale either.
  Number.isSafeInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : whole(count);

/** Three significant figures. */
export const formatNumber = (value: number): string => threeFigures(value);

/** A share of 0 to 1. Just under 1 it keeps the figures that tell it from 100 %. */
export function formatPercent(share: number): string {
  if (share <= 0.99 || share >= 1) return `${threeFigures(share * 100)} %`;
  const decimals = Math.min(5, Math.ceil(-Math.log10((1 - share) * 100)) + 1);
  return `${Number((share * 100).toFixed(decimals))} %`;
}
