import { clamp } from "@/lib/base/statistics";
import { bdpBytes, DESYNCHRONISED_FLOWS } from "@/lib/rules/terms";
import { utilizationBound } from "@/lib/rules/utilization-bound";
import type { LinkSpec, ScenarioInput } from "@/lib/sim/scenario";
import type { Runner } from "@/lib/sim/sweep/runner";
import type { Outcome } from "./advice";
import { scenarioOf } from "./scenario";
import { bdpPackets, hasBbr, isSaturated, type Traffic } from "./traffic";

/** With a BDP of this many packets, a run's budget still covers some hundreds of round trips. */
const MAX_BDP_PACKETS = 1000;
const MAX_FLOWS = 1000;
/** A window this large already gives less loss than any preset asks for. */
const MAX_WINDOW_PACKETS = 150;
const FEWEST_FLOWS = 12;
/** Ha et al. 2008: CUBIC's loss falls with its window to this power. Reno's falls faster. */
const LOSS_EXPONENT = 4 / 3;
const SLOWEST_RATE_BPS = 1e5;
const RUN_S = { least: 0.1, most: 240 };
const MAX_WARMUP_S = 30;
/** A run cannot resolve less. */
const LOSS_DECIMALS = 7;
/** Large windows meet few losses, and replaced flows start only now and then, so their runs are longer by these factors. */
const LONGER_RUN = { perWindowPacket: 1 / 15, replaced: 2, most: 4 };
const LARGE_WINDOW_DERATING = 2;

export interface RunPlan {
  seed: number;
  /** The work that one run may take. */
  packets: number;
  /** Made for the equivalent link, from its buffer and BDP in packets. */
  queue?: (bufferPackets: number, bdpPackets: number) => LinkSpec["queue"];
}

/**
 * A link small enough to simulate in a fraction of a second, which stands for a real one.
 *
 * On a saturated link the buffer keeps its share of the BDP, and flows keep their windows where enough of them remain.
 * On any other, the queue holds bursts whose size does not depend on the rate, so the buffer keeps its packets.
 */
export class EquivalentLink {
  readonly scale: number;
  private readonly model: Traffic;
  private readonly bufferScale: number;

  constructor(private readonly real: Traffic) {
    const { rateBps, longFlows } = real;
    const window = longFlows > 0 ? bdpPackets(real) / longFlows : 0;
    const wanted = Math.max(bdpPackets(real) / MAX_BDP_PACKETS, longFlows / MAX_FLOWS, window / MAX_WINDOW_PACKETS);
    this.scale = Math.max(1, Math.min(wanted, rateBps / SLOWEST_RATE_BPS));
    const flows = Math.round(Math.max(longFlows / this.scale, Math.min(longFlows, FEWEST_FLOWS)));
    this.model = { ...real, rateBps: rateBps / this.scale, longFlows: flows };
    this.bufferScale = isSaturated(real) ? this.scale : 1;
  }

  /** The real bytes that one packet of this link's buffer stands for. */
  get stepBytes(): number {
    return this.bufferScale * this.real.packetBytes;
  }

  async measure(bufferBytes: number, plan: RunPlan, run: Runner): Promise<Outcome> {
    const derating = this.largeWindowDerating();
    const [result, derated] = await Promise.all([
      run(this.scenario(bufferBytes, plan)),
      derating > 1 ? run(this.scenario(bufferBytes / derating, plan)) : undefined,
    ]);
    const delayScale = this.scale / this.bufferScale;
    return {
      utilization: Math.max((derated ?? result).utilization, this.utilizationOfMany(bufferBytes)),
      lossRate: Number((result.lossRate * this.lossScale()).toFixed(LOSS_DECIMALS)),
      queueDelayMeanMs: result.queueDelayMeanMs / delayScale,
      queueDelayP99Ms: result.queueDelayP99Ms / delayScale,
    };
  }

  private scenario(bufferBytes: number, { seed, packets, queue }: RunPlan): ScenarioInput {
    const { model } = this;
    const modelBytes = bufferBytes / this.bufferScale;
    const scenario = scenarioOf(model, modelBytes);
    const runS = clamp((packets * this.runFactor() * 8 * model.packetBytes) / model.rateBps, RUN_S.least, RUN_S.most);
    const warmupS = Math.min(runS / 3, MAX_WARMUP_S);
    const link = { ...scenario.links[0], queue: queue?.(modelBytes / model.packetBytes, bdpPackets(model)) };
    return { ...scenario, links: [link], warmupS, durationS: runS - warmupS, seed };
  }

  private runFactor(): number {
    const { model } = this;
    if (!isSaturated(model)) return 1;
    const forWindows = (LONGER_RUN.perWindowPacket * bdpPackets(model)) / model.longFlows;
    return clamp(forWindows, model.lifetimeS === null ? 1 : LONGER_RUN.replaced, LONGER_RUN.most);
  }

  /** The model's windows over the real ones: 1 unless they had to shrink. */
  private windowShare(): number {
    return isSaturated(this.real) ? Math.min(1, this.real.longFlows / (this.model.longFlows * this.scale)) : 1;
  }

  /**
   * At full scale, a few flows with very large windows filled a link about as well as the model does with half the
   * buffer, so utilization is read there. Flows that the model lacks make up for it, as √n.
   */
  private largeWindowDerating(): number {
    if (this.windowShare() > 1 / Math.SQRT2) return 1;
    return Math.max(1, LARGE_WINDOW_DERATING * Math.sqrt(this.model.longFlows / this.real.longFlows));
  }

  /** Where the model's windows had to shrink, it loses more than the real link. */
  private lossScale(): number {
    // BBR does not slow down on a loss, so its loss does not follow its window.
    // Nor does what a new flow loses at the end of its slow start.
    return hasBbr(this.real) || this.real.lifetimeS !== null ? 1 : this.windowShare() ** LOSS_EXPONENT;
  }

  /** The model has too few flows to show how hundreds smooth each other, so Eq. 3 at half the buffer speaks for them. */
  private utilizationOfMany(bufferBytes: number): number {
    const { real, model } = this;
    // Eq. 3 is for sawtooths. A new flow's burst makes many flows back off at once.
    if (real.lifetimeS !== null) return 0;
    if (!isSaturated(real) || real.longFlows < DESYNCHRONISED_FLOWS || model.longFlows >= DESYNCHRONISED_FLOWS)
      return 0;
    return utilizationBound(bufferBytes / 2, bdpBytes(real), real.longFlows);
  }
}
