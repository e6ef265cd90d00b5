import { inRange, previousBytes } from "../limits";
import { interfaceWord } from "../names";
import { confirmed, type Vendor } from "../vendor";
import { iosXe } from "./ios-xe";

const MOST_PACKETS = 240_000;

export const ios: Vendor = {
  name: "Cisco IOS",
  commentMark: "!",
  show: ({ interfaceName }) => confirmed(`show interfaces ${interfaceWord(interfaceName)}`),
  script(change) {
    const packets = (bytes: number): number => inRange(bytes / change.packetBytes, "packets", MOST_PACKETS);
    const lines = (bytes: number): string[] => [
      "configure terminal",
      `interface ${interfaceWord(change.interfaceName)}`,
      ` hold-queue ${packets(bytes)} out`,
      "end",
    ];
    return {
      set: confirmed(...lines(change.targetBytes)),
      rollback: confirmed(...lines(previousBytes(change))),
      appliedBytes: packets(change.targetBytes) * change.packetBytes,
      notes: [`The limit counts packets, here of ${Math.round(change.packetBytes)} bytes.`],
    };
  },
  caveats: [
    "hold-queue sizes the interface's software FIFO. Its effect on hardware-forwarded traffic, or under a service policy, is unconfirmed.",
  ],
  flowExport: iosXe.flowExport,
};
