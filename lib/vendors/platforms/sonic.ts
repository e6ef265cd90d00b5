import { roundUp } from "@/lib/units/buffer";
import {
  alphaExponentFor,
  dynamicLimitBytes,
  exponentOfFactor,
  previousBytes,
  SHARED_POOL,
  sharedPolicy,
  unanswered,
} from "../limits";
import { word } from "../names";
import { confirmed, unconfirmed, type Command, type Vendor } from "../vendor";

export const sonic: Vendor = {
  name: "SONiC",
  commentMark: "#",
  show: () => confirmed("show mmu", "show queue watermark unicast"),
  script(change) {
    const { policy, poolBytes = 0, previous, targetBytes } = change;
    const dynamic = previous.unit === "factor";
    const questions = unanswered(change, {
      policy: "Which buffer profile does the queue use?",
      ...(dynamic && { poolBytes: "How large is that profile's pool?" }),
    });
    if (!policy || questions.length > 0) return questions;

    const line = (option: string): Command[] => confirmed(`mmuconfig -p ${word(policy, "policy")} ${option}`);
    if (!dynamic) {
      return {
        set: line(`-s ${roundUp(targetBytes)}`),
        rollback: line(`-s ${roundUp(previousBytes(change))}`),
        appliedBytes: roundUp(targetBytes),
        notes: [
          sharedPolicy(policy),
          "For a static profile. For a dynamic one, give the previous limit as its factor: 2 to the power of dynamic_th.",
        ],
      };
    }
    const exponent = alphaExponentFor(targetBytes, poolBytes, -8, 8);
    return {
      set: line(`-a ${exponent}`),
      rollback: line(`-a ${exponentOfFactor(previous.amount, -8, 8)}`),
      appliedBytes: dynamicLimitBytes(exponent, poolBytes),
      after: { previous: { amount: 2 ** exponent, unit: "factor" } },
      notes: [sharedPolicy(policy)],
    };
  },
  caveats: [SHARED_POOL],
  flowExport: ({ collectorAddress, port, samplingRate, interfaces }) => ({
    format: "sFlow",
    commands: [
      ...unconfirmed(`config sflow collector add bufferwise ${collectorAddress} --port ${port}`),
      ...confirmed(...interfaces.map((name) => `config sflow interface sample-rate ${name} ${samplingRate}`)),
      ...unconfirmed("config sflow enable"),
    ],
    notes: [],
  }),
};
