export const accessTables = {};
