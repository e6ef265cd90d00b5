export const alertsTables = {};
