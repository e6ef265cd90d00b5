import { Event, numberOf } from "./event-kinds";
import type { Network } from "./network";
import { Field } from "./packets";

/** So many connections stay in the processor's caches anyway. */
const CACHED_CONNECTIONS = 500;

/**
 * With thousands of flows, an event's packet and connection have left the caches since they were last used. Read here,
 * many at a time, they are fetched side by side; read by each event in its turn, one after another.
 * Overwrites `coming`. The result means nothing, but must be kept, or the compiler leaves the reads out.
 */
export function prefetch({ connections, packets }: Network, coming: Int32Array, count: number): number {
  if (connections.length < CACHED_CONNECTIONS) return 0;
  const { fields } = packets;
  let read = 0;
  for (let index = 0; index < count; index++) {
    const event = coming[index];
    const kind = event & Event.KindMask;
    if (kind > Event.AckArrives) coming[index] = kind < Event.Alarm ? numberOf(event) : 0;
    else {
      coming[index] = fields[event - kind + Field.Owner];
      read ^= fields[fields[event - kind + Field.Next]];
    }
  }
  for (let index = 0; index < count; index++) read ^= connections[coming[index]]?.touch() ?? 0;
  for (let index = 0; index < count; index++) read ^= connections[coming[index]]?.touchParts(fields) ?? 0;
  return read;
}
