// Takes the host's tape of a repaired value, so that its rows and counts are made here like any others.

import {
  ESCAPED,
  HAS_REL,
  MAX_PARAMS,
  MAX_RELS,
  MIXED,
  NAME_END,
  NAME_START,
  PARAM_COUNT,
  REL_END,
  REL_START,
  RESOLVED,
  TAPE,
  TARGET_END,
  TARGET_START,
  VALUE_END,
  VALUE_START,
  VERBATIM,
} from "../../src/engine/tape";
import { BACKSLASH, byteAt, endsLine, findLineFeed, isHttp, outside, SPACE } from "../bytes";
import { isMixed, isRelName } from "../tokenizer/tokenizer";
import { hasSlashDot } from "./base";
import { LINK_SIZE, nextLink, PARAM_SIZE, word } from "./entries";
import { isVerbatim } from "./text";

/** Whether one value of printable ASCII starts at `start` and reaches `end`. Only then are the host's offsets ours. */
export function fitsHostTape(start: usize, end: usize): bool {
  let at = start;
  while (!v128.any_true(outside(v128.load(at), SPACE))) at += 16;
  at += ctz(i8x16.bitmask(outside(v128.load(at), SPACE)));
  return endsLine(at) && findLineFeed(at) + 1 >= end;
}

/** Turns the four offsets of an entry into addresses. */
function relocate(entry: usize, origin: usize): void {
  v128.store(entry, i32x4.add(v128.load(entry, 4), i32x4.splat(<i32>origin)), 4);
}

/** Adds what our own tokenizer would have. Returns false where that one says UNUSUAL, and if there is no link. */
export function addHints(tapeEnd: usize, origin: usize): bool {
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    if (!(word(link, 0) & HAS_REL) || word(link, PARAM_COUNT) >= <usize>MAX_PARAMS) return false;
    relocate(link, origin);
    const rel = word(link, REL_START);
    const relEnd = word(link, REL_END);
    if (relEnd - rel - 1 >= <usize>MAX_RELS * 2 || byteAt(rel) === SPACE || !isVerbatim(rel, relEnd)) return false;
    const target = word(link, TARGET_START);
    const targetEnd = word(link, TARGET_END);
    // Where a bracket is missing, the bytes after a short target could pass for its own.
    if (targetEnd - target < 8 && (target === targetEnd || isHttp(target))) return false;
    const isResolved = isHttp(target) && !hasSlashDot(target, targetEnd);
    const hints = (isResolved ? RESOLVED : 0) | (isVerbatim(target, targetEnd) ? VERBATIM : 0);
    store<u32>(link, HAS_REL | hints | (isMixed(rel, relEnd) ? MIXED : 0));

    for (let param = link + LINK_SIZE; param < nextLink(link); param += PARAM_SIZE) {
      relocate(param, origin);
      if (isRelName(word(param, NAME_START), word(param, NAME_END))) return false;
      const valueEnd = word(param, VALUE_END);
      if (isVerbatim(word(param, VALUE_START), valueEnd)) store<u32>(param, word(param, 0) | VERBATIM);
      else if (word(param, 0) & ESCAPED && byteAt(valueEnd - 1) === BACKSLASH) return false;
    }
  }
  return tapeEnd > <usize>TAPE;
}
