import ipaddr from "ipaddr.js";

/** An IP address as four big-endian words. IPv4 is mapped (::ffff:a.b.c.d), so it is in word 3. All zero if absent. */
export type Address = Uint32Array;

export const newAddress = (): Address => new Uint32Array(4);

export const isIpv4 = (address: Address): boolean => address[2] === 0xffff && address[0] === 0 && address[1] === 0;

export function setIpv4(address: Address, word: number): void {
  address[0] = 0;
  address[1] = 0;
  address[2] = 0xffff;
  address[3] = word;
}

export function readIpv6(address: Address, view: DataView, offset: number): void {
  for (let word = 0; word < 4; word++) address[word] = view.getUint32(offset + 4 * word);
}

export function copyAddress(target: Address, source: Address): void {
  for (let word = 0; word < 4; word++) target[word] = source[word];
}

/** Returns false, and leaves `address` as it was, if the text is no address. */
export function parseAddress(address: Address, text: string): boolean {
  const dotted = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/.exec(text);
  if (dotted) {
    const [a, b, c, d] = [Number(dotted[1]), Number(dotted[2]), Number(dotted[3]), Number(dotted[4])];
    if ((a | b | c | d) > 255) return false;
    setIpv4(address, (a << 24) | (b << 16) | (c << 8) | d);
    return true;
  }
  if (!ipaddr.IPv6.isValid(text)) return false;
  const { parts } = ipaddr.IPv6.parse(text);
  for (let word = 0; word < 4; word++) address[word] = (parts[2 * word] << 16) | parts[2 * word + 1];
  return true;
}

export function formatAddress(address: Address): string {
  const last = address[3];
  if (isIpv4(address)) return `${last >>> 24}.${(last >>> 16) & 255}.${(last >>> 8) & 255}.${last & 255}`;
  return new ipaddr.IPv6([...address].flatMap((word) => [word >>> 16, word & 0xffff])).toRFC5952String();
}

/** One spelling for each address, so that text can be compared. Null if the text is no address. */
export function canonicalAddress(text: string): string | null {
  const address = newAddress();
  return parseAddress(address, text) ? formatAddress(address) : null;
}
