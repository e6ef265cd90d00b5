import ipaddr from "ipaddr.js";
import { Problem, quoted } from "@/lib/base/errors";
import type { Platform } from "@/lib/telemetry/platform";
import { commandText, VENDORS } from "./all";
import { interfaceWord } from "./names";

interface ExportRequest {
  /** Bufferwise's address as the router sees it. A placeholder stands in without it. */
  collectorAddress?: string;
  port: number;
  samplingRate?: number;
  interfaces?: string[];
  /** The address by which Bufferwise knows the router. */
  sourceAddress?: string;
}

function address(text: string | undefined, placeholder: string, field: string): string {
  if (!text) return placeholder;
  if (/^[\da-f.:]+$/i.test(text) && (ipaddr.IPv4.isValidFourPartDecimal(text) || ipaddr.IPv6.isValid(text)))
    return text;
  throw new Problem(`${quoted(text)} is not an IP address.`, { field });
}

/** The configuration that makes a router export flows to Bufferwise. */
export function exportCommands(
  platform: Platform,
  request: ExportRequest,
): { format: string; text: string; notes: string[] } {
  const { format, commands, notes } = VENDORS[platform].flowExport({
    collectorAddress: address(request.collectorAddress, "BUFFERWISE_ADDRESS", "collectorAddress"),
    sourceAddress: address(request.sourceAddress, "ROUTER_ADDRESS", "sourceAddress"),
    sourceInterface: "SOURCE_INTERFACE",
    interfaces: request.interfaces?.length ? request.interfaces.map(interfaceWord) : ["EACH_INTERFACE"],
    port: request.port,
    samplingRate: request.samplingRate ?? 1000,
  });
  const text = commandText(platform, commands);
  const placeholders = {
    BUFFERWISE_ADDRESS: "this machine's address, as the router reaches it",
    ROUTER_ADDRESS: "the address by which Bufferwise knows the router",
    SOURCE_INTERFACE: "the interface that has the address by which Bufferwise knows the router",
    EACH_INTERFACE:
      platform === "linux"
        ? "each egress link"
        : "every interface in turn: an egress link's flows are seen where they come in",
  };
  const toReplace = Object.entries(placeholders).filter(([name]) => text.includes(name));
  return { format, text, notes: [...toReplace.map(([name, meaning]) => `Replace ${name} with ${meaning}.`), ...notes] };
}
