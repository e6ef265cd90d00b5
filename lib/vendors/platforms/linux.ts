import { Problem, quoted } from "@/lib/base/errors";
import { inRange, previousBytes } from "../limits";
import { interfaceWord } from "../names";
import { confirmed, type Vendor } from "../vendor";

const MOST = 4_294_967_295;
/** A qdisc counts the Ethernet header too. */
const LINK_HEADER_BYTES = 14;
/** A byte limit below one full frame would drop every such frame. */
const FULL_FRAME_BYTES = 1514;
/** Those that one `limit`, in packets, restates. */
const PACKET_QDISCS = ["pfifo", "fq_codel", "codel", "fq", "sfq", "pie"];

export const linux: Vendor = {
  name: "Linux",
  commentMark: "#",
  show: ({ interfaceName }) => confirmed(`tc -s qdisc ls dev ${interfaceWord(interfaceName)}`),
  script(change) {
    const { previous, packetBytes, policy = previous.unit === "packets" ? "pfifo" : "bfifo" } = change;
    if (policy !== "bfifo" && !PACKET_QDISCS.includes(policy)) {
      const message = `Replacing the root qdisc ${quoted(policy)} would remove what no rollback here can restore. Change the limit of its leaves yourself.`;
      throw new Problem(message, { field: "policy" });
    }
    const replace = (qdisc: string, limit: number): string =>
      `tc qdisc replace dev ${interfaceWord(change.interfaceName)} root ${qdisc} limit ${limit}`;
    const onWire = (packetBytes + LINK_HEADER_BYTES) / packetBytes;
    const limitBytes = inRange(change.targetBytes * onWire, "bytes", MOST, FULL_FRAME_BYTES);
    const oldLimit = previousBytes(change) / (policy === "bfifo" ? 1 : packetBytes);
    return {
      set: confirmed(replace("bfifo", limitBytes)),
      rollback: confirmed(replace(policy, inRange(oldLimit, policy === "bfifo" ? "bytes" : "packets", MOST))),
      appliedBytes: limitBytes / onWire,
      after: { policy: "bfifo", previous: { amount: limitBytes, unit: "bytes" } },
      notes: [
        `This replaces the root qdisc and all below it, shapers included. The rollback puts back ${policy} with its limit and no other option; if the root is another kind, give its name.`,
        "The limit allows for the Ethernet header, which tc counts.",
      ],
    };
  },
  caveats: ["The network card's own transmit ring queues packets after the qdisc."],
  flowExport: ({ collectorAddress, port, samplingRate, interfaces }) => ({
    format: "NetFlow v9",
    commands: confirmed(
      ...interfaces.map((name) => {
        const collector = collectorAddress.includes(":")
          ? `'[${collectorAddress}]:${port}'`
          : `${collectorAddress}:${port}`;
        const file = `/run/softflowd-${name.replace(/\W/g, "-")}`;
        return `softflowd -i "$(cat /sys/class/net/${name}/ifindex):${name}" -n ${collector} -v 9 -s ${samplingRate} -t maxlife=60 -t expint=10 -p ${file}.pid -c ${file}.ctl outbound`;
      }),
    ),
    notes: [
      "softflowd files all that it sees under the one interface, so run it on each egress link.",
      "With GRO or TSO on, it sees merged packets, which look like jumbo frames.",
    ],
  }),
};
