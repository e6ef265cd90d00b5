import { isIpv4, type Address } from "@/lib/telemetry/address";

/** The RTT of traffic to or from a prefix. IPv4 is mapped into IPv6, so its lengths start at 96. */
export interface PrefixRtt {
  address: Address;
  length: number;
  rttMs: number;
}

const IPV4_MAPPED_BITS = 96;

interface Range {
  first: bigint;
  last: bigint;
  rttMs: number;
}

function toRange({ address, length, rttMs }: PrefixRtt): Range {
  const hostBits = BigInt(128 - length);
  const first = (address.reduce((value, word) => (value << 32n) | BigInt(word), 0n) >> hostBits) << hostBits;
  return { first, last: first + (1n << hostBits) - 1n, rttMs };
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
    for (const prefix of prefixes) {
      if (prefix.length === 0) this.ipv6DefaultMs = prefix.rttMs;
      else if (prefix.length === IPV4_MAPPED_BITS && isIpv4(prefix.address)) this.ipv4DefaultMs = prefix.rttMs;
      else specific.push(toRange(prefix));
    }
    const steps = flatten(specific);
    this.rttsMs = Float32Array.from(steps, (step) => step.rttMs);
    this.starts = new Uint32Array(4 * steps.length);
    steps.forEach(({ first }, index) => {
      for (let word = 0; word < 4; word++) this.starts[4 * index + word] = Number(BigInt.asUintN(32, first >> BigInt(96 - 32 * word)));
    });
  }

  /** The destination's RTT, else the source's, else the default route's; 0 if there is none. */
  rttMs(source: Address, destination: Address): number {
    return this.match(destination) || this.match(source) || (isIpv4(destination) ? this.ipv4DefaultMs : this.ipv6DefaultMs);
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
