/** Statistics of a figure that some items lack, each item counting by its weight. Null if none has the figure. */

type Figure<Item> = (item: Item) => number | null | undefined;

function known<Item>(items: readonly Item[], figure: Figure<Item>, weight: (item: Item) => number) {
  const points: { value: number; weight: number }[] = [];
  for (const item of items) {
    const value = figure(item);
    if (typeof value === "number" && weight(item) > 0) points.push({ value, weight: weight(item) });
  }
  return points;
}

export function weightedMean<Item>(
  items: readonly Item[],
  figure: Figure<Item>,
  weight: (item: Item) => number,
): number | null {
  let total = 0;
  let weights = 0;
  for (const point of known(items, figure, weight)) {
    total += point.value * point.weight;
    weights += point.weight;
  }
  return weights > 0 ? total / weights : null;
}

/** The lowest value with at least `share` of the weight at or below it. */
export function weightedQuantile<Item>(
  items: readonly Item[],
  figure: Figure<Item>,
  weight: (item: Item) => number,
  share: number,
): number | null {
  const points = known(items, figure, weight).sort((a, b) => a.value - b.value);
  let remaining = share * points.reduce((total, point) => total + point.weight, 0);
  return (points.find((point) => (remaining -= point.weight) <= 0) ?? points.at(-1))?.value ?? null;
}

export function highest<Item>(items: readonly Item[], figure: Figure<Item>): number | null {
  return known(items, figure, () => 1).reduce<number | null>((top, { value }) => Math.max(top ?? value, value), null);
}

/** The mean of the middle half: as deaf to outliers as the median, and steadier over a few noisy values. */
export function weightedMidmean<Item>(
  items: readonly Item[],
  figure: Figure<Item>,
  weight: (item: Item) => number,
): number | null {
  const points = known(items, figure, weight).sort((a, b) => a.value - b.value);
  const total = points.reduce((sum, point) => sum + point.weight, 0);
  let below = 0;
  const middle = points.map(({ value, weight: own }) => {
    const from = Math.max(below, total / 4);
    below += own;
    return { value, weight: Math.min(below, (3 * total) / 4) - from };
  });
  return weightedMean(
    middle,
    (point) => point.value,
    (point) => point.weight,
  );
}
