import { DAY_MS, MINUTE_MS } from "@/lib/units/time";

/** Which comes first in 01/02/2024. */
export type DateOrder = "day" | "month";

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const CLOCK =
  /[T\s,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([ap])?(?:\.?m\.?)?\s*(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$/;
const YEAR_LAST = /^(\d{1,2})([-/.])\s?(\d{1,2})[-/.]\s?(\d{4}|\d\d)(?!\d)/;
/** The day that spreadsheets number 0 is this many before 1970. */
const SPREADSHEET_EPOCH_DAYS = 25_569;

/** What a date shows of its file's order. "either" if it can be read both ways; null if order does not come into it. */
export function dateOrderOf(text: string): DateOrder | "either" | null {
  const [, first, separator, second] = YEAR_LAST.exec(text) ?? [];
  if (!first || Number(first) === Number(second)) return null;
  if (Number(first) > 12 || separator === ".") return "day";
  return Number(second) > 12 ? "month" : "either";
}

/** Unix milliseconds, or NaN. A time with no zone is taken as UTC. */
export function parseTime(text: string, order: DateOrder): number {
  if (/^\d+([.,]\d+)?(e\+?\d+)?$/i.test(text)) return fromNumber(Number(text.replace(",", ".")));
  const clock = CLOCK.exec(text);
  const dayMs = parseDay(clock ? text.slice(0, clock.index) : text, order);
  if (!clock) return dayMs;
  const [, hours, minutes, seconds = "0", fraction = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = clock;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  if (hour > 24 || Number(minutes) > 59 || Number(seconds) > 60) return NaN;
  const zone = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return (
    dayMs + (hour * 60 + Number(minutes) - zone) * MINUTE_MS + Number(seconds) * 1000 + Number(`0.${fraction}`) * 1000
  );
}

/** Its size tells a spreadsheet's day number from Unix seconds, milliseconds, microseconds and nanoseconds. */
function fromNumber(value: number): number {
  if (value > SPREADSHEET_EPOCH_DAYS && value < 1e5) return Math.round((value - SPREADSHEET_EPOCH_DAYS) * DAY_MS);
  if (value < 1e11) return value * 1000;
  return value < 1e14 ? value : value < 1e17 ? value / 1e3 : value < 1e20 ? value / 1e6 : NaN;
}

function parseDay(text: string, order: DateOrder): number {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return utcDay(iso[1], Number(iso[2]), Number(iso[3]));
  const numeric = YEAR_LAST.exec(text);
  if (numeric?.[0] === text) {
    const [first, second] = [Number(numeric[1]), Number(numeric[3])];
    const shown = dateOrderOf(text);
    const dayFirst = (shown === "either" ? order : shown) === "day";
    return dayFirst ? utcDay(numeric[4], second, first) : utcDay(numeric[4], first, second);
  }
  const month = MONTHS.findIndex((name) => text.toLowerCase().includes(name)) + 1;
  const numbers = text.match(/\d+/g) ?? [];
  if (month === 0 || numbers.length !== 2) return NaN;
  const [day, year] = numbers[0].length === 4 ? numbers.toReversed() : numbers;
  return utcDay(year, month, Number(day));
}

function utcDay(year: string, month: number, day: number): number {
  const fullYear = Number(year) + (year.length > 2 ? 0 : Number(year) < 70 ? 2000 : 1900);
  return month >= 1 && month <= 12 && day >= 1 && day <= 31 ? Date.UTC(fullYear, month - 1, day) : NaN;
}
