import { readName, readUnsigned } from "../bytes";
import type { CounterRecord } from "../flow-record";
import { forEachStructure } from "./xdr";

const Tag = { interface: 1, bundleMember: 7, portName: 1005 } as const;
/** An agent sends all ones for a counter that it does not keep. */
const UNKNOWN = 0xffffffff;
const UNKNOWN_64 = 2n ** 64n - 1n;

/** Fills `counters`, whose `ifIndex` stays 0 if the sample is not an interface's. False if the records run past `end`. */
export function readCounterRecords(view: DataView, countOffset: number, end: number, counters: CounterRecord): boolean {
  return forEachStructure(view, countOffset, end, (tag, at, length) => {
    if (tag === Tag.interface && length >= 80) readInterface(view, at, counters);
    else if (tag === Tag.bundleMember && length >= 20) counters.bundleIfIndex = known(view.getUint32(at + 16)) || null;
    else if (tag === Tag.portName && length >= 4) {
      counters.name = readName(view, at + 4, Math.min(view.getUint32(at), length - 4)) || null;
    }
  });
}

const known = (counter: number) => (counter === UNKNOWN ? null : counter);

function readInterface(view: DataView, at: number, counters: CounterRecord): void {
  counters.ifIndex = view.getUint32(at);
  // An agent that copies IF-MIB's ifSpeed sticks at 32 ones.
  counters.speedBps = view.getUint32(at + 12) === UNKNOWN ? null : readUnsigned(view, at + 8, 8) || null;
  counters.up = (view.getUint32(at + 20) & 2) !== 0;
  const octets = view.getBigUint64(at + 56);
  counters.outOctets = octets === UNKNOWN_64 ? null : octets;
  const [unicast, multicast, broadcast] = [64, 68, 72].map((offset) => known(view.getUint32(at + offset)));
  counters.outPackets = unicast === null ? null : (unicast + (multicast ?? 0) + (broadcast ?? 0)) >>> 0;
  counters.outDiscards = known(view.getUint32(at + 76));
}
