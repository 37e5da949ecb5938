// Finds where a target ends, or stops being plain.

import { MARKS, WINDOW } from "../../src/engine/tape";
import { DOT, QUOTE, SLASH, splat } from "../bytes";

/**
 * Whether the module first marks all stops of the window, one bit for each byte. A search must wait for the
 * one before it, and through those bits the wait is half as long as through vectors.
 */
export const INDEXES = isDefined(WITH_INDEX);

/**
 * One bit for each bracket, "/.", or byte that may keep a target from being VERBATIM, of the next sixteen.
 * The callers load the constants, because V8 would not move that out of their loops.
 */
function stops(at: usize, slash: v128, dot: v128, bits: v128, tilde: v128, one: v128, lowest: v128): i32 {
  const block = v128.load(at);
  const dots = v128.and(i8x16.eq(block, slash), i8x16.eq(v128.load(at, 1), dot));
  // With these bits set, "<", ">" and a backslash all become "~". So do the rare "^" and "|".
  const brackets = i8x16.eq(v128.or(block, bits), tilde);
  return i8x16.bitmask(v128.or(v128.or(brackets, i8x16.lt_s(i8x16.add(block, one), lowest)), dots));
}

/** Marks the window up to the line feed at `end`. */
export function indexStops(end: usize): void {
  const slash = splat(SLASH);
  const dot = splat(DOT);
  const bits = splat(0x62);
  const tilde = splat(0x7e);
  const one = splat(1);
  const lowest = splat(QUOTE + 2);
  for (let at = <usize>WINDOW; at <= end; at += 32) {
    store<u16>(at >> 3, stops(at, slash, dot, bits, tilde, one, lowest), MARKS);
    store<u16>(at >> 3, stops(at + 16, slash, dot, bits, tilde, one, lowest), MARKS + 2);
  }
}

/** The marks of at least 56 bytes. */
function marksFrom(at: usize): u64 {
  return load<u64>(at >> 3, MARKS) >> (at & 7);
}

/** The next stop if it is among those bytes, and else a place past them. */
export function nearStop(at: usize): usize {
  return at + <usize>ctz(marksFrom(at));
}

/** In a module without marks, the bytes below `lowestPlain` are stops. */
export function findTargetStop(at: usize, lowestPlain: u32): usize {
  if (INDEXES) {
    while ((marksFrom(at) | marksFrom(at + 56)) === 0) at += 112;
    return select<usize>(nearStop(at), nearStop(at + 56), marksFrom(at) !== 0);
  }
  const slash = splat(SLASH);
  const dot = splat(DOT);
  const bits = splat(0x62);
  const tilde = splat(0x7e);
  const one = splat(1);
  const lowest = splat(lowestPlain + 1);
  let mask = 0;
  at -= 16;
  do {
    at += 16;
    mask = stops(at, slash, dot, bits, tilde, one, lowest);
  } while (mask === 0);
  return at + ctz(mask);
}
