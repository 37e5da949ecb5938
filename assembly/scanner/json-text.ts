// JSON's strings and scalars (RFC 8259). Each function returns where it ended, or 0 if the text is wrong.

import {
  BACKSLASH,
  byteAt,
  DASH,
  DEL,
  DOT,
  ESCAPE,
  equal,
  findQuotedStop,
  isDigit,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
} from "../bytes";
import { hexByte } from "./text";

const TRUE: u32 = 0x65757274;
const NULL: u32 = 0x6c6c756e;
const FALS: u32 = 0x736c6166;

/** Whether the last string that was passed has an escape. */
export let hasEscapes = false;

/** Finds the quote that closes the string whose text starts at `at`. */
export function findStringEnd(at: usize): usize {
  hasEscapes = false;
  while (true) {
    at = findQuotedStop(at);
    const byte = byteAt(at);
    if (byte === QUOTE) return at;
    if (byte === BACKSLASH) {
      hasEscapes = true;
      const letter = byteAt(++at);
      if (letter === 0x75 ? (hexByte(at + 1) | hexByte(at + 3)) < 0 : !isEscapeLetter(letter)) return 0;
    } else if (byte < DEL) return 0;
    at++;
  }
}

function isEscapeLetter(byte: u32): bool {
  if (byte === QUOTE || byte === BACKSLASH || byte === SLASH) return true;
  return byte === 0x62 || byte === 0x66 || byte === 0x6e || byte === 0x72 || byte === 0x74;
}

/** The closing quote of the last string that was copied, unless that was a line. */
export let copiedEnd: usize = 0;

/**
 * Copies a checked string as UTF-8, and returns the copy's end. Controls and surrogates are for the host,
 * but for the colour codes of a line and the line feed that may end it.
 */
export function copyString(out: usize, at: usize, isLine: bool): usize {
  while (true) {
    const block = v128.load(at);
    v128.store(out, block);
    const mask = i8x16.bitmask(v128.or(equal(block, QUOTE), equal(block, BACKSLASH)));
    if (mask === 0) {
      at += 16;
      out += 16;
      continue;
    }
    at += ctz(mask);
    out += ctz(mask);
    copiedEnd = at;
    if (byteAt(at) === QUOTE) return out;

    let point = byteAt(at + 1);
    at += 2;
    if (point === 0x75) {
      point = (hexByte(at) << 8) | hexByte(at + 2);
      at += 4;
      if ((point < SPACE && !(isLine && point === ESCAPE)) || point >> 11 === 0x1b) return 0;
    } else if (point > BACKSLASH) return isLine && point === 0x6e && byteAt(at) === QUOTE ? out : 0;
    if (point > DEL) {
      if (point >= 0x800) store<u8>(out++, 0xe0 | (point >> 12));
      store<u8>(out++, (point >= 0x800 ? 0x80 : 0xc0) | ((point >> 6) & 0x3f));
      point = 0x80 | (point & 0x3f);
    }
    store<u8>(out++, point);
  }
}

function skipDigits(at: usize): usize {
  if (!isDigit(byteAt(at))) return 0;
  do at++;
  while (isDigit(byteAt(at)));
  return at;
}

/** Skips a number, `true`, `false` or `null`. */
export function skipScalar(at: usize): usize {
  const head = load<u32>(at);
  if (head === TRUE || head === NULL) return at + 4;
  if (head === FALS) return byteAt(at + 4) === 0x65 ? at + 5 : 0;
  if (byteAt(at) === DASH) at++;
  at = byteAt(at) === 0x30 ? at + 1 : skipDigits(at);
  if (at !== 0 && byteAt(at) === DOT) at = skipDigits(at + 1);
  if (at !== 0 && (byteAt(at) | 0x20) === 0x65) {
    at++;
    at = skipDigits(byteAt(at) === DASH || byteAt(at) === PLUS ? at + 1 : at);
  }
  return at;
}
