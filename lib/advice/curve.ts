import type { CurvePoint, Outcome } from "./advice";

/** What a buffer would do, read from a curve. Past either end it is the end's figure, so check the range first. */
export function outcomeAt(curve: readonly CurvePoint[], bytes: number): Outcome {
  const next = curve.findIndex((point) => point.bytes >= bytes);
  const above = curve[next < 0 ? curve.length - 1 : next];
  const below = next > 0 ? curve[next - 1] : above;
  const span = above.bytes - below.bytes;
  const linear = span > 0 ? (bytes - below.bytes) / span : 0;
  // Delay grows in step with the buffer; utilization and loss change with its logarithm.
  const logarithmic = span > 0 ? Math.log(bytes / below.bytes) / Math.log(above.bytes / below.bytes) : 0;
  const between = (figure: keyof Outcome, share: number): number =>
    below[figure] + (above[figure] - below[figure]) * share;
  return {
    utilization: between("utilization", logarithmic),
    lossRate: between("lossRate", logarithmic),
    queueDelayMeanMs: between("queueDelayMeanMs", linear),
    queueDelayP99Ms: between("queueDelayP99Ms", linear),
  };
}
