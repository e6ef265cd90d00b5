import { roundUp } from "@/lib/units/buffer";
import { exponentOfFactor, previousBytes, SHARED_POOL, sharedPolicy, unanswered } from "../limits";
import { interfaceWord, word } from "../names";
import { confirmed, unconfirmed, type Command, type Vendor } from "../vendor";

/** Cells are 208 or 416 bytes, so a multiple of 416 is whole on both. */
const CELL_BYTES = 416;

const wholeCells = (bytes: number): number => Math.max(1, roundUp(bytes / CELL_BYTES)) * CELL_BYTES;

export const nxOs: Vendor = {
  name: "Cisco NX-OS",
  commentMark: "!",
  show: ({ interfaceName }) => unconfirmed(`show queuing interface ${interfaceWord(interfaceName)}`),
  script(change) {
    const { policy, previous } = change;
    // A new queuing policy would replace the scheduling of all eight queues.
    if (!policy)
      return unanswered(change, {
        policy: "Which queuing policy is attached? If it is a built-in one, attach a copy first.",
      });
    const lines = (limit: string): Command[] =>
      unconfirmed(
        "configure terminal",
        `policy-map type queuing ${word(policy, "policy")}`,
        ` class type queuing ${word(change.queue ?? "c-out-8q-q-default", "queue")}`,
        `  queue-limit ${limit}`,
        "end",
      );
    return {
      set: lines(`${wholeCells(change.targetBytes)} bytes`),
      // `dynamic` 0 to 10 stands for alpha 1/128 to 8.
      rollback: lines(
        previous.unit === "factor"
          ? `dynamic ${exponentOfFactor(previous.amount, -7, 3) + 7}`
          : `${roundUp(previousBytes(change))} bytes`,
      ),
      appliedBytes: wholeCells(change.targetBytes),
      notes: [
        "Changing a queuing policy briefly drops traffic on all ports of this type. So does the rollback.",
        sharedPolicy(policy),
      ],
    };
  },
  caveats: [SHARED_POOL],
  flowExport: ({ collectorAddress, port, samplingRate, interfaces, sourceAddress }) => ({
    format: "sFlow",
    commands: confirmed(
      "feature sflow",
      `sflow sampling-rate ${samplingRate}`,
      `sflow collector-ip ${collectorAddress} vrf default`,
      `sflow collector-port ${port}`,
      `sflow agent-ip ${sourceAddress}`,
      ...interfaces.map((name) => `sflow data-source interface ${name}`),
    ),
    notes: ["Change the VRF if Bufferwise is not in the default one. Some models refuse rates finer than 1 in 4,096."],
  }),
};
