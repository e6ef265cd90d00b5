export const PLATFORMS = [
  "ios",
  "ios-xe",
  "ios-xr",
  "nx-os",
  "junos",
  "arista",
  "nokia",
  "huawei",
  "mikrotik",
  "linux",
  "sonic",
] as const;

/** A router's operating system, as far as its commands and defaults differ. */
export type Platform = (typeof PLATFORMS)[number];
