import { Kysely, sql } from "kysely";
import { databaseFile, folderKey, makeDataFolder } from "./data-folder";
import { migrate } from "./migrate";
import { postgresDialect } from "./postgres";
import type { Tables } from "./schema/tables";
import { secretsFrom } from "./secrets";
import { sqliteDialect } from "./sqlite";
import { type Store, storeOn } from "./store";

/** Where a store is. The settings are one. */
export interface StoreLocation {
  data: string;
  /** Selects PostgreSQL. */
  databaseUrl?: string;
  /** Else the data folder's own. */
  secretKey?: string;
}

export async function openStore({ data, databaseUrl, secretKey }: StoreLocation): Promise<Store> {
  makeDataFolder(data);
  const db = new Kysely<Tables>({
    dialect: databaseUrl ? postgresDialect(databaseUrl) : sqliteDialect(databaseFile(data)),
  });
  const store = storeOn(db, databaseUrl ? "postgres" : "sqlite", secretsFrom(secretKey ?? folderKey(data)));
  await migrate(store, async () => undefined);
  if (!databaseUrl) await sql`pragma journal_mode = wal`.execute(db);
  return store;
}
