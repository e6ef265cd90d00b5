// Morris's formula counts one lost packet for each halving. Linux loses several, and at small windows timeouts slow
// the growth of loss from 1/w² towards 1/w. These two constants are fitted to the Reno measurements in
// test/fixtures/linux-tcp. CUBIC's loss changes less with the window, so sizing from Reno's covers it.
const SCALE = 5.7;
const KNEE_PACKETS = 11;

/** The loss on a saturated drop-tail link whose path and buffer together hold `window` packets for each flow. */
export const linuxLossRate = (window: number): number => SCALE / (window * (window + KNEE_PACKETS));

/** The inverse of `linuxLossRate`. */
export const windowForLossRate = (lossRate: number): number =>
  (Math.sqrt(KNEE_PACKETS ** 2 + (4 * SCALE) / lossRate) - KNEE_PACKETS) / 2;
