import * as z from "zod";
import { isProblem } from "@/lib/base/errors";
import type { Platform } from "@/lib/telemetry/platform";
import { formatBytes } from "@/lib/units/format";
import { commandText, VENDORS } from "./all";
import { questionSchema, type Question, type QueueChange, type QueueSetup } from "./vendor";

export const queueCommandsSchema = z.object({
  set: z.string().nullable().describe("Null until the questions are answered, or if refused."),
  verify: z.string().nullable(),
  rollback: z.string().nullable(),
  appliedBytes: z.number().nullable().describe("What the limit comes to in the platform's unit, rounded up."),
  confirmed: z.boolean().describe("False if any line's syntax is confirmed by no vendor source."),
  questions: z.array(questionSchema),
  refusal: z.string().nullable().describe("Why no safe command exists."),
  notes: z.array(z.string()),
});
export type QueueCommands = z.infer<typeof queueCommandsSchema>;

const NOTHING = {
  set: null,
  verify: null,
  rollback: null,
  appliedBytes: null,
  confirmed: true,
  questions: [],
  refusal: null,
};
const PREVIOUS: Question = {
  field: "previous",
  question: "What is the queue's limit now? Read it with the verify command: the rollback must restate it.",
};
/** Rounding up by more than this is worth a note. */
const COARSE = 1.1;

/** The commands, and the queue's set-up once they have run. */
function write(platform: Platform, change: QueueChange): [QueueCommands, QueueSetup] {
  const vendor = VENDORS[platform];
  const show = vendor.show(change);
  const bundle = `This is a bundle of ${change.members}. Each member has its own queue, and the size is for one.`;
  const shown = {
    ...NOTHING,
    verify: commandText(platform, show),
    confirmed: show.every(({ confirmed }) => confirmed),
    notes: [...(change.members > 1 ? [bundle] : []), ...vendor.caveats],
  };
  const script = change.previous ? vendor.script({ ...change, previous: change.previous }) : [PREVIOUS];
  if (Array.isArray(script)) return [{ ...shown, questions: script }, {}];

  const rounded = `The nearest limit that this platform can take is ${formatBytes(script.appliedBytes)}.`;
  const commands = {
    ...shown,
    set: commandText(platform, script.set),
    rollback: commandText(platform, script.rollback),
    appliedBytes: script.appliedBytes,
    confirmed: [...show, ...script.set, ...script.rollback].every(({ confirmed }) => confirmed),
    notes: [...(script.appliedBytes > COARSE * change.targetBytes ? [rounded] : []), ...script.notes, ...shown.notes],
  };
  return [commands, script.after ?? { previous: { amount: script.appliedBytes, unit: "bytes" } }];
}

/**
 * Commands for a person to take one queue's limit through these sizes. Each step's rollback restates the limit before
 * it, and there is never a `set` without one.
 */
export function queueCommands(
  platform: Platform,
  queue: Omit<QueueChange, "targetBytes">,
  stepBytes: readonly number[],
): QueueCommands[] {
  let setup: QueueSetup = {};
  let refusal: string | null = null;
  return stepBytes.map((targetBytes) => {
    try {
      if (refusal === null) {
        const [commands, after] = write(platform, { ...queue, ...setup, targetBytes });
        setup = after;
        return commands;
      }
    } catch (error) {
      if (!isProblem(error)) throw error;
      refusal = error.message;
    }
    return { ...NOTHING, refusal, notes: [] };
  });
}
