import { sum } from "@/lib/base/statistics";
import type { Estimate } from "../summaries";
import { MAX_FAINT_SAMPLES, type Census } from "./census";
import { LONG_FLOW_BYTES, LONG_FLOW_MS } from "./long-flow";

// A flow with μ expected samples gives a Poisson number of them, and only one that gives two or more shows how long it
// lasts. Sizes and rates are close to log-normal, so μ is taken to be too, over flow time. How flow time divides among
// 2, 3, 4 … samples then tells how much of it gave one or none. Every candidate on a grid is weighed by its likelihood.

const steps = (from: number, to: number, step: number) =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, index) => from + index * step);

const COUNTS = steps(0, MAX_FAINT_SAMPLES, 1);
const SEEN_COUNTS = COUNTS.slice(2);
/** The widest are all but power laws. */
const SPREADS = [0.1, 0.25, 0.4, 0.6, 0.8, 1, 1.3, 1.6, 2, 2.5, 3.2, 4.5];
const logMeans = (spread: number) => steps(-4, 4, 0.1).map((logMean) => logMean * Math.max(1, spread / 2));
const NORMAL_POINTS = steps(-4.5, 4.5, 0.075);
/** Nine tenths of the posterior. It has a long upper tail, so the narrowest such range lies low. */
const CREDIBLE = { low: 0.02, high: 0.92 };
/** The prior on the spread is exponential with this mean: flows differ by a factor of e, unless the data says more. */
const PRIOR_SPREAD = 1;

interface Candidate {
  spread: number;
  /** Of each count, given that it is a seen one. */
  logChances: number[];
  /** Long flow time for each unit seen, in all and in flows with one sample. */
  factor: number;
  singleFactor: number;
}

function candidate(logMean: number, spread: number, minLongSamples: number): Candidate {
  const all = COUNTS.map(() => 0);
  const long = COUNTS.map(() => 0);
  for (const z of NORMAL_POINTS) {
    const mean = Math.exp(logMean + spread * z);
    let chance = Math.exp(-mean - (z * z) / 2);
    for (let count = 0; count <= MAX_FAINT_SAMPLES && chance > 0; count++) {
      all[count] += chance;
      if (mean >= minLongSamples) long[count] += chance;
      chance *= mean / (count + 1);
    }
  }
  const seen = sum(all.slice(2));
  return {
    spread,
    logChances: all.map((chance) => Math.log(chance / seen)),
    factor: sum(long) / seen,
    singleFactor: long[1] / seen,
  };
}

/** By the long-flow threshold in half octaves, which leaves a few dozen grids at most. */
const grids = new Map<number, Candidate[]>();

function grid(minLongSamples: number): Candidate[] {
  const halfOctaves = Math.round(2 * Math.log2(minLongSamples));
  let candidates = grids.get(halfOctaves);
  if (!candidates) {
    candidates = SPREADS.flatMap((spread) =>
      logMeans(spread).map((mean) => candidate(mean, spread, 2 ** (halfOctaves / 2))),
    );
    candidates.sort((a, b) => a.factor - b.factor);
    grids.set(halfOctaves, candidates);
  }
  return candidates;
}

const NEGLIGIBLE_SCORE = 15;
const scores = new Float64Array(SPREADS.length * logMeans(1).length);

export interface Unseen {
  /** What the faint flows' time is multiplied by to give that of all long flows like them. */
  timeFactor: Estimate;
  /** The same for their bytes. */
  byteFactor: number;
  /** Lone samples that the fit leaves unexplained and that long flows could hide in, over the faint flows' bytes. */
  hiddenByteFactor: number;
  /** The deviation of log μ. */
  spread: number;
  /** The mean duration of flows with two samples. */
  pairMs: number;
  /** The mean time between a faint flow's samples. */
  gapMs: number;
}

export function inferUnseen(census: Census): Unseen {
  const seenMs = sum(SEEN_COUNTS.map((count) => census.durationsMs(count)));
  const seenSamples = sum(SEEN_COUNTS.map((count) => count * census.flows(count)));
  if (!(seenMs > 1e-3))
    return {
      timeFactor: { estimate: 1, low: 1, high: 1 },
      byteFactor: 1,
      hiddenByteFactor: 0,
      spread: 0,
      pairMs: Infinity,
      gapMs: 0,
    };

  const fewest = SEEN_COUNTS.find((count) => census.flows(count) > 0) ?? 2;
  const pairMs = census.durationsMs(fewest) / census.flows(fewest);
  // Kish's effective sample size, as flows count by their durations.
  const observations = seenMs ** 2 / census.faintSquares;
  const observed = COUNTS.map((count) => (observations * census.durationsMs(count)) / seenMs);
  // Long flows with one sample are among the lone samples, and last no longer than those with two.
  const maxSingleFactor = (1.5 * (census.flows(1) + 3) * pairMs) / seenMs;

  // To be long, a flow must be big enough and also last long enough at the rate of those seen.
  const minLongSamples = seenSamples * Math.max(LONG_FLOW_BYTES / census.faintBytes, LONG_FLOW_MS / seenMs);
  const candidates = grid(minLongSamples);
  let best = -Infinity;
  for (let index = 0; index < candidates.length; index++) {
    const { spread, logChances, singleFactor } = candidates[index];
    let score = singleFactor > maxSingleFactor ? -Infinity : -spread / PRIOR_SPREAD;
    for (let count = 2; count <= MAX_FAINT_SAMPLES; count++) score += observed[count] * logChances[count];
    scores[index] = score;
    best = Math.max(best, score);
  }
  let [total, meanSpread] = [0, 0];
  for (let index = 0; index < candidates.length; index++) {
    const weight = scores[index] > best - NEGLIGIBLE_SCORE ? Math.exp(scores[index] - best) : 0;
    meanSpread += weight * candidates[index].spread;
    // From here on, the running total of the posterior.
    scores[index] = total += weight;
  }
  const at = (share: number) => {
    let index = 0;
    while (scores[index] < share * total) index++;
    return candidates[index];
  };

  const { factor, singleFactor } = at(0.5);
  const singles = Math.min(census.flows(1), (singleFactor * seenMs) / pairMs);
  return {
    timeFactor: { estimate: factor, low: at(CREDIBLE.low).factor, high: at(CREDIBLE.high).factor },
    byteFactor: Math.min(1, factor) + singles / seenSamples,
    hiddenByteFactor: (Math.exp(-minLongSamples) * (census.flows(1) - singles)) / seenSamples,
    spread: meanSpread / total,
    pairMs,
    gapMs: seenMs / seenSamples,
  };
}
