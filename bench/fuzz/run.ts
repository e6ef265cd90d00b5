import { readdirSync } from "node:fs";
import { isProblem, messageOf } from "@/lib/base/errors";
import { Random } from "@/lib/base/random";
import { mutate } from "./mutate";

/** To fuzz a parser, export `targets: FuzzTarget[]` from a file in ./targets. */
export interface FuzzTarget {
  name: string;
  /** Inputs that it accepts. */
  samples: (Uint8Array | string)[];
  /** May refuse the input with a Problem. Anything else that it throws is a fault, so it may also check its result. */
  parse(input: Buffer): unknown;
}

export async function loadTargets(): Promise<FuzzTarget[]> {
  const names = readdirSync(new URL("targets", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));
  const modules = await Promise.all(
    names.map((name) => import(`./targets/${name}.ts`) as Promise<{ targets: FuzzTarget[] }>),
  );
  return modules.flatMap(({ targets }) => targets);
}

/** Throws at the first fault, with the input that caused it. */
export function fuzz({ name, samples, parse }: FuzzTarget, rounds: number, seed: number) {
  const random = new Random(seed);
  const originals = samples.map((sample) => Buffer.from(sample));
  for (const original of originals) parse(original);
  let [accepted, slowestMs] = [0, 0];
  for (let round = 0; round < rounds; round++) {
    const input = mutate(originals, random);
    const before = process.cpuUsage();
    try {
      parse(input);
      accepted++;
    } catch (cause) {
      const where = `${name}, seed ${seed}, round ${round}`;
      if (!isProblem(cause))
        throw new Error(`${where}: ${messageOf(cause)}. Input in base64: ${input.toString("base64")}`, { cause });
    }
    slowestMs = Math.max(slowestMs, process.cpuUsage(before).user / 1000);
  }
  return { accepted, slowestMs };
}
