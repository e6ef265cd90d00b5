import { bytesInMs, drainMs, roundUp } from "@/lib/units/buffer";
import {
  alphaExponentFor,
  dynamicLimitBytes,
  exponentOfFactor,
  INGRESS_VOQ,
  previousBytes,
  SHARED_POOL,
  unanswered,
} from "../limits";
import { interfaceWord, queueNumber, word } from "../names";
import {
  confirmed,
  unconfirmed,
  type Command,
  type Question,
  type QueueChange,
  type Script,
  type StatedLimit,
  type Vendor,
} from "../vendor";

type Change = QueueChange & { previous: StatedLimit };

/** Unmarked traffic is in traffic class 1. */
const DEFAULT_QUEUE = 1;

function tridentScript(change: Change): Script | Question[] {
  const { poolBytes } = change;
  if (!poolBytes) return unanswered(change, { poolBytes: "How large is the switch's shared buffer pool?" });
  const profile = `platform trident mmu queue profile ${word(change.policy ?? "BUFFERWISE", "policy")}`;
  const lines = (exponent: number): Command[] =>
    confirmed(
      "configure",
      profile,
      ` egress unicast queue ${queueNumber(change.queue, DEFAULT_QUEUE)} threshold ${exponent < 0 ? `1/${2 ** -exponent}` : 2 ** exponent}`,
      `${profile} apply`,
      "end",
    );
  const exponent = alphaExponentFor(change.targetBytes, poolBytes, -7, 3);
  return {
    set: lines(exponent),
    rollback: lines(exponentOfFactor(change.previous.amount, -7, 3)),
    appliedBytes: dynamicLimitBytes(exponent, poolBytes),
    after: { previous: { amount: 2 ** exponent, unit: "factor" } },
    notes: [
      "The profile is global: it changes this queue on every port. If a profile is applied already, give its name.",
    ],
  };
}

function voqScript(change: Change): Script {
  const microseconds = (bytes: number): number => Math.max(1, roundUp(drainMs(change.rateBps, bytes) * 1000));
  const lines = (bytes: number): Command[] =>
    unconfirmed(
      "configure",
      `interface ${interfaceWord(change.interfaceName)}`,
      ` tx-queue ${queueNumber(change.queue, DEFAULT_QUEUE)}`,
      `  latency maximum ${microseconds(bytes)} microseconds`,
      "end",
    );
  return {
    set: lines(change.targetBytes),
    rollback: lines(previousBytes(change)),
    appliedBytes: bytesInMs(change.rateBps, microseconds(change.targetBytes) / 1000),
    notes: [
      "For the R series (7280R, 7500R). For a Trident switch, give the previous limit as its factor, such as 1/8.",
    ],
  };
}

export const arista: Vendor = {
  name: "Arista EOS",
  commentMark: "!",
  show: ({ interfaceName }) =>
    unconfirmed(`show running-config interfaces ${interfaceWord(interfaceName)}`, "show running-config section mmu"),
  script: (change) => (change.previous.unit === "factor" ? tridentScript(change) : voqScript(change)),
  caveats: [`Trident: ${SHARED_POOL}`, `R series: ${INGRESS_VOQ}`],
  flowExport: ({ collectorAddress, port, samplingRate, sourceInterface }) => ({
    format: "sFlow",
    commands: confirmed(
      `sflow sample ${samplingRate}`,
      `sflow destination ${collectorAddress} ${port}`,
      `sflow source-interface ${sourceInterface}`,
      "sflow run",
    ),
    notes: [],
  }),
};
