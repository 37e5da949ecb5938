// Brings text to the one shape that the readers know: no byte order mark, one byte for ASCII, LF in each line end.

import { CR, LF } from "../bulk/line-splitter.ts";
import { asBuffer, type Chunks, type Lookahead, slices } from "./chunks.ts";

export interface Encoding {
  /** Bytes in a code unit. */
  width: 1 | 2 | 4;
  isBigEndian: boolean;
  markLength: number;
}

/** By the byte order mark, or else by the zero bytes of the first characters, which are ASCII in every format. */
const ENCODINGS: readonly [start: RegExp, width: Encoding["width"], isBigEndian: boolean][] = [
  [/^(?:(\xff\xfe\0\0)|[\t-~]\0\0\0)/, 4, false],
  [/^(?:(\0\0\xfe\xff)|\0\0\0[\t-~][\0]{3})/, 4, true],
  [/^(?:(\xff\xfe)|[\t-~]\0[\t-~]\0)/, 2, false],
  [/^(?:(\xfe\xff)|\0[\t-~]\0[\t-~])/, 2, true],
  [/^((?:\xef\xbb\xbf)+)/, 1, false],
];

const MAX_FIRST_LINE = 64 << 10;

export function findEncoding(head: Buffer): Encoding {
  const text = head.toString("latin1", 0, 8);
  for (const [start, width, isBigEndian] of ENCODINGS) {
    const match = start.exec(text);
    if (match) return { width, isBigEndian, markLength: match[1]?.length ?? 0 };
  }
  return { width: 1, isBigEndian: false, markLength: 0 };
}

function utf32ToUtf16(bytes: Buffer): Buffer {
  const units = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    let code = bytes.readUInt32LE(at);
    if (code > 0x10ffff) code = 0xfffd;
    if (code > 0xffff) {
      length = units.writeUInt16LE(0xd7c0 + (code >> 10), length);
      code = 0xdc00 + (code & 0x3ff);
    }
    length = units.writeUInt16LE(code, length);
  }
  return units.subarray(0, length);
}

/** Turns UTF-16 or UTF-32 into UTF-8. */
export async function* toUtf8(input: Lookahead, { width, isBigEndian }: Encoding): Chunks {
  let output = Buffer.alloc(0);
  do {
    let length = input.bytes.length - (input.bytes.length % width);
    // The first half of a surrogate pair waits for the second.
    if (width === 2 && (input.bytes[length - (isBigEndian ? 2 : 1)] & 0xfc) === 0xd8) length -= 2;
    const bytes = asBuffer(input.bytes.subarray(0, length));
    if (isBigEndian) width === 2 ? bytes.swap16() : bytes.swap32();
    // Small strings die young, which keeps the heap small.
    for (let at = 0, end = 0; at < length; at = end) {
      end = Math.min(at + MAX_FIRST_LINE, length);
      if (width === 2 && end < length && (bytes[end - 1] & 0xfc) === 0xd8) end -= 2;
      const units = width === 2 ? bytes.subarray(at, end) : utf32ToUtf16(bytes.subarray(at, end));
      if (output.length < units.length * 2) output = Buffer.allocUnsafeSlow(units.length * 2);
      yield* slices(output.subarray(0, output.write(units.toString("utf16le"))));
    }
    input.drop(length);
  } while (await input.more());
  if (input.bytes.length > 0) yield { cause: `the UTF-${width * 8} text ends in the middle of a character` };
}

/** Whether lines end in a bare CR: two do before the first LF, or one does and there is no LF. */
export async function endsLinesInCr(input: Lookahead): Promise<boolean> {
  let count = 0;
  for (let at = 0; at < MAX_FIRST_LINE; at++) {
    if (at >= input.bytes.length && !(await input.need(at + 1))) return count > 0 || input.bytes[at - 1] === CR;
    const byte = input.bytes[at];
    if (byte === LF) return false;
    if (byte !== CR && input.bytes[at - 1] === CR && ++count === 2) break;
  }
  return count > 0;
}

export async function* crToLf(pieces: Chunks): Chunks {
  let output = Buffer.alloc(0);
  let previous = 0;
  for await (const piece of pieces) {
    if ("cause" in piece) {
      yield piece;
      continue;
    }
    if (output.length < piece.length) output = Buffer.allocUnsafeSlow(piece.length);
    const bytes = asBuffer(piece);
    let length = 0;
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte !== LF || previous !== CR) output[length++] = byte === CR ? LF : byte;
      previous = byte;
    }
    if (length > 0) yield output.subarray(0, length);
  }
}
