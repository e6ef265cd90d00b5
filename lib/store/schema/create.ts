import { type CreateTableBuilder, sql } from "kysely";
import type { Store } from "../store";
import type { Table } from "./columns";

export async function createTable({ db, dialect }: Store, name: string, table: Table): Promise<void> {
  let builder: CreateTableBuilder<string, string> = db.schema.createTable(name);
  for (const [field, { type, nullable, references }] of Object.entries(table.columns)) {
    builder = builder.addColumn(field, sql.raw(type[dialect]), (plain) => {
      const column = nullable ? plain : plain.notNull();
      if (!references) return column;
      // Deferrable, so that a restore can copy rows in any order.
      return column
        .references(`${references.table}.id`)
        .onDelete(references.onDelete)
        .modifyEnd(sql`deferrable`);
    });
  }
  for (const fields of table.unique ?? []) builder = builder.addUniqueConstraint([name, ...fields].join("_"), fields);
  if (table.primaryKey) builder = builder.addPrimaryKeyConstraint(`${name}_key`, table.primaryKey);
  // Rows that live in their key's own tree take half the space.
  if (table.clustered && dialect === "sqlite") builder = builder.modifyEnd(sql`without rowid`);
  await builder.execute();

  for (const fields of table.indexes ?? []) {
    await db.schema
      .createIndex([name, "by", ...fields].join("_"))
      .on(name)
      .columns(fields)
      .execute();
  }
}
