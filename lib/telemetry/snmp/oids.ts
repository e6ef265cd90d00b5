import { columnsOf } from "./walk";

/** RFC 3418. */
export const SYSTEM = {
  descr: "1.3.6.1.2.1.1.1.0",
  objectId: "1.3.6.1.2.1.1.2.0",
  upTime: "1.3.6.1.2.1.1.3.0",
  name: "1.3.6.1.2.1.1.5.0",
};

/** RFC 2863: ifTable and ifXTable, by ifIndex. */
export const IF = {
  ...columnsOf("1.3.6.1.2.1.2.2.1", {
    descr: 2,
    type: 3,
    mtu: 4,
    speed: 5,
    operStatus: 8,
    outOctets: 16,
    outUnicast: 17,
    outDiscards: 19,
  }),
  ...columnsOf("1.3.6.1.2.1.31.1.1.1", {
    name: 1,
    outMulticast: 4,
    outBroadcast: 5,
    hcOutOctets: 10,
    hcOutUnicast: 11,
    hcOutMulticast: 12,
    hcOutBroadcast: 13,
    highSpeed: 15,
    alias: 18,
    discontinuity: 19,
  }),
};

/** By `higher.lower` ifIndex. */
export const IF_STACK_STATUS = "1.3.6.1.2.1.31.1.2.1.3";
/** IEEE8023-LAG-MIB: the bundle's ifIndex, by the member's. */
export const LAG_ATTACHED_TO = "1.2.840.10006.300.43.1.2.1.1.13";
