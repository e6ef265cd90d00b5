import { HeaderBytes } from "../engine/packets";
import { LINUX_CONTROLS, type CongestionControl, type SenderSpec } from "../scenario";
import { Aimd } from "./control/aimd";
import { Bbr } from "./control/bbr";
import type { Control } from "./control/control";
import { Cubic } from "./control/cubic";
import { Vegas } from "./control/vegas";

export const enum Recovery {
  /** Linux: SACK, RACK, tail loss probes and PRR. */
  Sack,
  NewReno,
  Tahoe,
}

/** What the connections of one group and one congestion control have in common. */
export interface Stack {
  recovery: Recovery;
  createControl: () => Control;
  paced: boolean;
  /** BBR needs a note on each packet of what had been delivered when it was sent. */
  samplesRate: boolean;
  delayedAcks: boolean;
  initialWindow: number;
  maxWindow: number;
  packetBytes: number;
  payloadBytes: number;
  minRtoUs: number;
  accessUsPerByte: number;
  /** An ACK is late by a random time up to this. Without it, RTTs that differ by microseconds decide who loses. */
  jitterUs: number;
}

/** Hosts answer within about this long: the lab's 99th percentile is 50 µs. */
const HOST_JITTER_US = 50;

const CONTROLS: Record<CongestionControl, (sender: SenderSpec) => Control> = {
  reno: () => new Aimd(0.5),
  cubic: () => new Cubic(),
  bbr: () => new Bbr(),
  tahoe: () => new Aimd(0.5),
  newreno: () => new Aimd(0.5),
  vegas: () => new Vegas(),
  aimd: (sender) => new Aimd(sender.decrease),
};

/** One for each entry of `sender.cc`. `packetTimeUs` is a packet's time on the slowest link of the path. */
export function createStacks(sender: SenderSpec, packetTimeUs: number): Stack[] {
  return sender.cc.map((cc) => {
    const isLinux = LINUX_CONTROLS.some((name) => name === cc);
    return {
      recovery: isLinux ? Recovery.Sack : cc === "tahoe" ? Recovery.Tahoe : Recovery.NewReno,
      createControl: () => CONTROLS[cc](sender),
      paced: sender.paced || cc === "bbr",
      samplesRate: cc === "bbr",
      delayedAcks: sender.delayedAcks ?? isLinux,
      initialWindow: (sender.initialWindowPackets ?? (isLinux ? 10 : 2)) | 0,
      maxWindow: sender.maxWindowPackets | 0,
      packetBytes: sender.packetBytes | 0,
      payloadBytes: (sender.packetBytes - HeaderBytes.Tcp) | 0,
      minRtoUs: (sender.minRtoMs * 1000) | 0,
      accessUsPerByte: 8e6 / sender.accessRateBps,
      // Floyd and Jacobson 1992 cure phase effects in ns with up to one packet time.
      jitterUs: isLinux ? HOST_JITTER_US : packetTimeUs,
    };
  });
}
