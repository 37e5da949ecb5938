// Vouches that a record's values have no finding, so that `lint` need not see them. In doubt it says no.

import { TAPE, TARGET_END, TARGET_START } from "../../src/engine/tape";
import {
  ASK_LINK,
  BY_HOST,
  FIRST_IDENTITY_BIT,
  GROUP_KEYS,
  GROUP_KEYS_SIZE,
  HREF_CELL,
  HREF_HOST_CELL,
  IS_CLEAN,
  JOURNAL,
  READS_TARGET,
} from "../../src/ingest/scanner/memory";
import { byteAt, CR, equal, GREATER, HASH, LF, outside, PERCENT, QUOTE, SPACE, splat } from "../bytes";
import { answer } from "./answers";
import { ABSENT, putText } from "./cells";
import { nextLink, word } from "./entries";
import { largestCell } from "./rows";
import { findByte, hexByte, isSame } from "./text";

/** Above this, `validate` warns of the field's size. */
export const MAX_CLEAN_SIZE: usize = 4096;
/** For each link so far: the host's answer, and the span of the key by which it might be a duplicate. */
const NOTE_SIZE = 16;

/** Lanes that hold "#", "%", or a byte that RFC 3986 allows in no path or query. */
export function notInUri(block: v128): v128 {
  const marks = v128.or(v128.or(equal(block, QUOTE), equal(block, HASH)), equal(block, PERCENT));
  const angles = equal(v128.or(block, splat(2)), GREATER);
  const brackets = i8x16.lt_u(i8x16.sub(v128.or(block, splat(0x20)), splat(0x7b)), splat(3));
  const accents = v128.or(equal(block, 0x5e), equal(block, 0x60));
  return v128.or(v128.or(outside(block, SPACE + 1), marks), v128.or(v128.or(angles, brackets), accents));
}

/** The target's ">" ends the search. */
function isUri(at: usize, end: usize): bool {
  let hasFragment = false;
  while (true) {
    const mask = i8x16.bitmask(notInUri(v128.load(at)));
    at += mask === 0 ? 16 : ctz(mask);
    if (mask === 0) continue;
    if (at >= end) return true;
    if (byteAt(at) === HASH && !hasFragment) hasFragment = true;
    else if (byteAt(at) !== PERCENT || hexByte(at + 1) < 0) return false;
    at++;
  }
}

/** Whether an earlier link may have a relation type and parameters like this one's, and the same key. */
function mayBeRepeated(note: usize): bool {
  const length = word(note, 2) - word(note, 1);
  for (let other = <usize>JOURNAL; other < note; other += NOTE_SIZE) {
    if ((word(other, 0) & word(note, 0)) >> FIRST_IDENTITY_BIT === 0) continue;
    if ((word(other, 0) ^ word(note, 0)) & BY_HOST) return true;
    if (word(other, 2) - word(other, 1) === length && isSame(word(other, 1), word(note, 1), length)) return true;
  }
  return false;
}

/** Where the next link-value starts, or else the field line ends. */
export function linkValueEnd(link: usize, tapeEnd: usize, size: usize): usize {
  const close = word(link, TARGET_END);
  const next = nextLink(link);
  const end = findByte(close, next < tapeEnd ? word(next, TARGET_START) - 1 : close + size, LF);
  return end - <usize>(byteAt(end - 1) === CR);
}

/** For the tape of well-formed values that take `size` bytes. */
export function areClean(tapeEnd: usize, size: usize): bool {
  if (size > MAX_CLEAN_SIZE) return false;
  let key = <usize>GROUP_KEYS;
  let note = <usize>JOURNAL;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    const start = word(link, TARGET_START);
    const close = word(link, TARGET_END);
    if (!isUri(start, close) || key + largestCell(size) > <usize>(GROUP_KEYS + GROUP_KEYS_SIZE)) return false;
    const end = linkValueEnd(link, tapeEnd, size);
    const verdict = answer(ASK_LINK, close, end);
    if (!(verdict & IS_CLEAN) || (verdict & READS_TARGET && answer(ASK_LINK, start - 1, end) === 0)) return false;

    const keyEnd = putText(key, verdict & BY_HOST ? HREF_HOST_CELL : HREF_CELL, link, 0, 0, true);
    v128.store(note, i32x4(<i32>verdict, <i32>key, <i32>keyEnd, 0));
    if (keyEnd <= ABSENT || mayBeRepeated(note)) return false;
    key = keyEnd;
    note += NOTE_SIZE;
  }
  return true;
}
