// What a part of a text line looks like. src/ingest/readers/log/traits.ts defines each trait.

import {
  HAS_NAMES,
  IS_BLANK,
  IS_BRACED,
  IS_CODE,
  IS_PRODUCT,
  IS_REFERER,
  IS_REQUEST,
  IS_SERVER,
  IS_SIZE,
  IS_STATUS,
  IS_TIME,
  IS_URL,
} from "../../src/ingest/readers/log/trait-bits";
import {
  byteAt,
  CLOSE_BRACKET,
  COLON,
  DASH,
  DOT,
  EQUALS,
  equal,
  HASH,
  isDigit,
  isHttp,
  isUpper,
  OPEN_BRACE,
  OPEN_BRACKET,
  SLASH,
  SPACE,
  splat,
  UNDERSCORE,
} from "../bytes";
import { authorityStart } from "./base";

/** "://" */
const SCHEME_END: u32 = 0x2f2f3a;

function isUrl(at: usize, end: usize): bool {
  return isHttp(at) && authorityStart(at) <= end;
}

/** Where the target of a request line starts, or 0. */
export function requestTarget(start: usize, end: usize): usize {
  let at = start;
  while (isUpper(byteAt(at))) at++;
  return at > start && at + 1 < end && byteAt(at) === SPACE && (byteAt(at + 1) === SLASH || isUrl(at + 1, end))
    ? at + 1
    : 0;
}

export function isCode(at: usize, end: usize): bool {
  return end - at === 3 && isDigit(byteAt(at)) && isDigit(byteAt(at + 1)) && isDigit(byteAt(at + 2));
}

function isDash(at: usize, end: usize): bool {
  return end - at === 1 && byteAt(at) === DASH;
}

function isReferer(start: usize, end: usize): bool {
  let at = start;
  while (at < end && (byteAt(at) - 0x61 < 26 || byteAt(at) === DASH)) at++;
  return start === end || isDash(start, end) || (at > start && at + 3 <= end && load<u32>(at) << 8 === SCHEME_END << 8);
}

function isSize(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    // The bytes from "." to ":" move to the lowest signed values.
    const block = v128.load(at);
    const others =
      ~i8x16.bitmask(
        v128.andnot(i8x16.lt_s(i8x16.add(block, splat(0x80 - DOT)), splat(0x80 + 13)), equal(block, SLASH)),
      ) & 0xffff;
    if (others !== 0) return at + ctz(others) >= end ? end > start : isDash(start, end);
  }
  return end > start;
}

function isTime(start: usize, end: usize): bool {
  if (end - start === 14 && isDigit(byteAt(start)) && byteAt(start + 10) === DOT && isDigit(byteAt(start + 11)))
    return true;
  const at = start + <usize>(byteAt(start) === OPEN_BRACKET);
  if (at + 10 > end || !isDigit(byteAt(at))) return false;
  if (byteAt(at + 4) === DASH && byteAt(at + 7) === DASH) return true;
  return (
    at + 12 <= end &&
    byteAt(at + 2) === SLASH &&
    isUpper(byteAt(at + 3)) &&
    byteAt(at + 6) === SLASH &&
    byteAt(at + 11) === COLON
  );
}

/** Whether a name is followed by `mark` and a digit. */
function isNumberedName(at: usize, end: usize, mark: u32): bool {
  if (!isUpper(byteAt(at) & ~0x20)) return false;
  for (
    let byte = byteAt(at);
    isUpper(byte & ~0x20) || isDigit(byte) || byte === UNDERSCORE || byte === DOT || byte === DASH;
  )
    byte = byteAt(++at);
  if (byteAt(at++) !== mark) return false;
  if (mark === SLASH && byteAt(at) === 0x76) at++;
  return at < end && isDigit(byteAt(at));
}

function hasNames(at: usize, end: usize): bool {
  for (; at < end; at += 16) {
    const block = v128.load(at);
    const pairs = v128.and(equal(block, SLASH), equal(v128.load(at, 1), SLASH));
    const brackets = v128.and(equal(block, CLOSE_BRACKET), equal(v128.load(at, 2), OPEN_BRACKET));
    let mask = i8x16.bitmask(v128.or(v128.or(equal(block, EQUALS), equal(block, HASH)), v128.or(pairs, brackets)));
    for (; mask !== 0; mask &= mask - 1) {
      const found = at + ctz(mask);
      const byte = byteAt(found);
      if (byte !== CLOSE_BRACKET) return found + <usize>(byte === SLASH) < end;
      if (byteAt(found + 1) === SPACE) return found + 2 < end;
    }
  }
  return false;
}

/** Those of the traits that were asked for which the span has. */
export function traitsOf(at: usize, end: usize, asked: u32): u32 {
  let traits: u32 = 0;
  if (asked & IS_URL && isUrl(at, end)) traits |= IS_URL;
  if (asked & IS_BRACED && at < end && byteAt(at) === OPEN_BRACE) traits |= IS_BRACED;
  if (asked & IS_REQUEST && requestTarget(at, end) !== 0) traits |= IS_REQUEST;
  if (asked & HAS_NAMES && hasNames(at, end)) traits |= HAS_NAMES;
  if (asked & IS_SIZE && isSize(at, end)) traits |= IS_SIZE;
  if (asked & (IS_CODE | IS_STATUS) && isCode(at, end)) traits |= byteAt(at) - 0x31 < 5 ? IS_CODE | IS_STATUS : IS_CODE;
  if (asked & (IS_TIME | IS_REFERER | IS_BLANK | IS_PRODUCT | IS_SERVER)) traits |= otherTraitsOf(at, end, asked);
  return traits & asked;
}

function otherTraitsOf(at: usize, end: usize, asked: u32): u32 {
  let traits: u32 = 0;
  if (asked & IS_TIME && isTime(at, end)) traits |= IS_TIME;
  if (asked & IS_REFERER && isReferer(at, end)) traits |= IS_REFERER;
  if (at === end || isDash(at, end)) traits |= IS_BLANK;
  if (asked & IS_PRODUCT && isNumberedName(at, end, SLASH)) traits |= IS_PRODUCT;
  if (asked & IS_SERVER && isNumberedName(at, end, COLON)) traits |= IS_SERVER;
  return traits;
}
