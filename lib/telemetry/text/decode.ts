import iconv from "iconv-lite";

const SNIFFED_BYTES = 4096;

function wideEncoding(head: Uint8Array): string | null {
  if (head[0] === 0xff && head[1] === 0xfe) return head[2] === 0 && head[3] === 0 ? "utf-32le" : "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  if (head[0] === 0 && head[1] === 0 && head[2] === 0xfe && head[3] === 0xff) return "utf-32be";
  // With no byte-order mark, UTF-16 shows as a zero in every other byte of mostly-ASCII text.
  const zeros = [0, 0];
  const length = Math.min(head.length, SNIFFED_BYTES);
  for (let index = 0; index < length; index++) if (head[index] === 0) zeros[index % 2]++;
  if (zeros[1] > length / 4 && zeros[0] < length / 32) return "utf-16le";
  return zeros[0] > length / 4 && zeros[1] < length / 32 ? "utf-16be" : null;
}

function isUtf8(bytes: Uint8Array, complete: boolean): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: !complete });
    return true;
  } catch {
    return false;
  }
}

/** Legacy code pages cannot be told apart. They agree on digits and punctuation, so only names can come out wrong. */
export const detectEncoding = (head: Uint8Array, complete: boolean): string =>
  wideEncoding(head) ?? (isUtf8(head, complete) ? "utf-8" : "windows-1252");

/** Ends lines with \n, and drops what editors and `cat` leave behind: byte-order marks and a DOS end-of-file mark. */
export const tidyText = (text: string): string =>
  text
    .replace(/\r+\n|\r/g, "\n")
    .replaceAll("\ufeff", "")
    .replaceAll("\x1a", "");

/** A text file as people save it: UTF-8, UTF-16 or a Windows code page, with or without a byte-order mark. */
export const decodeText = (bytes: Uint8Array): string =>
  tidyText(iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), detectEncoding(bytes, true)));

export function looksBinary(text: string): boolean {
  const head = text.slice(0, SNIFFED_BYTES);
  return (head.match(/[^\P{Cc}\t\n\r\f]/gu)?.length ?? 0) > head.length / 100;
}
