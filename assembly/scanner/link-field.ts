// Reads the Link field of a text log, in the escapes of nginx, Apache, Varnish and HAProxy.

import { TAPE } from "../../src/engine/tape";
import { NEEDS_FIELD_TEXT, TAPED_FIELDS, VALUES } from "../../src/ingest/scanner/memory";
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  DEL,
  EQUALS,
  endsLine,
  equal,
  GREATER,
  HASH,
  LESS,
  LF,
  NEXT_LINK,
  OPEN_BRACE,
  outside,
  PIPE,
  QUOTE,
  SEMICOLON,
  SPACE,
  skipBlanks,
  splat,
} from "../bytes";
import { putPlainLink } from "../tokenizer/plain-links";
import { findTargetStop } from "../tokenizer/stops";
import { countLowercase, QUOTED_REL, TAPE_LIMIT } from "../tokenizer/tokenizer";
import { addToRegister, hasOption } from "./registers";
import { findSign } from "./signs";
import { endValue, setTapedField } from "./slots";
import { hexByte } from "./text";
import { copyBareQuotes } from "./unescaped-fields";

/** "=#22", which shows HAProxy's escapes. */
const EQUALS_HASH_QUOTE: u32 = 0x3232233d;
/** nginx's `\x22`, and the others' `\"` */
const ESCAPED_QUOTE: u32 = 0x3232785c;
const SHORT_QUOTE: u16 = 0x225c;

/** The end of the entries that `tapePlainValue` wrote. */
export let plainTapeEnd: usize = 0;

/** The place after an escaped quote, or 0. */
function skipQuote(at: usize): usize {
  if (load<u32>(at) === ESCAPED_QUOTE) return at + 4;
  return load<u16>(at) === SHORT_QUOTE ? at + 2 : 0;
}

/** Tokenizes a field where it lies, if each link is `<target>; rel="name"` and no more. Returns its end, or 0. */
function tapePlainValue(at: usize): usize {
  for (let tape = <usize>TAPE; tape <= TAPE_LIMIT; at += 2) {
    if (byteAt(at) !== LESS) break;
    const close = findTargetStop(at + 1, HASH + 1);
    if (load<u64>(close) << 8 !== QUOTED_REL << 8) break;
    const rel = skipQuote(close + 7);
    if (rel === 0) break;
    const relEnd = rel + countLowercase(rel);
    if (relEnd === rel) break;
    tape = putPlainLink(tape, 0, at + 1, close, rel, relEnd);
    at = skipQuote(relEnd);
    if (at === 0) break;
    plainTapeEnd = tape;
    if (byteAt(at) === QUOTE) return at;
    if (load<u16>(at) !== NEXT_LINK) break;
  }
  return 0;
}

/**
 * Copies the field to VALUES without its escapes, and returns its end or 0.
 * `delimiter` is a quote, a tab, a line feed, or for a capture either "|" or "}".
 */
export function copyLinkField(at: usize, delimiter: u32): usize {
  const isCapture = delimiter === PIPE || delimiter === CLOSE_BRACE;
  const first = splat(isCapture ? PIPE : QUOTE);
  const second = splat(isCapture ? CLOSE_BRACE : BACKSLASH);
  let out = <usize>VALUES;
  while (true) {
    const block = v128.load(at);
    v128.store(out, block);
    const marks = v128.or(v128.or(i8x16.eq(block, first), i8x16.eq(block, second)), equal(block, HASH));
    const mask = i8x16.bitmask(v128.or(marks, outside(block, SPACE)));
    if (mask === 0) {
      at += 16;
      out += 16;
      continue;
    }
    at += ctz(mask);
    out += ctz(mask);
    if (load<u32>(at) === ESCAPED_QUOTE) {
      store<u8>(out++, QUOTE);
      at += 4;
      continue;
    }
    let byte = <i32>byteAt(at);
    if (byte === delimiter || byte === PIPE || byte === CLOSE_BRACE || (delimiter === LF && endsLine(at))) {
      endValue(out);
      // There the server may have left the value's own quotes unescaped.
      const mayGoOn = byte === QUOTE && (byteAt(at - 1) === EQUALS || byteAt(at - 1) === SPACE) && !endsLine(at + 1);
      return mayGoOn ? 0 : at;
    }
    if (byte === BACKSLASH) {
      byte = byteAt(++at);
      if (byte === 0x78) {
        byte = hexByte(at + 1);
        at += 2;
      } else if (byte !== QUOTE && byte !== BACKSLASH) return 0;
    } else if (isCapture && byte === HASH) {
      byte = hexByte(at + 1);
      at += 2;
    } else if (byte === QUOTE || load<u32>(at - 1) === EQUALS_HASH_QUOTE) return 0;
    if (byte < <i32>SPACE) return 0;
    store<u8>(out++, byte);
    at++;
  }
}

/** Whether the text after a "<" goes on as a link-value does. */
function closesTarget(at: usize, end: usize): bool {
  while (true) {
    const block = v128.load(at);
    const mask = i8x16.bitmask(v128.or(equal(v128.or(block, splat(2)), GREATER), equal(block, LF)));
    if (mask === 0) {
      at += 16;
      continue;
    }
    at += ctz(mask);
    return at < end && byteAt(at) === GREATER && skipBlanks(at + 1) < end && byteAt(skipBlanks(at + 1)) === SEMICOLON;
  }
}

/** Whether a field that lacks a bracket or a ";" is still plainly a Link value, as `linkScore` judges on the host. */
function isMalformedValue(start: usize, end: usize): bool {
  let at = start;
  while (at < end && byteAt(at) > SPACE && byteAt(at) < DEL && byteAt(at) !== SEMICOLON) at++;
  if (byteAt(start) !== LESS && (at === start || byteAt(at) !== SEMICOLON || byteAt(start) === OPEN_BRACE))
    return false;
  for (at = findSign(start); at < end; at = findSign(at + 1)) {
    const before = byteAt(at - 4);
    if (byteAt(at) === EQUALS && at - 4 > start && (before === SEMICOLON || before === SPACE || before === GREATER))
      return true;
  }
  return false;
}

/** Takes a field that is plainly a Link value. Returns its end, or 0. */
export function readLinkField(start: usize, delimiter: u32): usize {
  let end = delimiter === QUOTE && !hasOption(NEEDS_FIELD_TEXT) ? tapePlainValue(start) : 0;
  if (end !== 0) {
    setTapedField(start, end);
    addToRegister(TAPED_FIELDS, 1);
    return end;
  }
  end = copyLinkField(start, delimiter);
  if (end === 0 && delimiter === QUOTE) end = copyBareQuotes(start);
  return end !== 0 && ((byteAt(start) === LESS && closesTarget(start + 1, end)) || isMalformedValue(start, end))
    ? end
    : 0;
}
