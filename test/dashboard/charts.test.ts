import { expect, test } from "vitest";
import { axisUpToFull, evenTicks, linearAxis, logAxis, scaleOf, thinned } from "@/app/_chart/axes";
import { linePath, runsOf, shadePath } from "@/app/_chart/series";

const to = { x: scaleOf(linearAxis(0, 4, String), 0, 40), y: scaleOf(linearAxis(0, 100, String), 200, 0) };
const runs = runsOf([50, 100, null, 25].map((y, x) => ({ x, y })));

test("an axis runs between round figures on either side of the data", () => {
  expect(evenTicks(0, 87e9)).toEqual([0, 25e9, 50e9, 75e9, 100e9]);
  expect(evenTicks(0, 0.0029)).toEqual([0, 0.001, 0.002, 0.003]);
  expect(evenTicks(63, 97)).toEqual([60, 70, 80, 90, 100]);
  expect(evenTicks(0, 0)).toEqual([0, 1]);
  expect(evenTicks(8, 8)).toEqual([0, 2, 4, 6, 8]);
  expect(axisUpToFull(0.975, String).ticks).toEqual([0.97, 0.98, 0.99, 1]);
});

test("a logarithmic axis gives each power of ten the same room", () => {
  expect([1e3, 1e4, 1e5, 1e6].map(scaleOf(logAxis(1e3, 1e6, String), 0, 300))).toEqual([0, 100, 200, 300]);
});

test("a line breaks at a gap", () => {
  expect(linePath(runs, to)).toBe("M0 100L10 0M30 150");
});

test("a shade breaks at a gap, and shows a peak that stands alone", () => {
  expect(shadePath(runs, to)).toBe("M0 100L10 0L10 200L0 200z" + "M28.5 150L31.5 150L31.5 200L28.5 200z");
});

test("crowded ticks are thinned evenly", () => {
  expect(thinned([0, 1, 2, 3, 4], to.x, 15)).toEqual([0, 2, 4]);
});
