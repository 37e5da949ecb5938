// Tokenizes one well-formed field value (RFC 8288, section 3) onto the tape. Anything else is
// left to the host, except for the simple problems of repairs.ts in a module built with REPAIRS.

import {
  ESCAPED,
  HAS_REL,
  LINE_WORDS,
  LINK_WORDS,
  MAX_PARAMS,
  MAX_RELS,
  MIXED,
  NAME_END,
  NAME_START,
  NON_ASCII,
  PARAM_COUNT,
  PARAM_WORDS,
  REL_END,
  REL_START,
  RESOLVED,
  SPECIAL_NAMES,
  TAPE,
  TAPE_WORDS,
  TARGET_END,
  TARGET_START,
  UNUSUAL,
  VALUE_END,
  VALUE_START,
  VALUELESS,
  VERBATIM,
} from "../../src/engine/tape";
import {
  APOSTROPHE,
  BACKSLASH,
  byteAt,
  COLON,
  COMMA,
  CR,
  DEL,
  EQUALS,
  endsLine,
  equal,
  findQuotedStop,
  findTokenStop,
  GREATER,
  isBlank,
  isHttp,
  isTokenByte,
  isUpper,
  LESS,
  LF,
  LINK,
  LOWERCASE,
  letters,
  QUOTE,
  REL_EQUALS,
  SEMICOLON,
  SLASH,
  SPACE,
  STAR,
  skipBlanks,
  skipNonAscii,
  TAB,
} from "../bytes";
import { commonRelFlags } from "./common-rels";
import {
  endBareTarget,
  endNestedQuotes,
  endSingleQuoted,
  endUnquoted,
  lacksSemicolon,
  REPAIRS,
  skipEmptyParameters,
} from "./repairs";
import { findTargetStop } from "./stops";

/** "anchor" */
const ANCHOR: u64 = 0x726f68636e61;

/** `>; rel="` */
export const QUOTED_REL: u64 = 0x223d6c6572203b3e;
/** `, <` */
const NEXT_LINK: u32 = 0x3c202c;

/** The last address at which an entry of any kind still fits, and a line's after it. */
export const TAPE_LIMIT: usize = TAPE + (TAPE_WORDS - LINK_WORDS - LINE_WORDS) * 4;

/** Where the last value's entries end. */
export let tapeEnd: usize = 0;
/** The line flags of the last value. */
export let valueFlags: i32 = 0;

export function isRelName(name: usize, end: usize): bool {
  return end - name === 3 && (load<u32>(name) | <u32>LOWERCASE) << 8 === REL_EQUALS << 8;
}

export function isAnchor(name: usize, end: usize): bool {
  return end - name === 6 && (load<u64>(name) | LOWERCASE) << 16 === ANCHOR << 16;
}

/** How many of the next sixteen bytes are lowercase letters. */
export function countLowercase(at: usize): usize {
  return ctz(~i8x16.bitmask(letters(v128.load(at), 0x61)));
}

/** Whether a span holds a space or a capital. */
export function isMixed(at: usize, end: usize): bool {
  let mask = 0;
  at -= 16;
  do {
    at += 16;
    const block = v128.load(at);
    mask = i8x16.bitmask(v128.or(letters(block, 0x41), equal(block, SPACE)));
  } while (mask === 0 && at + 16 < end);
  return mask !== 0 && at + ctz(mask) < end;
}

/**
 * Reads the value that starts at `start` and runs to the next line end, and writes its entries
 * from `tape` on, with offsets that count from `origin`.
 * Returns the address of the CR or LF that ends it, or 0 if it is irregular or the tape is full.
 */
