// Every packet is a record of eight integers in `fields`, and is known by its record's offset. One record serves a TCP
// transmission from start to end: as data on its way out, as the ACK that it causes, and as its sender's note of it.
import { Problem } from "@/lib/base/errors";

export const enum Field {
  /** `Flag` bits, then the `Route`: the traffic group and the hop. 0 in a free record. */
  Info = 0,
  /** The connection's number, or 0 for a packet that no sender waits for. */
  Owner = 1,
  /** The next of the owner's transmissions, or the next free record. */
  Next = 2,
  /** Counted in packets. */
  Sequence = 3,
  SentUs = 4,
  /** As an ACK: the first sequence number that the receiver lacks. */
  Acknowledged = 5,
  Bytes = 6,
  /** Stands for addresses and ports. */
  FlowKey = 7,
  Count = 8,
}

export const enum Flag {
  Data = 0x1,
  Syn = 0x2,
  /** The ACKs that end a handshake and a close. A FIN has none of these three flags. */
  Bare = 0x4,
  Push = 0x8,
  Retransmission = 0x10,
  /** The network has done with it; only its sender still holds it. */
  Parked = 0x20,
  /** It reached the receiver. The sender may look only once an ACK has covered it. */
  Received = 0x40,
  /** It was the first copy to do so. */
  Fresh = 0x80,
  /** The sender no longer counts it as in flight. */
  WrittenOff = 0x100,
  Datagram = 0x200,
}

/** The upper half of `Info`. */
export const enum Route {
  GroupShift = 16,
  GroupMask = 0xff,
  HopShift = 24,
  OneHop = 0x1000000,
}

export const enum HeaderBytes {
  /** IPv4 and TCP with timestamps; also the size of an ACK. */
  Tcp = 52,
  Syn = 60,
  Udp = 28,
}

const MAX_RECORDS = 2 ** 26;

/** glibc starts a large block 16 bytes into a cache line. Skipping as many again keeps each record within one line. */
const allocate = (length: number): Int32Array => new Int32Array(length + 4).subarray(4);

export class Packets {
  fields = allocate(1024 * Field.Count);
  /** Three integers a packet for BBR's delivery rate, at half the packet's offset. Grown by the first to need it. */
  rateNotes = new Int32Array(4);
  // Record 0 is never used, so that 0 can mean none.
  private used: number = Field.Count;
  private free = 0;

  /** May replace `fields`. */
  take(): number {
    const packet = this.free;
    if (packet === 0) return this.add();
    this.free = this.fields[packet + Field.Next];
    return packet;
  }

  release(packet: number): void {
    this.fields[packet + Field.Info] = 0;
    this.fields[packet + Field.Next] = this.free;
    this.free = packet;
  }

  /** A group's data packets that have been neither dropped nor received. */
  countUnderWay(group: number): number {
    const mask = Flag.Data | Flag.Parked | Flag.Received | (Route.GroupMask << Route.GroupShift);
    let count = 0;
    for (let packet = 0; packet < this.used; packet += Field.Count) {
      if ((this.fields[packet + Field.Info] & mask) === (Flag.Data | (group << Route.GroupShift))) count++;
    }
    return count;
  }

  private add(): number {
    if (this.used === MAX_RECORDS * Field.Count) {
      const message =
        "traffic: the senders put over 67 million packets in flight. Set maxWindowPackets, or use fewer flows.";
      throw new Problem(message, { code: "too-large", field: "traffic" });
    }
    if (this.used === this.fields.length) {
      const larger = allocate(2 * this.used);
      larger.set(this.fields);
      this.fields = larger;
    }
    this.used += Field.Count;
    return this.used - Field.Count;
  }
}
