import { roundUp } from "@/lib/units/buffer";
import { previousBytes, sharedPolicy } from "../limits";
import { interfaceWord, ownPolicyName, word } from "../names";
import { confirmed, unconfirmed, type Vendor } from "../vendor";

/** Whether Huawei's kB is 1,000 or 1,024 bytes is unconfirmed. Taking the smaller cannot undersize. */
const kilobytes = (bytes: number): number => Math.max(1, roundUp(bytes / 1000));

export const huawei: Vendor = {
  name: "Huawei VRP",
  commentMark: "#",
  show: ({ interfaceName }) =>
    confirmed(`display port-queue configuration interface ${interfaceWord(interfaceName)} outbound`),
  script(change) {
    const template = word(change.policy ?? ownPolicyName(change.interfaceName), "policy");
    const resize = (bytes: number): string[] => [
      "system-view",
      `port-wred ${template}`,
      ` queue-depth ${kilobytes(bytes)}`,
      " quit",
    ];
    const attach = [
      `interface ${interfaceWord(change.interfaceName)}`,
      ` port-queue ${word(change.queue ?? "be", "queue")} wfq weight 10 port-wred ${template} outbound`,
    ];
    return {
      set: unconfirmed(...resize(change.targetBytes), ...(change.policy ? [] : attach), "commit", "return"),
      rollback: unconfirmed(...resize(previousBytes(change)), "commit", "return"),
      appliedBytes: kilobytes(change.targetBytes) * 1000,
      notes: [
        change.policy
          ? sharedPolicy(change.policy)
          : "The port-queue line restates the queue's scheduling: keep the weight that it has now. If it has a port-wred template, give its name instead.",
        "For NE routers. The range of queue-depth is unconfirmed.",
      ],
    };
  },
  caveats: [],
  flowExport: ({ collectorAddress, port, samplingRate, interfaces, sourceAddress }) => ({
    format: "NetStream v9",
    commands: confirmed(
      ...[
        "export version 9",
        "export index-switch 32",
        "export template option sampler",
        "timeout active 1",
        `sampler fix-packets ${samplingRate} inbound`,
        `export source ${sourceAddress}`,
        `export host ${collectorAddress} ${port}`,
      ].map((line) => `ip netstream ${line}`),
      "slot 1",
      " ip netstream sampler to slot self",
      ...interfaces.flatMap((name) => [`interface ${name}`, " ip netstream inbound"]),
    ),
    notes: ["Repeat the slot lines for each line card."],
  }),
};
