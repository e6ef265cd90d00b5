import { integer, json, real, serial, table, text } from "./columns";

export const prefixesTables = {
  /** At most one row: an import replaces the whole table, and its new id tells the collectors. */
  prefixTables: table({
    id: serial(),
    fileName: text(),
    importedAtMs: real(),
    count: integer(),
    prefixes: json<[prefix: string, rttMs: number][]>(),
  }),
};
