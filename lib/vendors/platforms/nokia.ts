import { roundUp } from "@/lib/units/buffer";
import { inRange, previousBytes, sharedPolicy, unanswered } from "../limits";
import { queueNumber, word } from "../names";
import { confirmed, unconfirmed, type Command, type Vendor } from "../vendor";

const MOST_SAP_BYTES = 1_073_741_824;

export const nokia: Vendor = {
  name: "Nokia SR OS",
  commentMark: "#",
  show({ policy, previous }) {
    const name = policy ? ` ${word(policy, "policy")}` : "";
    const network = confirmed(`show qos network-queue${name} detail`);
    if (previous?.unit === "percent") return network;
    return [...(previous ? [] : network), ...unconfirmed(`show qos sap-egress${name} detail`)];
  },
  script(change) {
    const { policy, poolBytes = 0, previous } = change;
    const onNetworkPort = previous.unit === "percent";
    const questions = unanswered(change, {
      policy: `Which ${onNetworkPort ? "network-queue" : "sap-egress"} policy does it use? If it is the default one, attach a copy first.`,
      ...(onNetworkPort && {
        poolBytes: "How many bytes are in the port's egress network pool? The limit is a share of it.",
      }),
    });
    if (!policy || questions.length > 0) return questions;

    const lines = (kind: string, size: string | number): Command[] =>
      confirmed(
        `/configure qos ${kind} ${word(policy, "policy")} queue ${queueNumber(change.queue, 1)} mbs ${size}`,
        "commit",
      );
    const notes = [sharedPolicy(policy), "These are MD-CLI commands."];
    if (onNetworkPort) {
      const hundredths = inRange((change.targetBytes / poolBytes) * 10_000, "hundredths of a percent", 10_000);
      return {
        set: lines("network-queue", (hundredths / 100).toFixed(2)),
        rollback: lines(
          "network-queue",
          (inRange(previous.amount * 100, "hundredths of a percent", 10_000) / 100).toFixed(2),
        ),
        appliedBytes: (hundredths * poolBytes) / 10_000,
        after: { previous: { amount: hundredths / 100, unit: "percent" } },
        notes: [...notes, "That 100 % means the whole pool is unconfirmed: read the size back."],
      };
    }
    return {
      set: lines("sap-egress", inRange(change.targetBytes, "bytes", MOST_SAP_BYTES)),
      rollback: lines("sap-egress", inRange(previousBytes(change), "bytes", MOST_SAP_BYTES)),
      appliedBytes: roundUp(change.targetBytes),
      notes: [...notes, "For a SAP. For a network port, give the previous limit as its percentage."],
    };
  },
  caveats: ["Queues draw on common memory, so a large limit can starve others."],
  flowExport: ({ collectorAddress, port, samplingRate, interfaces }) => ({
    format: "IPFIX",
    commands: [
      ...confirmed(
        ...[
          "admin-state enable",
          "active-flow-timeout 30",
          `sample-profile 1 sample-rate ${samplingRate}`,
          `collector ${collectorAddress} port ${port} version 10`,
          `collector ${collectorAddress} port ${port} admin-state enable`,
        ].map((line) => `/configure cflowd ${line}`),
      ),
      ...unconfirmed(
        "/configure cflowd use-vrtr-if-index true",
        ...interfaces.map(
          (name) => `/configure router Base interface ${name} cflowd-parameters sampling unicast type interface`,
        ),
      ),
    ],
    notes: ["Without use-vrtr-if-index, flows and SNMP number the interfaces differently."],
  }),
};
