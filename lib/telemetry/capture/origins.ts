import { hash } from "node:crypto";
import { bytesOf } from "../bytes";
import { claimedFormat, sflowAgent } from "../export-header";
import { withSender } from "../exporter-address";

export const MAX_FILE_EXPORTERS = 2000;
/** A bond, a VLAN, a bridge or a relay hands a datagram on at once. */
const COPY_WITHIN_MS = 1000;
const MAX_RECENT = 4096;

/** What a capture shows of a datagram, beside its content. */
export interface Envelope {
  sender: string;
  port: number;
  collector: string;
  timeMs: number;
}

/** Tells whose each datagram of a capture is, and which ones report traffic that another has. */
export class Origins {
  private recent = new Map<string, number>();
  private older = new Map<string, number>();
  private readonly senderOfAgent = new Map<string, string>();
  /** By exporter and format: the first collector that it was seen to send to. */
  private readonly collectors = new Map<string, string>();
  private readonly diverted = new Set<string>();
  private repeats = 0;

  place(view: DataView, { sender, collector, timeMs }: Envelope): { exporter: string; isCopy: boolean } {
    const agent = sflowAgent(view);
    const content = (agent ?? sender) + hash("sha256", bytesOf(view, 0, view.byteLength), "base64");
    const countedMs = this.recent.get(content) ?? this.older.get(content) ?? -Infinity;
    if (Math.abs(timeMs - countedMs) < COPY_WITHIN_MS) {
      this.repeats++;
      return { exporter: agent ?? sender, isCopy: true };
    }
    // Switches that were never given an agent address all have the same.
    const shared = agent !== null && firstOf(this.senderOfAgent, agent, sender) !== sender;
    const exporter = shared ? withSender(agent, sender) : (agent ?? sender);
    const counted = firstOf(this.collectors, `${exporter} ${claimedFormat(view)}`, collector);
    if (counted === collector) this.remember(content, timeMs);
    else {
      this.diverted.add(
        `${exporter} sends to several collectors. Only what it sends to ${counted} counts for its links.`,
      );
    }
    return { exporter, isCopy: counted !== collector };
  }

  warnings(): string[] {
    const repeats = `${this.repeats} datagrams were captured more than once, and count only once for their links.`;
    return [...(this.repeats > 0 ? [repeats] : []), ...this.diverted];
  }

  private remember(content: string, timeMs: number): void {
    if (this.recent.size >= MAX_RECENT) [this.older, this.recent] = [this.recent, new Map<string, number>()];
    this.recent.set(content, timeMs);
  }
}

function firstOf(known: Map<string, string>, key: string, value: string): string {
  if (!known.has(key) && known.size < 4 * MAX_FILE_EXPORTERS) known.set(key, value);
  return known.get(key) ?? value;
}
