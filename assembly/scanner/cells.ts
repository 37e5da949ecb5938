// The cells of a row. Each function returns where it ended, or 0 if the cell is for the host.

import {
  ESCAPED,
  MIXED,
  NAME_END,
  NAME_START,
  RESOLVED,
  TARGET_END,
  TARGET_START,
  VALUE_END,
  VALUE_START,
  VALUELESS,
  VERBATIM,
} from "../../src/engine/tape";
import {
  AT_SIGN,
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  COLON,
  COMMA,
  DASH,
  DEL,
  EQUALS,
  equal,
  isHttp,
  OPEN_BRACE,
  PLUS,
  QUOTE,
  SEMICOLON,
  SPACE,
  toLower,
} from "../bytes";
import { base, baseLength, hasSlashDot, resolve, targetRest } from "./base";
import { ANCHORED, hasLikeNames, LINK_SIZE, nextLink, PARAM_SIZE, word } from "./entries";
import { copy } from "./text";

/** `null`, `":true` and `":"` */
const NULL: u32 = 0x6c6c756e;
const TRUE_VALUE: u64 = 0x657572743a22;
const TEXT_VALUE: u32 = 0x223a22;

function putLowercase(out: usize, at: usize, end: usize): usize {
  for (; at < end; at++) store<u8>(out++, toLower(byteAt(at)));
  return out;
}

export function putRel(out: usize, link: usize, start: usize, end: usize): usize {
  let isAsWritten = !(word(link, 0) & MIXED);
  for (let at = start; !isAsWritten && at < end; at++) isAsWritten = byteAt(at) === COLON;
  return isAsWritten ? copy(out, start, end - start) : putLowercase(out, start, end);
}

/** Writes text that is not VERBATIM, if it has no control character. */
function putEscaped(out: usize, at: usize, end: usize, hasEscapes: bool, isJson: bool): usize {
  for (; at < end; at++) {
    let byte = byteAt(at);
    if (byte === BACKSLASH && hasEscapes) byte = byteAt(++at);
    if (byte < SPACE || byte === DEL) return 0;
    if (isJson && (byte === QUOTE || byte === BACKSLASH)) store<u8>(out++, BACKSLASH);
    store<u8>(out++, byte);
  }
  return out;
}

function putReference(out: usize, start: usize, end: usize, flags: usize, isJson: bool): usize {
  if (!(flags & RESOLVED) && baseLength !== 0) {
    const share = resolve(start, end);
    if (share < 0) return 0;
    out = copy(out, base, share);
    start = targetRest;
  }
  return flags & VERBATIM ? copy(out, start, end - start) : putEscaped(out, start, end, false, isJson);
}

export function putTarget(out: usize, link: usize, resolves: bool, isJson: bool): usize {
  const flags = word(link, 0) | (resolves ? 0 : RESOLVED);
  return putReference(out, word(link, TARGET_START), word(link, TARGET_END), flags, isJson);
}

export function isAnonymous(link: usize): bool {
  return ((word(link, 0) & ANCHORED) | baseLength) === 0;
}

export function putNull(out: usize): usize {
  store<u32>(out, NULL);
  return out + 4;
}

/** Writes the context if it `resolves`, and else the anchor as written. Either may be null. */
export function putAnchor(out: usize, link: usize, resolves: bool, isJson: bool): usize {
  const hasAnchor = (word(link, 0) & ANCHORED) !== 0;
  if (!hasAnchor && (!resolves || baseLength === 0)) return isJson ? putNull(out) : out;
  if (isJson) store<u8>(out++, QUOTE);
  if (hasAnchor) {
    let param = link + LINK_SIZE;
    while (!(word(param, 0) & ANCHORED)) param += PARAM_SIZE;
    const start = word(param, VALUE_START);
    const end = word(param, VALUE_END);
    const isResolved = !resolves || (start < end && isHttp(start) && !hasSlashDot(start, end));
    out = putReference(out, start, end, isResolved ? VERBATIM | RESOLVED : VERBATIM, isJson);
    if (out === 0) return 0;
  } else {
    out = copy(out, base, baseLength);
  }
  if (isJson) store<u8>(out++, QUOTE);
  return out;
}

export function putParams(out: usize, link: usize): usize {
  const first = link + LINK_SIZE;
  const end = nextLink(link);
  store<u8>(out++, OPEN_BRACE);
  const start = out;
  if (end - first > PARAM_SIZE && hasLikeNames(first, end)) return 0;
  for (let param = first; param < end; param += PARAM_SIZE) {
    const flags = word(param, 0);
    if (flags & ANCHORED) continue;
    if (out > start) store<u8>(out++, COMMA);
    const name = word(param, NAME_START);
    const nameEnd = word(param, NAME_END);
    store<u8>(out++, QUOTE);
    out = flags & MIXED ? putLowercase(out, name, nameEnd) : copy(out, name, nameEnd - name);
    if (flags & VALUELESS) {
      store<u64>(out, TRUE_VALUE);
      out += 6;
      continue;
    }
    store<u32>(out, TEXT_VALUE);
    const value = word(param, VALUE_START);
    const valueEnd = word(param, VALUE_END);
    out =
      flags & VERBATIM
        ? copy(out + 3, value, valueEnd - value)
        : putEscaped(out + 3, value, valueEnd, (flags & ESCAPED) !== 0, true);
    if (out === 0) return 0;
    store<u8>(out++, QUOTE);
  }
  store<u8>(out, CLOSE_BRACE);
  return out + 1;
}

/** Makes the text from `start` to `end` a cell of CSV or TSV. One that might be a formula is for the host. */
export function finishCell(start: usize, end: usize, isCsv: bool): usize {
  if (start === end) return end;
  const first = byteAt(start);
  if (first === SPACE || first === QUOTE || first > DEL) return 0;
  if (first === EQUALS || first === PLUS || first === DASH || first === AT_SIGN) return 0;
  if (!isCsv) return end;

  v128.store(end, i8x16.splat(0));
  let quotes: usize = 0;
  let separators = i8x16.splat(0);
  for (let at = start; at < end; at += 16) {
    const block = v128.load(at);
    quotes += popcnt(i8x16.bitmask(equal(block, QUOTE)));
    separators = v128.or(separators, v128.or(equal(block, COMMA), equal(block, SEMICOLON)));
  }
  if (quotes === 0 && !v128.any_true(separators)) return end;

  let out = end + quotes + 1;
  store<u8>(out, QUOTE);
  for (let at = end; at > start; ) {
    const byte = byteAt(--at);
    store<u8>(--out, byte);
    if (byte === QUOTE) store<u8>(--out, QUOTE);
  }
  store<u8>(start, QUOTE);
  return end + quotes + 2;
}
