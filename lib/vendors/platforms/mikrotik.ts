import { Problem, quoted } from "@/lib/base/errors";
import { inRange, unanswered } from "../limits";
import { confirmed, unconfirmed, type Vendor } from "../vendor";

const MOST_BYTES = 4_294_967_295;

/** RouterOS names may hold spaces. Inside quotes, only `"`, `\`, `$` and `?` are more than text. */
function inQuotes(name: string, field: string): string {
  if (/^[\w ./:+@()#,-]{1,64}$/.test(name)) return `"${name}"`;
  throw new Problem(`${quoted(name)} cannot go in a router command. Rename it with letters, digits and spaces.`, {
    field,
  });
}

export const mikrotik: Vendor = {
  name: "MikroTik RouterOS",
  commentMark: "#",
  show: () => [...confirmed("/queue interface print"), ...unconfirmed("/queue type print")],
  script(change) {
    const { policy } = change;
    if (!policy)
      return unanswered(change, {
        policy: "Which queue type does the interface have now? The rollback assigns it again.",
      });
    const limitBytes = inRange(change.targetBytes, "bytes", MOST_BYTES, 1600);
    const assign = (type: string): string =>
      `/queue interface set ${inQuotes(change.interfaceName, "interfaceName")} queue=${type}`;
    return {
      set: [
        ...confirmed(`/queue type add name=bufferwise-${limitBytes} kind=bfifo bfifo-limit=${limitBytes}`),
        ...unconfirmed(assign(`bufferwise-${limitBytes}`)),
      ],
      rollback: unconfirmed(assign(inQuotes(policy, "policy"))),
      appliedBytes: limitBytes,
      after: { policy: `bufferwise-${limitBytes}` },
      notes: ["A software queue takes the interface off full FastPath, which costs CPU."],
    };
  },
  caveats: ["Traffic that the switch chip forwards does not pass through the interface queue."],
  flowExport: ({ collectorAddress, port }) => ({
    format: "NetFlow v9",
    commands: confirmed(
      "/ip traffic-flow set enabled=yes active-flow-timeout=60s inactive-flow-timeout=15s",
      `/ip traffic-flow target add dst-address=${collectorAddress} port=${port}`,
    ),
    notes: [
      "This export is unsampled and announces no rate: set the device's sampling rate to 1. RouterOS 6 misreports a sampled rate.",
    ],
  }),
};
