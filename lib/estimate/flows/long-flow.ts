import { Protocol, type FlowRecord } from "@/lib/telemetry/flow-record";
import { FULL_PACKET_BYTES } from "@/lib/units/buffer";
import { MINUTE_MS } from "@/lib/units/time";

// What counts as a long flow: TCP or QUIC, past slow start, and moving bulk data now.

/** From an initial window of ten, slow start has sent this much by its fifth round trip. */
export const LONG_FLOW_BYTES = 200 * FULL_PACKET_BYTES;
/** Anything briefer is a burst, which has no sawtooth to cancel another's. */
export const LONG_FLOW_MS = 1000;
/** Flows that live longer behave as if they never ended. */
export const LASTING_MS = 5 * MINUTE_MS;
/** One full packet a second. A sender with data to send exceeds it even between timeouts; a keep-alive does not. */
export const MIN_BYTES_PER_MS = FULL_PACKET_BYTES / 1000;
/** Under TCP's smallest segment of 536 bytes, and well over acknowledgements and keep-alives. */
export const BULK_PACKET_BYTES = 500;

const QUIC_PORT = 443;

export const isCongestionControlled = ({ protocol, sourcePort, destinationPort }: FlowRecord): boolean =>
  protocol === Protocol.tcp ||
  (protocol === Protocol.udp && (sourcePort === QUIC_PORT || destinationPort === QUIC_PORT));
