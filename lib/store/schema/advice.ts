export const adviceTables = {};
