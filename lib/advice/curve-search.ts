import { clamp } from "@/lib/base/statistics";
import { bdpBytes } from "@/lib/rules/terms";
import type { Runner } from "@/lib/sim/sweep/runner";
import type { CurvePoint } from "./advice";
import { EquivalentLink, type RunPlan } from "./equivalent";
import { allowedLossRate, needsByCurve, type Standard } from "./judge";
import { largestNeed, largestUsefulBytes } from "./needs";
import { MIN_BUFFER_PACKETS, type Objectives } from "./objectives";
import { needsByRules } from "./rule-needs";
import { isSaturated, type Traffic } from "./traffic";

/** Neighbouring sizes closer than this differ by less than two seeds do, so the curve is interpolated between them. */
const RESOLUTION = 1.3;

/** One situation's curve, simulated only at the sizes that decide something. */
export class CurveSearch {
  private readonly link: EquivalentLink;
  private readonly points = new Map<number, Promise<CurvePoint>>();
  private lossAtBdp = 0;

  constructor(
    readonly traffic: Traffic,
    private readonly objectives: Objectives,
    private readonly plan: RunPlan,
    private readonly run: Runner,
  ) {
    this.link = new EquivalentLink(traffic);
  }

  get scale(): number {
    return this.link.scale;
  }

  get standard(): Standard {
    return { saturated: isSaturated(this.traffic), allowedLossRate: allowedLossRate(this.objectives, this.lossAtBdp) };
  }

  async curve(): Promise<CurvePoint[]> {
    return (await Promise.all(this.points.values())).sort((first, second) => first.bytes - second.bytes);
  }

  /** Simulates the size that the equivalent link can hold next above `bytes`, or next below. */
  add(bytes: number, round: (packets: number) => number = Math.ceil): Promise<CurvePoint> {
    const packets = Math.max(MIN_BUFFER_PACKETS, round(bytes / this.link.stepBytes));
    const held = packets * this.link.stepBytes;
    const point =
      this.points.get(packets) ??
      this.link.measure(held, this.plan, this.run).then((outcome) => ({ bytes: held, ...outcome }));
    this.points.set(packets, point);
    return point;
  }

  /** The smallest size that meets the objectives, or Infinity. It looks no lower than `floorBytes`. */
  async smallest(floorBytes = 0): Promise<number> {
    const top = largestUsefulBytes(this.traffic);
    const start = Math.min(top, floorBytes || largestNeed(needsByRules(this.traffic, this.objectives)));
    const [atBdp] = await Promise.all([this.add(bdpBytes(this.traffic), Math.round), this.add(start, Math.floor)]);
    this.lossAtBdp = atBdp.lossRate;
    for (;;) {
      const curve = await this.curve();
      const need = largestNeed(needsByCurve(curve, this.standard, this.objectives));
      const next = this.nextSize(curve, need, { floorBytes, top });
      if (next === null) return need;
      await this.add(next, Math.round);
      if (this.points.size === curve.length) return need;
    }
  }

  private nextSize(curve: CurvePoint[], need: number, { floorBytes, top }: Record<string, number>): number | null {
    const [least, most] = [curve[0].bytes, curve[curve.length - 1].bytes];
    if (need === Infinity) return most * RESOLUTION < top ? clamp(2 * most, 0, top) : null;
    if (need <= floorBytes) return null;
    if (need <= least) return least / 2;
    const above = curve.findIndex((point) => point.bytes >= need * (1 - 1e-9));
    const [low, high] = [curve[above - 1].bytes, curve[above].bytes];
    return high > low * RESOLUTION ? Math.sqrt(low * high) : null;
  }
}
