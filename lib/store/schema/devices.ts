export const devicesTables = {};
