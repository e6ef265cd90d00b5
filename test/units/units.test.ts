import { expect, test } from "vitest";
import { formatBytes, formatPercent, formatRate } from "@/lib/units/format";
import {
  parseBuffer,
  parseBytes,
  parseCount,
  parseRateBps,
  parseShare,
  parseTimeMs,
  parseTimeRange,
} from "@/lib/units/parse";

test.each([
  [
    parseRateBps,
    {
      "10G": 1e10,
      "2.5Gb/s": 2.5e9,
      "155 Mbps": 155e6,
      "100GE": 1e11,
      "2,5 Gbit/s": 2.5e9,
      "1,000 kbps": 1e6,
      "1e9": 1e9,
      "4.1g": 4.1e9,
    },
  ],
  [parseTimeMs, { "0.25s": 250, "100 ms": 100, ".5 S": 500, "500µs": 0.5, "15 min": 900_000, "0": 0 }],
  [parseBytes, { "1500": 1500, "150 kB": 150_000, "2MiB": 2_097_152, "10 Mbit": 1_250_000, "8Mb": 1e6 }],
  [parseCount, { "50,000": 50_000, "50 000": 50_000, "50k": 50_000, "0": 0 }],
  [parseShare, { "0.2": 0.2, "20 %": 0.2 }],
  [
    parseTimeRange,
    {
      "80ms": { minMs: 80, maxMs: 80 },
      "40-120ms": { minMs: 40, maxMs: 120 },
      "40 ms to 0.2 s": { minMs: 40, maxMs: 200 },
    },
  ],
  [
    parseBuffer,
    {
      "67p": { amount: 67, unit: "packets" },
      "1.5MB": { amount: 1.5e6, unit: "bytes" },
      "0.01s": { amount: 10, unit: "ms" },
    },
  ],
])("%o reads what people type", (parse, cases) => {
  for (const [text, value] of Object.entries(cases)) expect([text, parse(text)]).toEqual([text, value]);
});

test.each([
  [parseRateBps, ["", "fast", "-1G", "0", "10 ms", "10GB/s", "1e999", "1.2.3G", "NaN"]],
  [parseTimeRange, ["0ms", "-5ms", "120-40ms", "1-2-3ms", "10G"]],
  [parseBuffer, ["67", "1.5p", "10M", "-3p"]],
  [parseCount, ["1.5", "-1", "many"]],
  [parseShare, ["20", "120%"]],
])("%o refuses nonsense and what is ambiguous, and quotes it", (parse, texts) => {
  for (const text of texts) expect(() => parse(text), text).toThrow(`"${text}"`);
});

test("figures round into the next unit, and a nearly full link is not shown as full", () => {
  expect([formatRate(999.7e6), formatBytes(1_397_542), formatPercent(0.99988)]).toEqual([
    "1 Gb/s",
    "1.4 MB",
    "99.988 %",
  ]);
});
