import { Problem } from "@/lib/base/errors";
import { bufferBytes, roundUp } from "@/lib/units/buffer";
import { formatCount } from "@/lib/units/format";
import type { Question, QueueChange, StatedLimit } from "./vendor";

/** Rounds up to a whole number in the platform's range. Above it there is no safe value, so that is refused. */
export function inRange(amount: number, unit: string, most: number, least = 1): number {
  const whole = Math.max(least, roundUp(amount));
  if (whole <= most) return whole;
  const message = `${formatCount(whole)} ${unit} is over this platform's most, ${formatCount(most)}. Choose a smaller buffer.`;
  throw new Problem(message);
}

export function refuseUnit({ unit }: StatedLimit, accepted: string): never {
  throw new Problem(`This platform states a limit in ${accepted}, not as ${unit}.`, { field: "previous" });
}

export function previousBytes({ previous, rateBps, packetBytes }: QueueChange & { previous: StatedLimit }): number {
  const { amount, unit } = previous;
  if (unit === "percent" || unit === "factor") refuseUnit(previous, "bytes, packets or time");
  return bufferBytes({ amount, unit }, { rateBps, packetBytes, rttMs: 0 });
}

/** A time limit as a router takes it: whole milliseconds stay as they were typed. */
export const timeWords = (ms: number): string => (Number.isInteger(ms) ? `${ms} ms` : `${roundUp(ms * 1000)} us`);

/** What one queue can take of a shared pool while no other is full: it stops at alpha times what is still free. */
export const dynamicLimitBytes = (exponent: number, poolBytes: number): number =>
  (2 ** exponent * poolBytes) / (1 + 2 ** exponent);

/** The least alpha = 2^exponent that leaves room for the target. */
export function alphaExponentFor(targetBytes: number, poolBytes: number, least: number, most: number): number {
  for (let exponent = least; exponent <= most; exponent++) {
    if (dynamicLimitBytes(exponent, poolBytes) >= targetBytes) return exponent;
  }
  throw new Problem("The shared pool is too small to give one queue this buffer. Choose a smaller one.");
}

export function exponentOfFactor(factor: number, least: number, most: number): number {
  const exponent = Math.log2(factor);
  if (Number.isInteger(exponent) && exponent >= least && exponent <= most) return exponent;
  throw new Problem(`The factor must be a power of two from 1/${2 ** -least} to ${2 ** most}.`, { field: "previous" });
}

/** Those of `questions` that the change does not answer. */
export const unanswered = (change: QueueChange, questions: Partial<Record<Question["field"], string>>): Question[] =>
  (Object.entries(questions) as [Question["field"], string][])
    .filter(([field]) => change[field] === undefined)
    .map(([field, question]) => ({ field, question }));

export const SHARED_POOL =
  "Queues share one pool. A queue's cap is a factor times the pool's free space, so it shrinks when other ports congest.";
export const INGRESS_VOQ =
  "With ingress VOQ the limit applies on each ingress chip: 20 ms on ten chips can queue 200 ms, but one chip alone gets only the limit.";
export const sharedPolicy = (policy: string): string =>
  `This changes ${policy} for every interface that uses it. If others do, give this one a copy first.`;
