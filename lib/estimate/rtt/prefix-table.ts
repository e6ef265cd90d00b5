import { isIpv4, newAddress, parseAddress, type Address } from "@/lib/telemetry/address";

/** The RTT of traffic to or from a prefix, such as "192.0.2.0/24". */
export type PrefixRtt = [prefix: string, rttMs: number];

interface Span {
  first: bigint;
  last: bigint;
}
type Range = Span & { rttMs: number };

const address = newAddress();

/** The addresses that a prefix covers, with IPv4 mapped into IPv6. A bare address is a host. Null if it is no prefix. */
export function prefixSpan(prefix: string): Span | null {
  const [, text = "", length] = /^([^/\s]+)\s*(?:\/\s*(\d{1,3}))?$/.exec(prefix) ?? [];
  const bits = text.includes(":") ? 128 : 32;
  if (!parseAddress(address, text) || Number(length) > bits) return null;
  const hostBits = BigInt(bits - Number(length ?? bits));
  const first = (address.reduce((value, word) => (value << 32n) | BigInt(word), 0n) >> hostBits) << hostBits;
  return { first, last: first + (1n << hostBits) - 1n };
}

/** Nested prefixes as the points at which the longest match changes. 0 is no match. */
function flatten(ranges: Range[]): { first: bigint; rttMs: number }[] {
  const steps = [{ first: 0n, rttMs: 0 }];
  const open: Range[] = [];
  const closeBefore = (point: bigint) => {
    for (let top = open.at(-1); top && top.last < point; top = open.at(-1)) {
      open.pop();
      steps.push({ first: top.last + 1n, rttMs: open.at(-1)?.rttMs ?? 0 });
    }
  };
  for (const range of ranges.sort((a, b) => Number(a.first - b.first) || Number(b.last - a.last))) {
    closeBefore(range.first);
    open.push(range);
    steps.push(range);
  }
  closeBefore((1n << 128n) - 1n);
  return steps;
}

/** Longest-prefix match by binary search over flat arrays. */
export class PrefixTable {
  private readonly starts: Uint32Array;
  private readonly rttsMs: Float32Array;
  private ipv4DefaultMs = 0;
  private ipv6DefaultMs = 0;

  constructor(prefixes: readonly PrefixRtt[]) {
    const specific: Range[] = [];
    for (const [prefix, rttMs] of prefixes) {
      const span = prefixSpan(prefix);
      if (span && !/\/\s*0+$/.test(prefix)) specific.push({ ...span, rttMs });
      else if (span && prefix.includes(":")) this.ipv6DefaultMs = rttMs;
      else if (span) this.ipv4DefaultMs = rttMs;
    }
    const steps = flatten(specific);
    this.rttsMs = Float32Array.from(steps, (step) => step.rttMs);
    this.starts = new Uint32Array(4 * steps.length);
    steps.forEach(({ first }, index) => {
      for (let word = 0; word < 4; word++)
        this.starts[4 * index + word] = Number(BigInt.asUintN(32, first >> BigInt(96 - 32 * word)));
    });
  }

  /** The destination's RTT, else the source's, else the default route's; 0 if there is none. */
  rttMs(source: Address, destination: Address): number {
    return (
      this.match(destination) || this.match(source) || (isIpv4(destination) ? this.ipv4DefaultMs : this.ipv6DefaultMs)
    );
  }

  private match(address: Address): number {
    const { starts } = this;
    let low = 0;
    let high = this.rttsMs.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      let word = 0;
      while (word < 3 && starts[4 * middle + word] === address[word]) word++;
      if (starts[4 * middle + word] <= address[word]) low = middle;
      else high = middle - 1;
    }
    return this.rttsMs[low];
  }
}
