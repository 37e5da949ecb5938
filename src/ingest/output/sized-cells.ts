// The rows from which Parquet is made: cell after cell, each its size and then its text as it is. Nothing ends a row.
// A size is five digits of base 128, the lowest first, which keeps the rows text. It is one more than the number of
// bytes, and 0 for null.

import type { Quoting } from "./escape.ts";

export const SIZE_LENGTH = 5;

export const NULL_CELL = "\0".repeat(SIZE_LENGTH);

/** As an encoder writes it, for which a lone surrogate is U+FFFD. */
export function utf8Length(text: string): number {
  let { length } = text;
  for (let at = text.search(/[^\0-\x7f]/); at >= 0 && at < text.length; at++) {
    const code = text.codePointAt(at) as number;
    if (code >= 0x80) length += code < 0x800 ? 1 : 2;
    if (code > 0xffff) at++;
  }
  return length;
}

/** What stands before a text of this many bytes. */
export function sizeOf(length: number): string {
  const size = length + 1;
  return String.fromCharCode(size & 127, (size >> 7) & 127, (size >> 14) & 127, (size >> 21) & 127, size >>> 28);
}

export const sizedCell = (text: string): string => sizeOf(utf8Length(text)) + text;

export const sizedQuoting = (text: string): Quoting => ({
  open: sizeOf(utf8Length(text)),
  escape: (slice) => slice,
  close: "",
});

/** The number of bytes in the text of the cell that starts at `at`, or -1 for null. */
export const lengthAt = (bytes: Uint8Array, at: number): number =>
  (bytes[at] | (bytes[at + 1] << 7) | (bytes[at + 2] << 14) | (bytes[at + 3] << 21) | (bytes[at + 4] << 28)) - 1;
