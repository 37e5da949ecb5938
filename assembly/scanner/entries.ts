// Reading the tape of usual values, whose offsets are addresses here.

import { LINK_WORDS, MIXED, NAME_END, NAME_START, PARAM_COUNT, PARAM_WORDS, REL_END } from "../../src/engine/tape";
import { byteAt, LOWERCASE, SPACE, toLower } from "../bytes";

export const LINK_SIZE: usize = LINK_WORDS * 4;
export const PARAM_SIZE: usize = PARAM_WORDS * 4;

/** A flag beside those of the tape: on a link-value that has an anchor, and on that parameter. */
export const ANCHORED = 256;

/** Comparing each name with the others is cheap only for a few. */
const MAX_PLAIN_PARAMS: usize = 16;

export function word(entry: usize, index: i32): usize {
  return <usize>load<u32>(entry + index * 4);
}

export function nextLink(link: usize): usize {
  return link + LINK_SIZE + word(link, PARAM_COUNT) * PARAM_SIZE;
}

/** The end of the link-value's relation type that starts at `at`. */
export function relationEnd(link: usize, at: usize): usize {
  const end = word(link, REL_END);
  if (!(word(link, 0) & MIXED)) return end;
  while (at < end && byteAt(at) !== SPACE) at++;
  return at;
}

/** Whether a parameter's name starts with the `length` lowercase bytes at `name`. */
export function nameStartsWith(param: usize, name: usize, length: usize): bool {
  const start = word(param, NAME_START);
  let same: usize = 0;
  while (same < length && toLower(byteAt(start + same)) === byteAt(name + same)) same++;
  return same === length;
}

export function nameLength(param: usize): usize {
  return word(param, NAME_END) - word(param, NAME_START);
}

/** Whether two of the parameters might have one name. What a repeat means is for the host to say. */
export function hasLikeNames(first: usize, end: usize): bool {
  if (end - first > MAX_PLAIN_PARAMS * PARAM_SIZE) return true;
  for (let param = first + PARAM_SIZE; param < end; param += PARAM_SIZE) {
    const start = word(param, NAME_START);
    const length = word(param, NAME_END) - start;
    for (let other = first; other < param; other += PARAM_SIZE) {
      const otherStart = word(other, NAME_START);
      const differs = (load<u64>(start) ^ load<u64>(otherStart)) & ~LOWERCASE;
      if (word(other, NAME_END) - otherStart === length && <usize>(ctz(differs) >> 3) >= min<usize>(length, 8))
        return true;
    }
  }
  return false;
}
