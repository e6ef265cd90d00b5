import { isIpv4, type Address } from "@/lib/telemetry/address";
import type { PacketRecord } from "@/lib/telemetry/flow-record";
import { hashAddress, scramble } from "../flows/hash";

const MAX_KNOWN = 200_000;
/** From the narrowest: a host, its /24 or /48, and its /16 or /32. */
const SCOPES = 3;

function scopeKey(address: Address, scope: number): number {
  if (scope === 0) return hashAddress(address);
  const network = isIpv4(address) ? address[3] >>> (8 * scope) : scramble(address[0]) ^ (scope === 1 ? address[1] >>> 16 : 0);
  return scramble(network + scope);
}

/** Sorts the hosts of a capture onto the two sides of the tap: by MAC address, or else by who talks to whom. */
export class Sides {
  private readonly stations = new Map<number, number>();
  private readonly networks = new Map<number, number>();

  /** 0 or 1: the side that the packet came from. */
  of(packet: PacketRecord): number {
    const { sourceStation, destinationStation, sourceAddress, destinationAddress } = packet;
    if (sourceStation !== destinationStation) {
      const side = known(this.stations, sourceStation, destinationStation) ?? (sourceStation < destinationStation ? 0 : 1);
      return learn(this.stations, sourceStation, destinationStation, side);
    }
    let side: number | undefined;
    for (let scope = 0; scope < SCOPES && side === undefined; scope++) {
      side = known(this.networks, scopeKey(sourceAddress, scope), scopeKey(destinationAddress, scope));
    }
    const word = sourceAddress.findIndex((value, index) => value !== destinationAddress[index]);
    side ??= (word < 0 ? packet.sourcePort < packet.destinationPort : sourceAddress[word] < destinationAddress[word]) ? 0 : 1;
    for (let scope = 0; scope < SCOPES; scope++) {
      learn(this.networks, scopeKey(sourceAddress, scope), scopeKey(destinationAddress, scope), side);
    }
    return side;
  }
}

function known(sides: Map<number, number>, source: number, destination: number): number | undefined {
  const [from, to] = [sides.get(source), sides.get(destination)];
  if (from === to) return undefined;
  return from ?? 1 - (to ?? 0);
}

function learn(sides: Map<number, number>, source: number, destination: number, side: number): number {
  if (source === destination || sides.size >= MAX_KNOWN) return side;
  if (!sides.has(source)) sides.set(source, side);
  if (!sides.has(destination)) sides.set(destination, 1 - side);
  return side;
}
