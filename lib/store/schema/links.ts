export const linksTables = {};
