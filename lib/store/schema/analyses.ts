export const analysesTables = {};
