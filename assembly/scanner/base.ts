// The current line's base, and the cases of RFC 3986 section 5.2 that only join two spans.

import { BASE_LENGTH, USER_BASE } from "../../src/ingest/scanner/memory";
import { byteAt, COLON, DASH, DOT, equal, HASH, isUpper, QUESTION, SLASH } from "../bytes";
import { register } from "./registers";

/** An HTTP URI of printable ASCII, with a line feed after it. There is none if its length is 0. */
export let base: usize = 0;
export let baseLength: usize = 0;
/** Where the target goes on after `resolve`'s share of the base. */
export let targetRest: usize = 0;

export function useUserBase(): void {
  base = USER_BASE;
  baseLength = register(BASE_LENGTH);
}

export function setBase(start: usize, length: usize): void {
  base = start;
  baseLength = length;
}

/** Finds the next "/", "?" or "#", but no further than `end`. */
export function findSegmentEnd(at: usize, end: usize): usize {
  for (; at < end; at += 16) {
    const block = v128.load(at);
    const mask = i8x16.bitmask(v128.or(equal(block, SLASH), v128.or(equal(block, QUESTION), equal(block, HASH))));
    if (mask !== 0) return min(at + ctz(mask), end);
  }
  return end;
}

/** Where the authority of an HTTP URI starts. */
export function authorityStart(uri: usize): usize {
  return uri + (byteAt(uri + 4) === COLON ? 7 : 8);
}

/** Whether a colon comes before any "/", "?" or "#". */
export function mayHaveScheme(at: usize, end: usize): bool {
  for (const stop = findSegmentEnd(at, end); at < stop; at++) if (byteAt(at) === COLON) return true;
  return false;
}

export function hasSlashDot(at: usize, end: usize): bool {
  for (; at + 1 < end; at += 16) {
    const mask = i8x16.bitmask(v128.and(equal(v128.load(at), SLASH), equal(v128.load(at, 1), DOT)));
    if (mask !== 0) return at + ctz(mask) + 1 < end;
  }
  return false;
}

/** The place after the colon, if there is a plain scheme and no dot segment that might move an authority. Else `start`. */
export function afterScheme(start: usize, end: usize): usize {
  let at = start;
  while (at < end && (isUpper(byteAt(at) & ~0x20) || (at > start && byteAt(at) === DASH))) at++;
  const isPlain = at > start && at < end && byteAt(at) === COLON && byteAt(at + 1) !== DOT;
  return isPlain && !hasSlashDot(at, end) ? at + 1 : start;
}

function lastSlash(before: usize): usize {
  do before--;
  while (byteAt(before) !== SLASH);
  return before;
}

/** How many bytes of the base come before `targetRest`, or -1 if only the host can tell. */
export function resolve(start: usize, end: usize): isize {
  targetRest = start;
  const first = start < end ? byteAt(start) : HASH;
  if (first === HASH) return baseLength;
  const authority = authorityStart(base);
  const path = findSegmentEnd(authority, base + baseLength);
  if (first === SLASH) {
    if (hasSlashDot(start, end)) return -1;
    return (byteAt(start + 1) === SLASH ? authority - 2 : path) - base;
  }
  let query = path;
  while (byteAt(query) === SLASH) query = findSegmentEnd(query + 1, base + baseLength);
  if (first === QUESTION) return query - base;
  if (query === path || mayHaveScheme(start, end) || hasSlashDot(path, query)) return -1;

  let directory = lastSlash(query);
  while (byteAt(start) === DOT) {
    if (byteAt(start + 1) === DOT) {
      if (directory > path) directory = lastSlash(directory);
      start++;
    }
    if (byteAt(start + 1) !== SLASH) return -1;
    start += 2;
  }
  targetRest = start;
  return hasSlashDot(start, end) ? -1 : directory + 1 - base;
}
