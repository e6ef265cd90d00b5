export const exportersTables = {};
