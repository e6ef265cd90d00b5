import type { DiscoveredInterface } from "./facts";

/** IANAifType other, loopback, virtual, tunnel, VLAN (layer 2 and 3), MPLS tunnel and layer, optical channel, bridge. */
const WITHOUT_QUEUE = [1, 24, 53, 131, 135, 136, 150, 166, 195, 209];

/** Whether packets wait in a buffer of this interface's own. The others are listed, and the operator may turn them on. */
export function hasOwnBuffer({ type, memberOf, members, parent, shapedBps }: DiscoveredInterface): boolean {
  if (memberOf !== null) return false;
  return members.length > 0 || shapedBps !== null || (parent === null && !WITHOUT_QUEUE.includes(type ?? 0));
}
