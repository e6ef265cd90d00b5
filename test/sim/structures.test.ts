import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "@/lib/base/random";
import { quantile } from "@/lib/base/statistics";
import { EventQueue } from "@/lib/sim/engine/events";
import { Histogram } from "@/lib/sim/results/histogram";
import { Gaps } from "@/lib/sim/tcp/gaps";
import { LostPackets } from "@/lib/sim/tcp/lost-packets";

const ascending = (a: number, b: number) => a - b;

test.each([1, 1e5, 1e8])("events come in order of time, then of arrival, when %d a second are expected", (rate) => {
  const [queue, random] = [new EventQueue(rate), new Random(rate)];
  const times: number[] = [];
  const add = () => {
    // From ties to several turns of the wheel.
    times.push(queue.now + (random.below(5) === 0 ? 0 : 10 ** random.between(-3, 6)));
    queue.schedule(times.length - 1, times.at(-1)!);
  };
  for (let count = 0; count < 3000; count++) add();
  const order = Array.from({ length: 9000 }, (_, taken) => {
    const event = queue.next();
    if (taken < 6000) add();
    return event;
  });
  expect(order).toEqual([...times.keys()].sort((a, b) => times[a] - times[b]));
});

const sequences = fc.uniqueArray(fc.nat(60));

test("a receiver's gaps are those added and not filled, lowest first", () => {
  const agrees = (added: number[], arrivals: number[]) => {
    const [gaps, lacking] = [new Gaps(), new Set(added.sort(ascending))];
    for (const sequence of added) gaps.add(sequence);
    for (const sequence of arrivals) {
      expect(gaps.fill(sequence)).toBe(lacking.delete(sequence));
      if (sequence % 3 !== 0) continue;
      const [lowest = -1] = lacking;
      expect(gaps.takeLowest(-1)).toBe(lowest);
      lacking.delete(lowest);
    }
  };
  fc.assert(fc.property(sequences, fc.array(fc.nat(60), { size: "medium" }), agrees), { seed: 1 });
});

test("lost packets are resent lowest first, but for those cancelled", () => {
  const agrees = (lost: number[]) => {
    const heap = new LostPackets();
    let size = 0;
    for (const sequence of lost) heap.add(sequence, size++);
    for (const sequence of lost) if (sequence % 3 === 0) heap.removeAt(heap.find(sequence, size), size--);
    for (const sequence of lost.filter((kept) => kept % 3 !== 0).sort(ascending)) {
      expect(heap.lowest()).toBe(sequence);
      heap.removeAt(0, size--);
    }
  };
  fc.assert(fc.property(sequences, agrees), { seed: 1 });
});

test("percentiles are within 0.3 % of the sorted values'", () => {
  const [histogram, random] = [new Histogram(), new Random(1)];
  const values = Array.from({ length: 50_000 }, () => random.exponential(30_000));
  for (const value of values) histogram.add(value);
  for (const share of [0.05, 0.5, 0.99]) {
    expect(Math.abs((1000 * histogram.percentileMs(share)) / quantile(values, share) - 1)).toBeLessThan(0.003);
  }
});
