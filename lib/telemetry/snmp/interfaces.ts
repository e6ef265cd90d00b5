import type { DiscoveredInterface } from "./facts";
import { IF } from "./oids";
import { chooseSpeed } from "./speed";
import { asNumber, asPositive, asText, type Column } from "./values";
import type { Walker } from "./walk";

export type InterfaceTable = Record<keyof typeof IF, Column>;

const OPER_UP = 1;

export const readInterfaceTable = (walker: Walker): Promise<InterfaceTable> => walker.columns("IF-MIB", IF);

/** Links are known by name, so a name that several rows share gives way to ifDescr, and then to the row's rank. */
function uniqueNames(table: InterfaceTable, indexes: string[]): string[] {
  const names = indexes.map((index) => asText(table.name.get(index)) ?? asText(table.descr.get(index)) ?? `if${index}`);
  const uses = new Map<string, number>();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  const taken = new Set(names.filter((name) => uses.get(name) === 1));
  const ranks = new Map<string, number>();
  return names.map((name, at) => {
    if (uses.get(name) === 1) return name;
    const base = asText(table.descr.get(indexes[at])) ?? name;
    let rank = ranks.get(base) ?? 1;
    const ranked = (): string => (rank === 1 ? base : `${base} #${rank}`);
    while (taken.has(ranked())) rank++;
    ranks.set(base, rank);
    taken.add(ranked());
    return ranked();
  });
}

/** Every interface, with what IF-MIB's own rows say of it. */
export function listInterfaces(table: InterfaceTable): DiscoveredInterface[] {
  const indexes = [...(table.descr.size > 0 ? table.descr : table.name).keys()]
    .filter((index) => /^\d+$/.test(index))
    .sort((a, b) => Number(a) - Number(b));
  const names = uniqueNames(table, indexes);
  return indexes.map((index, at) => ({
    ifIndex: Number(index),
    name: names[at],
    description: asText(table.alias.get(index)) ?? "",
    type: asNumber(table.type.get(index)),
    up: (asNumber(table.operStatus.get(index)) ?? OPER_UP) === OPER_UP,
    ...chooseSpeed(asPositive(table.highSpeed.get(index)), asPositive(table.speed.get(index))),
    shapedBps: null,
    members: [],
    memberOf: null,
    parent: null,
    queues: [],
    queueLimit: null,
  }));
}
