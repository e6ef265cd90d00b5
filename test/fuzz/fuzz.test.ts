import { expect, test } from "vitest";
import { fuzz, loadTargets } from "@/bench/fuzz/run";

test.each(await loadTargets())("$name: damaged input is read or refused, and never crashes it", (target) => {
  expect(fuzz(target, 1000, 1).accepted).toBeGreaterThan(0);
});

test("a parser that reads past its input is caught", () => {
  const careless = {
    name: "careless",
    samples: [Buffer.of(1, 0, 0)],
    parse: (input: Buffer) => input.readUInt8(input[0]),
  };
  expect(() => fuzz(careless, 1000, 1)).toThrow(/careless, seed 1, round \d+/);
});
