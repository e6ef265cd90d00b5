import { FULL_PACKET_BYTES } from "@/lib/units/buffer";
import type { Network } from "../engine/network";
import type { LinkSpec } from "../scenario";
import { FifoLink } from "./fifo";
import { Fpq } from "./fpq";
import type { Link } from "./link";
import { QlbpLink } from "./qlbp";
import { Red } from "./red";

export function createLink(network: Network, spec: LinkSpec): Link {
  const { queue } = spec;
  if (queue.kind === "qlbp") return new QlbpLink(network, spec, queue);
  const link = new FifoLink(network, spec);
  const packetTimeUs = FULL_PACKET_BYTES * link.usPerByte;
  if (queue.kind === "red") link.earlyDrop = new Red(queue, packetTimeUs, network.random);
  if (queue.kind === "fpq") link.earlyDrop = new Fpq(queue, packetTimeUs, network.random, network.events);
  return link;
}
