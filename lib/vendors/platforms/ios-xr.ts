import { bytesInMs, drainMs } from "@/lib/units/buffer";
import { INGRESS_VOQ, inRange, refuseUnit, timeWords } from "../limits";
import { interfaceWord } from "../names";
import { policyMapLines, policyNote } from "../policy-map";
import { confirmed, unconfirmed, type Command, type QueueChange, type Vendor } from "../vendor";

const MOST = 4_294_967_295;
/** What IOS-XR takes a packet to be, in a limit. */
const PACKET_BYTES = 256;

const isBundle = ({ interfaceName, members }: QueueChange): boolean =>
  members > 1 || /^(Bundle-|BE\d)/i.test(interfaceName);

function limitOf(change: QueueChange, bytes: number): { words: string; bytes: number } {
  if (!isBundle(change) || !change.classRateBps)
    return { words: `${inRange(bytes, "bytes", MOST)} bytes`, bytes: Math.ceil(bytes) };
  const microseconds = inRange(drainMs(change.classRateBps, bytes) * 1000, "µs", MOST);
  return { words: `${microseconds} us`, bytes: bytesInMs(change.classRateBps, microseconds / 1000) };
}

export const iosXr: Vendor = {
  name: "Cisco IOS-XR",
  commentMark: "!",
  show: ({ interfaceName }) => confirmed(`show qos interface ${interfaceWord(interfaceName)} output`),
  script(change) {
    if (isBundle(change) && !change.classRateBps) {
      const question =
        "A bundle takes its limit as a time, which IOS-XR converts at the class's guaranteed rate, not the port's. " +
        "What is that rate on one member?";
      return [{ field: "classRateBps", question }];
    }
    const { amount, unit } = change.previous;
    if (unit === "percent" || unit === "factor") refuseUnit(change.previous, "bytes, packets or time");
    const oldLimit =
      unit === "ms"
        ? timeWords(amount)
        : unit === "packets" && !isBundle(change)
          ? `${inRange(amount, "packets", MOST)} packets`
          : limitOf(change, amount * (unit === "packets" ? PACKET_BYTES : 1)).words;
    const limit = limitOf(change, change.targetBytes);
    const lines = (words: string, attach: boolean): Command[] =>
      confirmed("configure", ...policyMapLines(change, words, attach), "commit", "end");
    return {
      set: lines(limit.words, true),
      rollback: lines(oldLimit, false),
      appliedBytes: limit.bytes,
      notes: [
        policyNote(change),
        'Read back the line "TailDrop Threshold". A limit in time counts at the class\'s guaranteed rate, and one in packets at 256 bytes each.',
        ...(change.queue && change.queue !== "class-default"
          ? ["This class must also have priority, shape or bandwidth."]
          : []),
      ],
    };
  },
  caveats: [`NCS 5500 and 540: ${INGRESS_VOQ}`, "A CRS takes limits from 9 KB to 1 GB only."],
  flowExport: ({ collectorAddress, port, samplingRate, interfaces, sourceInterface }) => ({
    format: "NetFlow v9",
    commands: [
      ...confirmed(
        "sampler-map BUFFERWISE",
        // NCS platforms take only powers of two.
        ` random 1 out-of ${2 ** Math.floor(Math.log2(samplingRate))}`,
        "flow exporter-map BUFFERWISE",
        " version v9",
        "  options sampler-table timeout 10",
      ),
      ...unconfirmed("  exit"),
      ...confirmed(
        ` transport udp ${port}`,
        ` source ${sourceInterface}`,
        ` destination ${collectorAddress}`,
        "flow monitor-map BUFFERWISE",
        " record ipv4",
        " exporter BUFFERWISE",
        " cache timeout active 10",
        " cache timeout inactive 10",
        ...interfaces.flatMap((name) => [
          `interface ${name}`,
          " flow ipv4 monitor BUFFERWISE sampler BUFFERWISE ingress",
        ]),
        "commit",
      ),
    ],
    notes: [],
  }),
};
