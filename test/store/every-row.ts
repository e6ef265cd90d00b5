import { sql } from "kysely";
import { TABLES } from "@/lib/store/schema/tables";
import type { Store } from "@/lib/store/store";

/** Every row of every table, in a form that compares equal across databases. */
export async function everyRow({ db }: Store) {
  const tables: Record<string, string[]> = {};
  for (const name of Object.keys(TABLES).filter((table) => table !== "workers" && table !== "leases")) {
    const { rows } = await sql<object>`select * from ${sql.table(name)}`.execute(db);
    tables[name] = rows.map((row) => JSON.stringify(row, [...Object.keys(row).sort(), "data"])).sort();
  }
  return tables;
}
