import { printable } from "@/lib/base/errors";

const MAX_NAME_BYTES = 128;

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const bytesOf = (view: DataView, start: number, end: number): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset + start, end - start);

/** For bytes that must outlive the buffer they came in. */
export const copyOf = (view: DataView, start: number, end: number): DataView =>
  viewOf(bytesOf(view, start, end).slice());

/** A big-endian number of any width: exporters may shorten a field (RFC 7011 §6.2). */
export function readUnsigned(view: DataView, offset: number, length: number): number {
  if (length === 4) return view.getUint32(offset);
  if (length === 2) return view.getUint16(offset);
  if (length === 1) return view.getUint8(offset);
  if (length === 8) return view.getUint32(offset) * 2 ** 32 + view.getUint32(offset + 4);
  let value = 0;
  for (let index = 0; index < length; index++) value = value * 256 + view.getUint8(offset + index);
  return value;
}

export function isZero(view: DataView, start: number, end: number): boolean {
  for (let offset = start; offset < end; offset++) if (view.getUint8(offset) !== 0) return false;
  return true;
}

/** A name that may be padded with zeros. */
export function readName(view: DataView, offset: number, length: number): string {
  const text = new TextDecoder().decode(bytesOf(view, offset, offset + Math.min(length, MAX_NAME_BYTES)));
  return printable(text.split("\0", 1)[0]).trim();
}
