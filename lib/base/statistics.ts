export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** NaN when there are no values. */
export const mean = (values: readonly number[]): number => sum(values) / values.length;

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** Interpolates between ranks. `share` is 0 to 1. NaN when there are no values. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const rank = share * (sorted.length - 1);
  const below = sorted[Math.floor(rank)];
  return below + (sorted[Math.ceil(rank)] - below) * (rank - Math.floor(rank));
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

export function standardDeviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

const STUDENT_T_975 = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

/** Student's t for a two-sided 95 % interval. Past the table, the Cornish–Fisher series is within 0.2 %. */
function studentT95(degreesOfFreedom: number): number {
  const whole = Math.max(1, Math.floor(degreesOfFreedom));
  return STUDENT_T_975[whole - 1] ?? 1.96 + 2.372 / whole + 2.823 / whole ** 2;
}

/** Half the width of the mean's 95 % confidence interval; null for fewer than two values. */
export const meanMargin95 = (values: readonly number[]): number | null =>
  values.length < 2 ? null : (studentT95(values.length - 1) * standardDeviation(values)) / Math.sqrt(values.length);
