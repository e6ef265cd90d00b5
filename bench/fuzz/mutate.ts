import type { Random } from "@/lib/base/random";

/** Lengths and counts go wrong at these. */
const EDGES = [0, 1, 2, 3, 4, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff];
const TOKENS = [
  '"',
  ",",
  ";",
  "\n",
  "\t",
  "{",
  "}",
  "[",
  "\\",
  "-",
  ".",
  ":",
  " ",
  "0",
  "1e999",
  "9".repeat(30),
  "__proto__",
  "\ufeff",
];

function mutateOnce(bytes: Buffer, other: Uint8Array, random: Random): Buffer {
  const at = random.below(bytes.length);
  const length = 1 + random.below(random.uniform() < 0.8 ? 8 : 200);
  const splice = (removed: number, ...inserted: Uint8Array[]) =>
    Buffer.concat([bytes.subarray(0, at), ...inserted, bytes.subarray(at + removed)]);
  switch (random.below(10)) {
    case 0:
      return bytes.subarray(0, at);
    case 1:
      return splice(length);
    case 2:
      return splice(0, ...Array<Buffer>(1 + random.below(40)).fill(bytes.subarray(at, at + length)));
    case 3:
      return splice(length, other.subarray(random.below(other.length)).subarray(0, length));
    case 4:
      return splice(random.below(2), Buffer.from(TOKENS[random.below(TOKENS.length)]));
    case 5:
    case 6: {
      const edge = Buffer.alloc(4);
      edge.writeUInt32BE(EDGES[random.below(EDGES.length)]);
      const field = edge.subarray([0, 2, 3][random.below(3)]);
      return splice(field.length, random.uniform() < 0.8 ? field : field.reverse());
    }
    default:
      return splice(1, Buffer.of((bytes[at] ?? 0) ^ (1 << random.below(8))));
  }
}

/** One of the samples, damaged in one to four places. */
export function mutate(samples: Uint8Array[], random: Random): Buffer {
  const pick = () => samples[random.below(samples.length)];
  let bytes: Buffer = Buffer.from(pick());
  for (let left = 1 + random.below(4); left > 0; left--) bytes = mutateOnce(bytes, pick(), random);
  return bytes;
}
