import * as z from "zod";

/** The limit that is configured now, as the router states it. `factor` is a shared pool's dynamic threshold, alpha. */
export const statedLimitSchema = z.strictObject({
  amount: z.number().positive().max(1e12),
  unit: z.enum(["bytes", "packets", "ms", "percent", "factor"]),
});
export type StatedLimit = z.infer<typeof statedLimitSchema>;

/** What only the router's configuration can say about a queue. */
export const queueSetupSchema = z.strictObject({
  previous: statedLimitSchema.optional().describe("The limit before any change. The rollback restates it."),
  policy: z.string().max(64).optional().describe("The egress policy, scheduler, profile or queue type in use."),
  queue: z.string().max(64).optional().describe("The class or queue that carries the traffic, if not the default one."),
  classRateBps: z.number().min(1e3).max(1e14).optional().describe("That class's guaranteed rate."),
  poolBytes: z.number().min(1e3).max(1e12).optional().describe("The size of the buffer pool that the queue draws on."),
});
export type QueueSetup = z.infer<typeof queueSetupSchema>;

export interface QueueChange extends QueueSetup {
  interfaceName: string;
  /** Of one queue: for a bundle, one member's. */
  rateBps: number;
  members: number;
  /** The mean, for limits counted in packets. */
  packetBytes: number;
  targetBytes: number;
}

export const commandSchema = z.object({
  text: z.string(),
  confirmed: z.boolean().describe("False where no vendor source confirms the syntax."),
});
export type Command = z.infer<typeof commandSchema>;

export const questionSchema = z.object({ field: queueSetupSchema.keyof(), question: z.string() });
export type Question = z.infer<typeof questionSchema>;

export interface Script {
  set: Command[];
  rollback: Command[];
  /** What the limit comes to in the platform's unit, after rounding up. */
  appliedBytes: number;
  /** How the router states the limit afterwards, unless as `appliedBytes`. */
  after?: QueueSetup;
  notes: string[];
}

export interface ExportTarget {
  collectorAddress: string;
  port: number;
  samplingRate: number;
  /** Interface names, ready for a command line. */
  interfaces: string[];
  /** Whose address the export comes from. */
  sourceInterface: string;
  sourceAddress: string;
}

export interface Vendor {
  name: string;
  /** Starts a line that the router ignores. */
  commentMark: string;
  /** Shows the queue's limit: before a change to find it, and after to verify it. */
  show(change: QueueChange): Command[];
  /** Or what it must be told first. */
  script(change: QueueChange & { previous: StatedLimit }): Script | Question[];
  /** Where the port's limit is not its buffer. */
  caveats: string[];
  flowExport(target: ExportTarget): { format: string; commands: Command[]; notes: string[] };
}

export const confirmed = (...lines: string[]): Command[] => lines.map((text) => ({ text, confirmed: true }));

export const unconfirmed = (...lines: string[]): Command[] => lines.map((text) => ({ text, confirmed: false }));
