// Searching and decoding bytes on any runtime. Node puts its native helpers in their place.

import { decodeLatin1, decodeText, encoder, fromLatin1, writeLatin1 } from "../engine/text.ts";

export { fromLatin1 };

export const LF = 0x0a;
export const CR = 0x0d;

export interface ByteHelpers {
  /** One character for each byte. The range may reach past the bytes. */
  latin1(bytes: Uint8Array, start?: number, end?: number): string;
  /** UTF-8 as it is: a byte order mark stays, and a wrong byte becomes U+FFFD. */
  utf8(bytes: Uint8Array, start?: number, end?: number): string;
  /** The first place of a byte, or of a run of bytes, from `from` on; or -1. */
  indexOf(bytes: Uint8Array, needle: number | Uint8Array, from?: number): number;
  fromBase64(text: string): Uint8Array<ArrayBuffer>;
  /** Lends bytes for the time of a call. */
  borrow<Result>(length: number, use: (bytes: Uint8Array) => Result): Result;
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const portableHelpers: ByteHelpers = {
  latin1: (bytes, start, end) => decodeLatin1(bytes.subarray(start, end)),
  utf8: (bytes, start, end) => decoder.decode(bytes.subarray(start, end)),
  indexOf(bytes, needle, from = 0) {
    if (typeof needle === "number") return bytes.indexOf(needle, from);
    let at = bytes.indexOf(needle[0], from);
    while (at >= 0 && !startsWith(bytes, needle, at)) at = bytes.indexOf(needle[0], at + 1);
    return at;
  },
  fromBase64: (text) => fromLatin1(atob(text)),
  borrow: (length, use) => use(new Uint8Array(length)),
};

export let { latin1, utf8, indexOf, fromBase64, borrow } = portableHelpers;

export function useByteHelpers(helpers: ByteHelpers): void {
  ({ latin1, utf8, indexOf, fromBase64, borrow } = helpers);
}

export function startsWith(bytes: Uint8Array, start: ArrayLike<number>, at = 0): boolean {
  for (let index = 0; index < start.length; index++) if (bytes[at + index] !== start[index]) return false;
  return true;
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

const NON_ASCII = /[^\0-\x7f]/;

/** The text of a byte string: UTF-8, or else windows-1252. */
export function decodeBytes(text: string): string {
  if (!NON_ASCII.test(text)) return text;
  return borrow(text.length, (bytes) => decodeText(writeLatin1(text, bytes)));
}

/** Text as a byte string of its UTF-8. */
export function encodeBytes(text: string): string {
  if (!NON_ASCII.test(text)) return text;
  return borrow(text.length * 3, (bytes) => latin1(bytes, 0, encoder.encodeInto(text, bytes).written));
}

/** The lines of a text without their ends, one at a time. */
export function* linesOf(text: string): Generator<string> {
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
    yield text.slice(start, text[end - 1] === "\r" ? end - 1 : end);
    start = end + 1;
  }
  yield text.slice(start);
}
