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
