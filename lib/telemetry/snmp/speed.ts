import { formatRate } from "@/lib/units/format";

const SATURATED_IF_SPEED = 2 ** 32 - 1;
/** Above any bundle in service. */
const MAX_SPEED_BPS = 60e12;
export const SET_RATE = "Set the link's rate if that is wrong.";

interface Speed {
  speedBps: number | null;
  speedDoubt: string | null;
}

/** Cross-checks ifHighSpeed (Mb/s) with ifSpeed (b/s), since an error here scales the advice. */
export function chooseSpeed(highSpeedMbps: number | null, ifSpeedBps: number | null): Speed {
  const lowBps = ifSpeedBps && ifSpeedBps < SATURATED_IF_SPEED ? ifSpeedBps : null;
  if (!highSpeedMbps || highSpeedMbps === SATURATED_IF_SPEED) return { speedBps: lowBps, speedDoubt: null };
  const highBps = highSpeedMbps * 1e6;
  if (highSpeedMbps === lowBps || highBps > MAX_SPEED_BPS) {
    const speedDoubt = `ifHighSpeed seems to be in b/s, so it was read as ${formatRate(highSpeedMbps)}. ${SET_RATE}`;
    return { speedBps: highSpeedMbps, speedDoubt };
  }
  // Above 2^31 some agents cap or wrap ifSpeed instead of saturating it.
  if (lowBps === null || highBps >= 2 ** 31) return { speedBps: highBps, speedDoubt: null };
  // ifHighSpeed is rounded to whole Mb/s, which makes a T1 30 % too fast.
  if (Math.abs(highBps - lowBps) < 1e6) return { speedBps: lowBps, speedDoubt: null };
  const both = `ifSpeed says ${formatRate(lowBps)} and ifHighSpeed ${formatRate(highBps)}`;
  return { speedBps: highBps, speedDoubt: `${both}, which was used. ${SET_RATE}` };
}
