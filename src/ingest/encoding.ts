// Brings text to the one shape that the readers know: no byte order mark, one byte for ASCII, LF in each line end.

import { encoder } from "../engine/text.ts";
import { CR, LF, latin1 } from "./bytes.ts";
import { type Chunks, type Lookahead, slices } from "./chunks.ts";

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

/** Bytes that are looked at, and that it takes at least, to tell UTF-8 from a run of wide characters. */
const [NARROW_SAMPLE, MIN_NARROW] = [1024, 8];

/**
 * Whether UTF-8 starts here. Read as UTF-16, its ASCII looks like Chinese or Japanese. But the bytes of such text are
 * seldom nearly all ASCII, and have no pairs of brackets, quotes or spaces.
 */
function startsNarrowText(bytes: Uint8Array, at: number): boolean {
  const zero = bytes.subarray(at, at + NARROW_SAMPLE).indexOf(0);
  if (zero >= 0 && zero < MIN_NARROW) return false;
  const run = latin1(bytes, at, at + (zero < 0 ? NARROW_SAMPLE : zero)).replace(/^\xef\xbb\xbf/, "");
  // Where wide text follows, only whole lines count. The last byte may be half of a wide line end.
  const text = zero < 0 ? run : run.slice(0, run.lastIndexOf("\n", run.length - 2) + 1);
  const others = text.replace(/[\t\n\r\x1b -~]/g, "").length;
  return text.length >= MIN_NARROW && others * 8 <= text.length && /<[^<>]*>|([\t "]).*\1/s.test(text);
}

/** Turns UTF-16 or UTF-32 into UTF-8. UTF-8 that another program has appended is passed on as it is. */
export async function* toUtf8(input: Lookahead, { width, isBigEndian }: Encoding): Chunks {
  const utf16 = new TextDecoder(isBigEndian ? "utf-16be" : "utf-16le", { ignoreBOM: true });
  const output = new Uint8Array(STEP_SIZE * 2);
  const highByte = isBigEndian ? 0 : width - 1;
  // Whether the last unit had a high byte, or else the run that starts at the next has been judged.
  let isInRun = false;
  let endsLine = true;
  for (;;) {
    if (!isInRun && input.bytes.length >= width && input.bytes[highByte] !== 0) {
      while (input.bytes.length < NARROW_SAMPLE && !input.bytes.includes(0) && (await input.more()));
      if (startsNarrowText(input.bytes, 0)) return yield* narrowRest(input, endsLine);
      isInRun = true;
    }
    const { bytes } = input;
    const end = Math.min(bytes.length - (bytes.length % width), STEP_SIZE);
    let length = 0;
    // A step ends before a run that is UTF-8, or that cannot be judged yet.
    for (; length < end; length += width) {
      const isHigh = bytes[length + highByte] !== 0;
      if (isHigh && !isInRun && (bytes.indexOf(0, length) < 0 || startsNarrowText(bytes, length))) break;
      isInRun = isHigh;
    }
    // The first half of a surrogate pair waits for the second.
    if (width === 2 && (bytes[length - (isBigEndian ? 2 : 1)] & 0xfc) === 0xd8) length -= 2;
    if (length > 0) {
      const units = bytes.subarray(0, length);
      const text = width === 2 ? utf16.decode(units) : decodeUtf32(units, isBigEndian);
      input.drop(length);
      endsLine = /[\r\n]/.test(text.slice(-1));
      yield output.subarray(0, encoder.encodeInto(text, output).written);
    } else if (!(await input.more())) break;
  }
  if (input.bytes.length > 0) yield { cause: `the UTF-${width * 8} text ends in the middle of a character` };
}

async function* narrowRest(input: Lookahead, endsLine: boolean): Chunks {
  if (!endsLine) yield Uint8Array.of(LF);
  input.drop(findEncoding(input.bytes).markLength);
  do {
    yield* slices(input.bytes);
    input.drop();
  } while (await input.more());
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