export function tokenize(start: usize, origin: usize, tape: usize): usize {
  let line = 0;
  let at = start;
  if (byteAt(at) !== LESS) {
    at = skipBlanks(at);
    const isFieldName = (load<u32>(at) | <u32>LOWERCASE) === LINK && byteAt(at + 4) === COLON;
    if (isFieldName) at += 5;
  }
  let byte = byteAt(at);

  while (true) {
    let bareEnd: usize = 0;
    if (load<u32>(at) << 8 === NEXT_LINK << 8) at += 2;
    else if (byte !== LESS) {
      while (byte === COMMA || isBlank(byte)) byte = byteAt(++at);
      if (byte !== LESS) {
        if (!REPAIRS || byte === LF) break;
        bareEnd = endBareTarget(start, at);
        if (bareEnd === 0) break;
        at--;
      }
    }
    if (tape > TAPE_LIMIT) return 0;

    let targetStart = ++at;
    let linkFlags = isHttp(at) ? VERBATIM | RESOLVED : VERBATIM;
    while (true) {
      if (REPAIRS && bareEnd !== 0) {
        at = bareEnd;
        break;
      }
      at = findTargetStop(at, QUOTE + 1);
      byte = byteAt(at);
      if (byte === GREATER) break;
      if (byte === LESS || byte === LF || byte === CR) return 0;
      linkFlags &= byte === SLASH ? ~RESOLVED : ~VERBATIM;
      at++;
      if (byte > DEL) {
        line |= NON_ASCII;
        at = skipNonAscii(at);
      }
    }
    let targetEnd = at;
    if (!(linkFlags & VERBATIM)) {
      targetStart = skipBlanks(targetStart);
      while (targetEnd > targetStart && isBlank(byteAt(targetEnd - 1))) targetEnd--;
    }
    const link = tape;
    store<u32>(link, targetStart - origin, TARGET_START * 4);
    store<u32>(link, targetEnd - origin, TARGET_END * 4);
    tape += LINK_WORDS * 4;
    let count = 0;
    // Most links go on with a quoted relation type of a few lowercase letters.
    const relEnd = at + 8 + countLowercase(at + 8);
    if (load<u64>(at) === QUOTED_REL && byteAt(relEnd) === QUOTE && relEnd > at + 8) {
      linkFlags |= HAS_REL | commonRelFlags(at + 8, relEnd);
      store<u32>(link, at + 8 - origin, REL_START * 4);
      store<u32>(link, relEnd - origin, REL_END * 4);
      at = relEnd;
    }
    if (!REPAIRS || bareEnd === 0) at++;

    let isSingleQuoted = false;
    let followsSemicolon = false;
    while (true) {
      if (byteAt(at) === SPACE || byteAt(at) === TAB) at = skipBlanks(at);
      byte = byteAt(at);
      if (byte !== SEMICOLON) {
        if (!REPAIRS || byte === COMMA || byte === LF || !lacksSemicolon(at)) break;
        at--;
      }
      const nameStart = skipBlanks(at + 1 + <usize>(byteAt(at + 1) === SPACE));
      let flags = VERBATIM;
      let isRel = load<u32>(nameStart) === REL_EQUALS;
      at = nameStart + 3;
      if (!isRel) {
        at = nameStart + countLowercase(nameStart);
        if (byteAt(at) !== EQUALS) for (; isTokenByte(byteAt(at)); at++) if (isUpper(byteAt(at))) flags |= MIXED;
        if (at === nameStart) {
          at = REPAIRS ? skipEmptyParameters(at) : 0;
          if (at === 0) return 0;
          if (byteAt(at) === SEMICOLON) continue;
          byte = byteAt(at);
          followsSemicolon = true;
          break;
        }
        isRel = isRelName(nameStart, at);
        if (isAnchor(nameStart, at) || byteAt(at - 1) === STAR) line |= SPECIAL_NAMES;
      }
      const nameEnd = at;
      at = skipBlanks(at);

      let valueStart = nameEnd;
      let valueEnd = nameEnd;
      if (byteAt(at) !== EQUALS) {
        flags |= VALUELESS;
      } else {
        at = skipBlanks(at + 1);
        byte = byteAt(at);
        if (byte === QUOTE) {
          valueStart = ++at;
          while (true) {
            at = findQuotedStop(at);
            byte = byteAt(at);
            if (byte === QUOTE) break;
            flags &= ~VERBATIM;
            if (byte === BACKSLASH) {
              flags |= ESCAPED;
              byte = byteAt(++at);
            }
            at++;
            if (byte > DEL) {
              line |= NON_ASCII;
              at = skipNonAscii(at);
            } else if (byte === DEL || (byte < SPACE && byte !== TAB)) return 0;
          }
          if (REPAIRS && byteAt(at - 1) === EQUALS && flags & VERBATIM) {
            const close = endNestedQuotes(valueStart, at);
            if (close > at) flags &= ~VERBATIM;
            at = close;
          }
          valueEnd = at++;
        } else if (byte === APOSTROPHE) {
          // They are quotes, and not text, around `rel` and around the values after it.
          if (!REPAIRS || !(isSingleQuoted || (isRel && !(linkFlags & HAS_REL)))) return 0;
          isSingleQuoted = true;
          valueStart = at + 1;
          valueEnd = endSingleQuoted(valueStart);
          if (valueEnd === 0) return 0;
          at = valueEnd + 1;
        } else {
          valueStart = at;
          at = findTokenStop(at);
          if (REPAIRS && byteAt(at) === SPACE) at = endUnquoted(at);
          valueEnd = at;
        }
      }

      if (isRel && !(linkFlags & HAS_REL)) {
        linkFlags |= HAS_REL | (flags & ESCAPED);
        if (!(flags & VERBATIM) || valueEnd === valueStart) {
          linkFlags |= MIXED;
          line |= UNUSUAL;
        } else if (isMixed(valueStart, valueEnd)) {
          linkFlags |= MIXED;
          if (valueEnd - valueStart > <usize>MAX_RELS * 2 || byteAt(valueStart) === SPACE) line |= UNUSUAL;
        } else linkFlags |= commonRelFlags(valueStart, valueEnd);
        store<u32>(link, valueStart - origin, REL_START * 4);
        store<u32>(link, valueEnd - origin, REL_END * 4);
      } else {
        if (tape > TAPE_LIMIT) return 0;
        if (++count >= MAX_PARAMS || isRel) line |= UNUSUAL;
        store<u32>(tape, flags);
        store<u32>(tape, nameStart - origin, NAME_START * 4);
        store<u32>(tape, nameEnd - origin, NAME_END * 4);
        store<u32>(tape, valueStart - origin, VALUE_START * 4);
        store<u32>(tape, valueEnd - origin, VALUE_END * 4);
        tape += PARAM_WORDS * 4;
      }
    }

    if (!(linkFlags & HAS_REL)) line |= UNUSUAL;
    store<u32>(link, linkFlags);
    store<u32>(link, count, PARAM_COUNT * 4);
    if (byte !== COMMA && !(REPAIRS && byte === LESS && followsSemicolon)) break;
  }

  if (!endsLine(at)) return 0;
  tapeEnd = tape;
  valueFlags = line;
  return at;
}
