import { Random } from "@/lib/base/random";
import { counts, data, keys, options, uptimes, v9, type Field } from "@/test/support/export";

export const RECORDS_PER_DATAGRAM = 30;
const LINKS = 16;
const TEMPLATE_EVERY = 1000;
const UPTIME_MS = 1e9;
/** After the header and the set's. */
const FIRST_RECORD = 24;

// Keys, counters, times, then flags, type of service, direction, end reason and the two AS numbers: 45 bytes.
// prettier-ignore
const FIELDS: Field[] = [...keys(), ...counts(), ...uptimes(0, 0), [6, 1, 0x1b], [5, 1, 0], [61, 1, 1], [136, 1, 0], [16, 2, 1], [17, 2, 2]];
const RECORD_BYTES = FIELDS.reduce((total, [, width]) => total + width, 0);

/**
 * Unsampled NetFlow v9 in which every record is a new flow. Sizes are Pareto, and one flow in twenty is a bulk transfer
 * that has run for the whole of a 60 s active timeout. A datagram is valid only until the next is taken.
 */
export function* exportOf(flowCount: number, nowMs: (index: number) => number): Generator<Buffer> {
  const random = new Random(1);
  const datagram = v9.message([data(256, ...Array<Field[]>(RECORDS_PER_DATAGRAM).fill(FIELDS))]);
  datagram.writeUInt16BE(RECORDS_PER_DATAGRAM, 2);
  const startMs = nowMs(0);
  let sequence = 0;
  for (let index = 0; index * RECORDS_PER_DATAGRAM < flowCount; index++) {
    const exportMs = nowMs(index);
    const uptimeMs = UPTIME_MS + Math.floor(exportMs - startMs);
    if (index % TEMPLATE_EVERY === 0) {
      yield v9.message([v9.template(256, FIELDS)], { exportMs, uptimeMs, sequence: sequence++ });
      yield options(
        v9,
        [
          [
            [1, 4, 0],
            [34, 4, 1],
          ],
        ],
        { exportMs, uptimeMs, sequence: sequence++ },
      );
    }
    datagram.writeUInt32BE(uptimeMs, 4);
    datagram.writeUInt32BE(Math.floor(exportMs / 1000), 8);
    datagram.writeUInt32BE(sequence++, 12);
    for (let record = 0; record < RECORDS_PER_DATAGRAM; record++) {
      writeFlow(
        datagram,
        FIRST_RECORD + record * RECORD_BYTES,
        index * RECORDS_PER_DATAGRAM + record,
        uptimeMs,
        random,
      );
    }
    yield datagram;
  }
}

function writeFlow(datagram: Buffer, at: number, flow: number, uptimeMs: number, random: Random): void {
  const long = random.uniform() < 0.05;
  const packets = Math.floor(Math.min(1e6, random.pareto(long ? 2000 : 2, 1.2)));
  const durationMs = long ? 60_000 : Math.floor(Math.min(50_000, random.exponential(20 * packets)));
  const endMs = uptimeMs - random.below(long ? 1000 : 15_000);
  datagram.writeUInt32BE(0x0a000000 + flow, at);
  datagram.writeUInt32BE(0xc6120000 + random.below(2 ** 17), at + 4);
  datagram.writeUInt16BE(1024 + random.below(60_000), at + 8);
  datagram.writeUInt32BE(101 + random.below(LINKS), at + 13);
  datagram.writeUInt32BE(1 + random.below(LINKS), at + 17);
  datagram.writeUInt32BE(packets, at + 21);
  datagram.writeUInt32BE(packets * (packets > 10 ? 1400 : 200), at + 25);
  datagram.writeUInt32BE(endMs - durationMs, at + 29);
  datagram.writeUInt32BE(endMs, at + 33);
  datagram[at + 37] = long ? 0x18 : 0x1b;
  datagram[at + 40] = long ? 2 : 3;
}
