const MOST_TICKS = 7;

/** Round values for a logarithmic axis: 1, 2 and 5 times the powers of ten, thinned to fit. */
export function logTicks(low: number, high: number): number[] {
  const first = Math.floor(Math.log10(low));
  const powers = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, step) => 10 ** (first + step));
  const choices = [[1, 2, 5], [1, 3], [1]].map((steps) =>
    powers.flatMap((power) => steps.map((step) => step * power)).filter((tick) => tick >= low && tick <= high),
  );
  const ticks = choices.find((choice) => choice.length <= MOST_TICKS) ?? choices[2];
  return ticks.length >= 2 ? ticks : [...new Set([low, high])];
}

/** An axis for shares that ends at 100 %, which a chart's own rounding would overshoot. */
export function axisUpToFull(low: number): { domain: [number, number]; ticks: number[] } {
  const step = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1].find((size) => 5 * size >= 1 - low) ?? 0.2;
  const steps = Math.max(1, Math.ceil((1 - low) / step));
  const ticks = Array.from({ length: steps + 1 }, (_, index) => Number((1 - (steps - index) * step).toFixed(3)));
  return { domain: [ticks[0], 1], ticks };
}
