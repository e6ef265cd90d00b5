import { canonicalAddress } from "./address";

/** For one of several exporters that share an address. */
export const withPort = (address: string, port: number): string =>
  address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;

/** For an sFlow agent whose datagrams come from another address. */
export const withSender = (agent: string, sender: string): string => `${agent}@${sender}`;

/** The one spelling of `192.0.2.1`, `192.0.2.1:50000`, `[2001:db8::1]:50000` or `AGENT@SENDER`; else null. */
export function exporterAddressOf(written: string): string | null {
  const text = written.trim();
  const parts = text.split("@").map(canonicalAddress);
  const [agent, sender] = parts;
  if (parts.length === 2) return agent && sender && (agent === sender ? agent : withSender(agent, sender));
  const [, ipv4, ipv6, port] = /^(?:([\d.]+)|\[(.+)\]):([1-9]\d{0,4})$/.exec(text) ?? [];
  if (port === undefined) return canonicalAddress(text);
  const address = canonicalAddress(ipv4 ?? ipv6);
  return address && Number(port) <= 0xffff ? withPort(address, Number(port)) : null;
}
