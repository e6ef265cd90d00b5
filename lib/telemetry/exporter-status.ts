import * as z from "zod";

/** Export stage by stage, counted since the collector started. */
export const stageCountsSchema = z.object({
  datagrams: z.number().describe("Received, including those that were shed."),
  shedDatagrams: z.number().describe("Left undecoded because the collector was over its rated load."),
  missedDatagrams: z.number().describe("Skipped by sequence numbers: lost on the way, dropped by the kernel, or shed."),
  errors: z.number().describe("Datagrams or parts of them that could not be decoded."),
  records: z.number().describe("Flow records and packet samples decoded. A two-way record counts twice."),
  matched: z.number().describe("Records whose output interface is a known link."),
  estimated: z.number().describe("Records on a monitored link."),
  counterSamples: z.number(),
});
export type StageCounts = z.infer<typeof stageCountsSchema>;

export const noCounts = (): StageCounts => ({
  datagrams: 0,
  shedDatagrams: 0,
  missedDatagrams: 0,
  errors: 0,
  records: 0,
  matched: 0,
  estimated: 0,
  counterSamples: 0,
});

export const exporterStatusSchema = z.object({
  formats: z.array(z.enum(["netflow5", "netflow9", "ipfix", "sflow5"])),
  samplingRates: z.array(z.number()).describe("The N of each 1:N that it has announced."),
  counts: stageCountsSchema,
  errorsByReason: z.record(z.string(), z.number()),
  dropsByReason: z
    .record(z.string(), z.number())
    .describe("Packets that its sFlow reports as dropped: buffer-full, red, shaping or other."),
  waitingSets: z.number().describe("Sets of records held until their template comes."),
  unmappedIfIndexes: z.array(z.number()).describe("Output interfaces of its recent flows that match no link."),
  problems: z.array(z.object({ id: z.string(), problem: z.string(), fix: z.string() })),
});
export type ExporterStatus = z.infer<typeof exporterStatusSchema>;
