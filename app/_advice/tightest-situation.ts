import type { Advice, CheckedSituation } from "@/lib/advice/advice";

/** The one that comes closest to the objective that set the size. In the others, a smaller buffer would seem enough. */
export function tightestSituation({
  situations,
  setBy,
}: Pick<Advice, "situations" | "setBy">): CheckedSituation | undefined {
  function strain({ atSize, allowedLossRate, saturated }: CheckedSituation): number {
    if (setBy === "loss") return atSize.lossRate && atSize.lossRate / allowedLossRate;
    return saturated ? 1 - atSize.utilization : atSize.utilization - 1;
  }
  return situations.toSorted((one, other) => strain(other) - strain(one)).at(0);
}
