import { isUtf8 } from "node:buffer";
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

/** A file does not name its code page, so each is tried for text that reads as its script. Only names depend on it. */
const CODE_PAGES: [encoding: string, readsWell: (text: string) => boolean][] = [
  ["shift_jis", (text) => /[\u3041-\u30fc]{2}/.test(text) && !/[\uff61-\uff9f\ufffd]/.test(text)],
  ["windows-1252", (text) => !/\P{ASCII}{3}/u.test(text) || /[a-z]\P{ASCII}+[a-z]/u.test(text)],
  ["windows-1251", (text) => !/[а-яё][А-ЯЁ]|[^\p{ASCII}а-яёА-ЯЁіїєІЇЄ№«»–—\s]/u.test(text)],
  ["cp949", (text) => !/[^\p{ASCII}\p{Script=Hangul}]/u.test(text)],
  ["gbk", (text) => !text.includes("\ufffd")],
];

const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function detectEncoding(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide || isUtf8(bytes)) return wide ?? "utf-8";
  // A stray byte, or a character cut off at the end, does not undo the rest.
  const foreign = asBuffer(bytes)
    .toString()
    .replace(/\p{ASCII}+/gu, "");
  const broken = foreign.length - foreign.replaceAll("\ufffd", "").length;
  if (broken < foreign.length / 4) return "utf-8";
  return (
    CODE_PAGES.find(([encoding, readsWell]) => readsWell(iconv.decode(asBuffer(bytes), encoding)))?.[0] ??
    "windows-1252"
  );
}

/** Ends lines with \n, and drops what editors and `cat` leave behind: byte-order marks and a DOS end-of-file mark. */
export const tidyText = (text: string): string =>
  text
    .replace(/\r+\n|\r/g, "\n")
    .replaceAll("\ufeff", "")
    .replaceAll("\x1a", "");

/** A text file as people save it: UTF-8, UTF-16 or a Windows code page, with or without a byte-order mark. */
export const decodeText = (bytes: Uint8Array): string => tidyText(iconv.decode(asBuffer(bytes), detectEncoding(bytes)));

export function looksBinary(text: string): boolean {
  const head = text.slice(0, SNIFFED_BYTES);
  return (head.match(/[^\P{Cc}\t\n\r\f]/gu)?.length ?? 0) > Math.min(2, head.length / 10) + head.length / 100;
}
