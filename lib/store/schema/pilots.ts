export const pilotsTables = {};
