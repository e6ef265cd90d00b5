/** Sums the all-positive series for erf, which loses no precision near 1. */
function erf(x: number): number {
  if (x > 6) return 1;
  let total = 0;
  for (let term = x, odd = 3; term > total * Number.EPSILON; odd += 2) {
    total += term;
    term *= (2 * x * x) / odd;
  }
  return Math.min(1, (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * total);
}

/** Appenzeller et al. 2004, Eq. 3: the least utilization of a link shared by desynchronised long flows. */
export const utilizationBound = (bufferBytes: number, bdpBytes: number, flows: number): number =>
  erf(((3 * Math.sqrt(3)) / (2 * Math.SQRT2)) * (bufferBytes / ((bdpBytes + bufferBytes) / Math.sqrt(flows))));
