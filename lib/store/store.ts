import { type Kysely, sql } from "kysely";
import type { Dialect } from "./schema/columns";
import type { Tables } from "./schema/tables";
import type { Secrets } from "./secrets";

/** An open database. Query files take one as their first argument, and never import a driver. */
export interface Store {
  db: Kysely<Tables>;
  dialect: Dialect;
  secrets: Secrets;
  /**
   * Runs `work` atomically, or as part of the transaction that is already open. Query only through the store that
   * `work` is given, and wait on nothing else: on SQLite every other writer waits meanwhile.
   *
   * Transactions that name the same `lock` run one after another on PostgreSQL too, so they may read, decide and write.
   */
  transaction<Result>(work: (store: Store) => Promise<Result>, options?: { lock: string }): Promise<Result>;
  close(): Promise<void>;
}

export function storeOn(db: Kysely<Tables>, dialect: Dialect, secrets: Secrets): Store {
  const store: Store = {
    db,
    dialect,
    secrets,
    async transaction(work, options) {
      if (!db.isTransaction) {
        return db.transaction().execute((open) => storeOn(open, dialect, secrets).transaction(work, options));
      }
      if (options && dialect === "postgres") {
        await sql`select pg_advisory_xact_lock(hashtextextended(${options.lock}, 0))`.execute(db);
      }
      return work(store);
    },
    close: () => db.destroy(),
  };
  return store;
}
