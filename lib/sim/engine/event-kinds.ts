/** An event is its kind in the low three bits, under a packet's offset or eight times a connection's or alarm's number. */
export const enum Event {
  ReachesLink = 0,
  AckArrives = 1,
  PacingTimer = 2,
  SenderTimer = 3,
  AckTimer = 4,
  Alarm = 5,
  Stop = 6,
  KindMask = 7,
}

export const eventFor = (kind: Event, number: number): number => (number << 3) | kind;

export const numberOf = (event: number): number => event >> 3;

/** Later than any run lasts, and still a 32-bit integer. */
export const enum Time {
  Never = 0x7fffffff,
}
