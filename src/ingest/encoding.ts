// Brings text to the one shape that the readers know: no byte order mark, one byte for ASCII, LF in each line end.

import { encoder } from "../engine/text.ts";
import { CR, LF, latin1 } from "./bytes.ts";
import type { Chunks, Lookahead } from "./chunks.ts";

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
/** Small strings die young, which keeps the heap small. */
const STEP_SIZE = 64 << 10;

export function findEncoding(head: Uint8Array): Encoding {
  const text = latin1(head, 0, 8);
  for (const [start, width, isBigEndian] of ENCODINGS) {
    const match = start.exec(text);
    if (match) return { width, isBigEndian, markLength: match[1]?.length ?? 0 };
  }
  return { width: 1, isBigEndian: false, markLength: 0 };
}

function decodeUtf32(bytes: Uint8Array, isBigEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const codes: number[] = [];
  for (let at = 0; at < bytes.length; at += 4) {
    const code = view.getUint32(at, !isBigEndian);
    codes.push(code > 0x10ffff ? 0xfffd : code);
  }
  return String.fromCodePoint(...codes);
}

/** Turns UTF-16 or UTF-32 into UTF-8. */
export async function* toUtf8(input: Lookahead, { width, isBigEndian }: Encoding): Chunks {
  const utf16 = new TextDecoder(isBigEndian ? "utf-16be" : "utf-16le", { ignoreBOM: true });
  const output = new Uint8Array(STEP_SIZE * 2);
  for (;;) {
    const { bytes } = input;
    let length = Math.min(bytes.length - (bytes.length % width), STEP_SIZE);
    // The first half of a surrogate pair waits for the second.
    if (width === 2 && (bytes[length - (isBigEndian ? 2 : 1)] & 0xfc) === 0xd8) length -= 2;
    if (length > 0) {
      const units = bytes.subarray(0, length);
      const text = width === 2 ? utf16.decode(units) : decodeUtf32(units, isBigEndian);
      input.drop(length);
      yield output.subarray(0, encoder.encodeInto(text, output).written);
    } else if (!(await input.more())) break;
  }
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

export async function* crToLf(chunks: Chunks): Chunks {
  let output = new Uint8Array(0);
  let previous = 0;
  for await (const chunk of chunks) {
    if ("cause" in chunk) {
      yield chunk;
      continue;
    }
    if (output.length < chunk.length) output = new Uint8Array(chunk.length);
    let length = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte !== LF || previous !== CR) output[length++] = byte === CR ? LF : byte;
      previous = byte;
    }
    if (length > 0) yield output.subarray(0, length);
  }
}
