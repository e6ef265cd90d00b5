import type { Binding, SnmpClient } from "./client";
import { isFailure } from "./failure";
import type { Column } from "./values";

export interface WalkLimits {
  /** For each column. */
  maxRows: number;
  /** For all the walks of one Walker. */
  maxValues: number;
  maxMs: number;
}
const DEFAULT_LIMITS: WalkLimits = { maxRows: 100_000, maxValues: 1_000_000, maxMs: 300_000 };
const ROWS_AT_ONCE = 30;

interface Cursor {
  prefix: string;
  last: string;
  rows: Column;
  /** Rows that the agent lists with no value. */
  blanks: Set<string>;
  ended: boolean;
}

/** Reads table columns. The library's own walks can loop for ever, and take an empty reply for the end. */
export class Walker {
  /** Why some walk is incomplete. Empty when all were whole. */
  readonly warnings = new Set<string>();
  readonly client: SnmpClient;
  private readonly limits: WalkLimits;
  private readonly startedMs = performance.now();
  private valuesRead = 0;

  constructor(client: SnmpClient, limits: Partial<WalkLimits> = {}) {
    this.client = client;
    this.limits = { ...DEFAULT_LIMITS, ...limits };
  }

  /** Walks the named columns side by side. A column that the agent lacks is empty. */
  async columns<Name extends string>(mib: string, oids: Record<Name, string>): Promise<Record<Name, Column>> {
    const cursors = Object.values<string>(oids).map((oid): Cursor => {
      return { prefix: `${oid}.`, last: oid, rows: new Map(), blanks: new Set(), ended: false };
    });
    const problem = await this.walk(cursors);
    if (problem) this.warnings.add(`${mib} was read only in part: ${problem}`);
    return Object.fromEntries(Object.keys(oids).map((name, at) => [name, cursors[at].rows])) as Record<Name, Column>;
  }

  private async walk(cursors: Cursor[], stride = ROWS_AT_ONCE): Promise<string | null> {
    let problem: string | null = null;
    // One row first: most vendor tables are absent, and a longer reply would be wasted on what follows them.
    for (
      let open = cursors, maxRows = 1;
      open.length > 0;
      open = open.filter(({ ended }) => !ended), maxRows = stride
    ) {
      if (performance.now() - this.startedMs > this.limits.maxMs || this.valuesRead > this.limits.maxValues) {
        return "the device is too slow or too large. Limit its SNMP view to the interfaces that matter.";
      }
      const replies = await this.following(open, maxRows);
      if (replies.length === 0 && (open.length > 1 || maxRows > 1)) {
        // One object that fails spoils the whole reply, and must not cost the other columns or the rows before it.
        for (const cursor of open) problem = (await this.walk([cursor], open.length > 1 ? stride : 1)) ?? problem;
        return problem;
      }
      if (replies.length === 0) return "the agent answered with an error or with nothing. Check its log and its view.";
      replies.forEach((bindings, at) => (problem = this.advance(open[at], bindings) ?? problem));
    }
    return problem;
  }

  private async following(cursors: Cursor[], maxRows: number): Promise<Binding[][]> {
    const oids = cursors.map(({ last }) => last);
    try {
      return await this.client.getFollowing(oids, maxRows);
    } catch (error) {
      if (isFailure(error, "agent-error", "denied")) return [];
      throw error;
    }
  }

  /** Rows out of order are kept, since some agents sort wrongly; a row seen twice means that the walk has looped. */
  private advance(cursor: Cursor, bindings: Binding[]): string | null {
    const { rows, blanks } = cursor;
    const { maxRows } = this.limits;
    for (const { oid, value } of bindings) {
      const index = oid.slice(cursor.prefix.length);
      cursor.ended = true;
      const inColumn = oid.startsWith(cursor.prefix);
      const repeats = inColumn ? rows.has(index) || blanks.has(index) : oid === cursor.last;
      // The end of the agent's view comes as the OID that was asked, with no value.
      if (repeats) return value === undefined ? null : "the agent repeats rows. Update its software.";
      if (!inColumn) return null;
      if (rows.size + blanks.size >= maxRows) return `it has over ${maxRows} rows. Narrow the view.`;
      if (value === undefined) blanks.add(index);
      else rows.set(index, value);
      cursor.last = oid;
      cursor.ended = false;
      this.valuesRead++;
    }
    return null;
  }
}

/** The OIDs of a table's columns, from its entry's OID and their numbers. */
export const columnsOf = <Name extends string>(entry: string, numbers: Record<Name, number>): Record<Name, string> =>
  Object.fromEntries(Object.entries(numbers).map(([name, number]) => [name, `${entry}.${number}`])) as Record<
    Name,
    string
  >;
