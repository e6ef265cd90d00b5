// A backup is one SQLite file, whichever database it came from, so it can be restored to either.
import { existsSync, rmSync, statSync } from "node:fs";
import { sql } from "kysely";
import { messageOf, Problem } from "@/lib/base/errors";
import { closingAfter, connectFile } from "./connect";
import { copyTable } from "./copy";
import { makePrivateFile, moveIntoPlace } from "./data-folder";
import type { Dialect } from "./schema/columns";
import type { Store } from "./store";

/** The one row of a backup's `backupInfo` table. */
export interface BackupInfo {
  createdAtMs: number;
  dialect: Dialect;
  /** Tells whether a key is the store's, and nothing more of it. */
  keyCheck: string;
}

export const keyCheckOf = ({ secrets }: Pick<Store, "secrets">): string => secrets.derive("backup key check");

const SQLITE_TYPES: Record<string, string> = {
  int2: "integer",
  int4: "integer",
  int8: "integer",
  float8: "real",
  bytea: "blob",
};

/** Reads the tables from the catalogue, since the backup before a migration is of a format that this release lacks. */
async function dumpPostgres(from: Store, to: Store): Promise<void> {
  await sql`set transaction isolation level repeatable read, read only`.execute(from.db);
  const { rows } = await sql<{ name: string; columns: string[]; types: string[]; serial: string | null }>`
    select table_name as name, array_agg(column_name::text order by ordinal_position) as columns,
      array_agg(udt_name::text order by ordinal_position) as types,
      min(column_name::text) filter (where is_identity = 'YES') as serial
    from information_schema.columns join information_schema.tables using (table_schema, table_name)
    where table_schema = current_schema() and table_type = 'BASE TABLE' group by table_name`.execute(from.db);
  for (const { name, columns, types, serial } of rows) {
    const declared = columns.map((column, index) => {
      const type = column === serial ? "integer primary key autoincrement" : (SQLITE_TYPES[types[index]] ?? "text");
      return sql`${sql.id(column)} ${sql.raw(type)}`;
    });
    await sql`create table ${sql.table(name)} (${sql.join(declared)})`.execute(to.db);
    await copyTable(from, to, { name, columns, serial: serial ?? undefined });
  }
}

async function writeDraft(store: Store, draft: string): Promise<void> {
  const info: BackupInfo = { createdAtMs: Date.now(), dialect: store.dialect, keyCheck: keyCheckOf(store) };
  makePrivateFile(draft);
  // One read transaction, so writers carry on. SQLite's page-by-page backup would start over at each of their writes.
  if (store.dialect === "sqlite") await sql`vacuum into ${draft}`.execute(store.db);
  await closingAfter(connectFile(draft), (file) =>
    file.transaction(async (to) => {
      if (store.dialect === "postgres") await store.transaction((from) => dumpPostgres(from, to));
      // A backup that was put in place by hand still has its own.
      await sql`drop table if exists backupInfo`.execute(to.db);
      await sql`create table backupInfo as
        select ${info.createdAtMs} as createdAtMs, ${info.dialect} as dialect, ${info.keyCheck} as keyCheck`.execute(
        to.db,
      );
    }),
  );
}

/** Writes the store as it is at one moment, while it is in use. The file appears whole or not at all. */
export async function writeBackup(store: Store, file: string): Promise<{ bytes: number }> {
  if (existsSync(file)) throw new Problem(`${file} already exists. Name a new file.`, { code: "conflict" });
  const draft = `${file}.${process.pid}.part`;
  try {
    await writeDraft(store, draft);
    moveIntoPlace(draft, file);
    return { bytes: statSync(file).size };
  } catch (cause) {
    if (existsSync(draft)) rmSync(draft);
    throw new Problem(`Cannot write the backup ${file}: ${messageOf(cause)}.`, { cause });
  }
}
