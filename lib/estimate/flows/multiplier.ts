/** nfdump's text rounds a count from here on, to "1.2 M". */
const ROUNDED_FROM = 1e6;

const greatestCommonDivisor = (a: number, b: number): number => (b >= 1 ? greatestCommonDivisor(b, a % b) : a);

/** The most by which packet counts can all have been multiplied, after one more. It starts at 0. */
export const commonMultiplier = (soFar: number, packets: number): number =>
  soFar > 0 && packets >= ROUNDED_FROM ? soFar : greatestCommonDivisor(packets, soFar);
