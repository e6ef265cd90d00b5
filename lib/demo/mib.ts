import snmp, { type Varbind } from "net-snmp";

type Live<Value> = Value | (() => Value);
/** Gives an object's type and its value at this moment. */
type MibObject = () => Omit<Varbind, "oid">;

const now = <Value extends number | bigint | string | Buffer>(value: Live<Value>): Value =>
  typeof value === "function" ? value() : value;

const unsigned32 =
  (type: snmp.ObjectType) =>
  (value: Live<number>): MibObject =>
  () => ({ type, value: Math.floor(now(value)) % 2 ** 32 });

export const counter32 = unsigned32(snmp.ObjectType.Counter);
export const gauge = unsigned32(snmp.ObjectType.Gauge);
export const timeTicks = unsigned32(snmp.ObjectType.TimeTicks);

export const integer =
  (value: Live<number>): MibObject =>
  () => ({ type: snmp.ObjectType.Integer, value: now(value) });

export const octets =
  (value: Live<string | Buffer>): MibObject =>
  () => ({ type: snmp.ObjectType.OctetString, value: now(value) });

/** In as few bytes as BER allows, as real agents send it. */
export const counter64 =
  (value: Live<number | bigint>): MibObject =>
  () => {
    const count = now(value);
    const digits = (typeof count === "bigint" ? count : BigInt(Math.floor(count))).toString(16);
    const padding = digits.length % 2 === 1 ? "0" : digits[0] >= "8" ? "00" : "";
    return { type: snmp.ObjectType.Counter64, value: Buffer.from(padding + digits, "hex") };
  };

/** Text that sorts as its OID does. */
const sortKey = (oid: string): string =>
  oid.replace(/\d+/g, (digits) => String.fromCharCode(96 + digits.length) + digits);

/** The objects that an agent serves. Several agents may share one. */
export class Mib {
  private readonly objects = new Map<string, MibObject>();
  private sorted: { key: string; oid: string }[] | null = null;

  set(oid: string, object: MibObject): void {
    if (!this.objects.has(oid)) this.sorted = null;
    this.objects.set(oid, object);
  }

  /** Sets one row of a table, given its columns' OIDs by name. */
  setRow<Name extends string>(
    columns: Record<Name, string>,
    index: string | number,
    row: Partial<Record<NoInfer<Name>, MibObject>>,
  ): void {
    for (const [name, object] of Object.entries(row) as [Name, MibObject][])
      this.set(`${columns[name]}.${index}`, object);
  }

  get(oid: string): Varbind {
    return { oid, ...(this.objects.get(oid)?.() ?? { type: snmp.ObjectType.NoSuchInstance, value: null }) };
  }

  next(oid: string): Varbind {
    const sorted = (this.sorted ??= [...this.objects.keys()]
      .map((oid) => ({ key: sortKey(oid), oid }))
      .sort((a, b) => (a.key < b.key ? -1 : 1)));
    const key = sortKey(oid);
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle].key <= key) low = middle + 1;
      else high = middle;
    }
    return low < sorted.length ? this.get(sorted[low].oid) : { oid, type: snmp.ObjectType.EndOfMibView, value: null };
  }
}
