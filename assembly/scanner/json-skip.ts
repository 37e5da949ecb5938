// The first look at a line of JSON, which is the only one for most lines.

import { NEEDS_WORD } from "../../src/ingest/scanner/memory";
import { bitmask64, byteAt, CLOSE_BRACE, CR, equal, LF, LINK, LOWERCASE, OPEN_BRACE, QUOTE, splat } from "../bytes";
import { setLineEnd } from "./located";
import { register } from "./registers";

/** Set only if the line is ASCII. */
export let isAscii = false;

/** Lanes that hold a line feed, or the "k" of "nk" in any case. */
function stops(at: usize): v128 {
  const block = v128.load(at);
  const k = equal(v128.or(block, splat(0x20)), 0x6b);
  return v128.or(equal(block, LF), v128.and(k, equal(v128.or(v128.load(at - 1), splat(0x20)), 0x6e)));
}

/** 1 in the lanes that hold "{", and -1 in those that hold "}". */
function braces(block: v128): v128 {
  return i8x16.sub(equal(block, CLOSE_BRACE), equal(block, OPEN_BRACE));
}

/** Lanes below `count`, which may be negative or above 16. */
function firstLanes(count: i32): v128 {
  return i8x16.lt_s(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>count));
}

function sumOfLanes(lanes: v128): i32 {
  const sums = i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_s(lanes));
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

/** Finds the line's end. Returns whether the line looks whole and cannot name a Link field. */
export function canSkip(start: usize): bool {
  let hasWord = register(NEEDS_WORD) === 0;
  let depths = i8x16.splat(0);
  let union = i8x16.splat(0);
  let at = start;
  let end: usize = 0;
  while (true) {
    const a = stops(at);
    const b = stops(at + 16);
    const c = stops(at + 32);
    const d = stops(at + 48);
    if (v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) {
      for (let found = bitmask64(a, b, c, d); found !== 0 && end === 0; found &= found - 1) {
        const stop = at + <usize>ctz(found);
        if (byteAt(stop) === LF) end = stop;
        else if ((load<u32>(stop - 3) | <u32>LOWERCASE) === LINK) hasWord = true;
      }
      if (end !== 0) break;
    }
    for (let part = 0; part < 64; part += 32) {
      const low = v128.load(at + part);
      const high = v128.load(at + part, 16);
      depths = i8x16.add(depths, i8x16.add(braces(low), braces(high)));
      union = v128.or(union, v128.or(low, high));
    }
    at += 64;
  }
  for (let part = 0; part < 64; part += 16) {
    const block = v128.and(v128.load(at + part), firstLanes(<i32>(end - at) - part));
    depths = i8x16.add(depths, braces(block));
    union = v128.or(union, block);
  }
  setLineEnd(end);
  isAscii = i8x16.bitmask(union) === 0;
  const last = byteAt(end - 1) === CR ? end - 2 : end - 1;
  const isObject = byteAt(start) === OPEN_BRACE && byteAt(start + 1) === QUOTE && byteAt(last) === CLOSE_BRACE;
  return !hasWord && isObject && (sumOfLanes(depths) & 0xff) === 0;
}
