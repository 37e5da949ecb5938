// A terminal's colour codes. `withoutColours` in src/ingest/framing/prefixes.ts defines them.

import { MAX_COLOURED } from "../../src/ingest/scanner/memory";
import { byteAt, CR, ESCAPE, equal, isDigit, LF, OPEN_BRACKET, SEMICOLON } from "../bytes";

const LETTER_M: u32 = 0x6d;
const LETTER_K: u32 = 0x4b;

/** The line feed of the last line that was copied. */
export let colouredEnd: usize = 0;

/** Copies a line without its colour codes. Returns false if it has none, or is for the host. */
export function copyWithoutColours(to: usize, start: usize): bool {
  let at = start;
  let out = to;
  while (out < to + MAX_COLOURED) {
    const block = v128.load(at);
    v128.store(out, block);
    const mask = i8x16.bitmask(v128.or(equal(block, ESCAPE), equal(block, LF)));
    const length: usize = mask === 0 ? 16 : ctz(mask);
    at += length;
    out += length;
    if (mask === 0) continue;
    colouredEnd = at;
    if (byteAt(at) === LF) return at - start > out - to;
    // A CR before a code is no part of the line's end.
    if (byteAt(at + 1) !== OPEN_BRACKET || byteAt(out - 1) === CR) return false;
    for (at += 2; isDigit(byteAt(at)) || byteAt(at) === SEMICOLON; ) at++;
    if (byteAt(at) !== LETTER_M && byteAt(at) !== LETTER_K) return false;
    at++;
  }
  return false;
}
