import { type Dialect, PostgresDialect, PostgresQueryCompiler } from "kysely";
import pg from "pg";

const { INT8, NUMERIC } = pg.types.builtins;

/** Devices send names with NUL in them. SQLite stores such text, and PostgreSQL would refuse the whole statement. */
export const withoutNul = (value: unknown): unknown =>
  typeof value === "string" ? value.replaceAll("\0", "\ufffd") : value;

class NulFreeCompiler extends PostgresQueryCompiler {
  protected override addParameter(value: unknown): void {
    super.addParameter(withoutNul(value));
  }
}

export function postgresDialect(url: string): Dialect {
  // Counts and sums arrive as strings otherwise. None of ours passes 2^53.
  const types = new pg.TypeOverrides();
  for (const type of [INT8, NUMERIC]) types.setTypeParser(type, Number);

  const pool = new pg.Pool({
    connectionString: url,
    application_name: "bufferwise",
    max: 4,
    connectionTimeoutMillis: 10_000,
    query_timeout: 60_000,
    keepAlive: true,
    types,
  });
  // A lost connection fails the query that needs it, which reports it. Unheard, the event would end the process.
  const ignore = (): void => undefined;
  pool.on("error", ignore).on("connect", (client) => client.on("error", ignore));
  const dialect = new PostgresDialect({ pool });
  dialect.createQueryCompiler = () => new NulFreeCompiler();
  return dialect;
}
