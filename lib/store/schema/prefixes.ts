export const prefixesTables = {};
