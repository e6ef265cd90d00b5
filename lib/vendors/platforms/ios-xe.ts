import { inRange, previousBytes, timeWords } from "../limits";
import { interfaceWord } from "../names";
import { policyMapLines, policyNote } from "../policy-map";
import { confirmed, unconfirmed, type Vendor } from "../vendor";

const MOST_BYTES = 64_000_000;
const MOST_PACKETS = 2_000_000;

export const iosXe: Vendor = {
  name: "Cisco IOS-XE",
  commentMark: "!",
  show: ({ interfaceName }) => unconfirmed(`show policy-map interface ${interfaceWord(interfaceName)}`),
  script(change) {
    const { previous, packetBytes, targetBytes } = change;
    const oldBytes = previousBytes(change);
    // An attached policy may refuse a change of unit, so the limit and its rollback share one where they can.
    const inPackets =
      previous.unit === "packets" || Math.max(targetBytes, previous.unit === "bytes" ? oldBytes : 0) > MOST_BYTES;
    const [unit, unitBytes, most] = inPackets ? ["packets", packetBytes, MOST_PACKETS] : ["bytes", 1, MOST_BYTES];
    const amount = (bytes: number): number => inRange(bytes / unitBytes, unit, most);
    const oldLimit = previous.unit === "ms" ? timeWords(previous.amount) : `${amount(oldBytes)} ${unit}`;
    const lines = (limit: string, attach: boolean): string[] => [
      "configure terminal",
      ...policyMapLines(change, limit, attach),
      "end",
    ];
    return {
      set: unconfirmed(...lines(`${amount(targetBytes)} ${unit}`, true)),
      rollback: unconfirmed(...lines(oldLimit, false)),
      appliedBytes: amount(targetBytes) * unitBytes,
      after: { previous: { amount: amount(targetBytes), unit: inPackets ? "packets" : "bytes" } },
      notes: [
        policyNote(change),
        inPackets
          ? `The limit counts packets, here of ${Math.round(packetBytes)} bytes.`
          : "WRED in this class must be in bytes too.",
        "If the router refuses a change of unit, detach the policy, change it and attach it again.",
      ],
    };
  },
  caveats: [
    "On an ASR 1000 every queue draws on common memory, so a large limit can starve other interfaces.",
    "Catalyst switches share one pool and take `queue-buffers ratio`, not a size: these commands are for routers.",
  ],
  flowExport: ({ collectorAddress, port, samplingRate, interfaces, sourceInterface }) => ({
    format: "NetFlow v9",
    commands: confirmed(
      "flow record BUFFERWISE",
      ...["ipv4 protocol", "ipv4 source address", "ipv4 destination address"].map((key) => ` match ${key}`),
      ...["source-port", "destination-port"].map((key) => ` match transport ${key}`),
      ...["transport tcp flags", "interface input", "interface output", "counter bytes", "counter packets"].map(
        (field) => ` collect ${field}`,
      ),
      ...["first", "last"].map((end) => ` collect timestamp sys-uptime ${end}`),
      "sampler BUFFERWISE",
      ` mode random 1 out-of ${samplingRate}`,
      "flow exporter BUFFERWISE",
      ` destination ${collectorAddress}`,
      ` source ${sourceInterface}`,
      ` transport udp ${port}`,
      " option sampler-table timeout 10",
      "flow monitor BUFFERWISE",
      " exporter BUFFERWISE",
      " record BUFFERWISE",
      " cache timeout active 10",
      " cache timeout inactive 10",
      ...interfaces.flatMap((name) => [`interface ${name}`, " ip flow monitor BUFFERWISE sampler BUFFERWISE input"]),
    ),
    notes: [
      "Some releases misreport the sampling rate. If flows and SNMP disagree, set the rate on the device's page.",
    ],
  }),
};
