/** An event is its kind in the low three bits, under a packet's or connection's address or eight times an alarm's number. */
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

export function eventFor<Owner>(kind: Event, owner: Owner): usize {
  return changetype<usize>(owner) | usize(kind);
}

export function kindOf(event: usize): Event {
  return i32(event) & Event.KindMask;
}

export function ownerOf<Owner>(event: usize): Owner {
  return changetype<Owner>(event & ~usize(Event.KindMask));
}
