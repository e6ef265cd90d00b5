export const summariesTables = {};
