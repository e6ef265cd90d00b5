export const jobsTables = {};
