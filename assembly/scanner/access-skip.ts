// Passes over the lines of an access log that have no sign of a link: no "<" and no "rel=".

import { bitmask64, byteAt, EQUALS, equal, LESS, LF, REL_EQUALS, splat } from "../bytes";

/** How many lines `skipQuietLines` passed. */
export let skipped: usize = 0;

/** Lanes that hold "<", or "=" after an "l". The caller loads the constants, since V8 leaves loads inside a loop. */
function signs(block: v128, before: v128, less: v128, equals: v128, lowercase: v128, letterL: v128): v128 {
  const afterL = i8x16.eq(v128.or(before, lowercase), letterL);
  return v128.or(i8x16.eq(block, less), v128.and(i8x16.eq(block, equals), afterL));
}

function isSign(at: usize): bool {
  return byteAt(at) !== EQUALS || (load<u32>(at - 3) | 0x202020) === REL_EQUALS;
}

/** Finds the next "<", the "=" of the next "rel=", or the line feed. */
export function findSign(at: usize): usize {
  while (true) {
    const block = v128.load(at);
    const found = signs(block, v128.load(at - 1), splat(LESS), splat(EQUALS), splat(0x20), splat(0x6c));
    const mask = i8x16.bitmask(v128.or(found, equal(block, LF)));
    if (mask === 0) {
      at += 16;
      continue;
    }
    at += ctz(mask);
    if (isSign(at)) return at;
    at++;
  }
}

/** Where `skipQuietLines` met a sign, or else how far it looked. */
export let firstSign: usize = 0;

/** Returns the start of the first line that may have a sign. It does not stop at line ends, which no processor foresees. */
export function skipQuietLines(start: usize, end: usize): usize {
  const lineFeed = splat(LF);
  const less = splat(LESS);
  const equals = splat(EQUALS);
  const lowercase = splat(0x20);
  const letterL = splat(0x6c);
  let count: u64 = 0;
  let at = start;
  for (; at + 64 <= end; at += 64) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const third = v128.load(at, 32);
    const fourth = v128.load(at, 48);
    let lineFeeds = bitmask64(
      i8x16.eq(first, lineFeed),
      i8x16.eq(second, lineFeed),
      i8x16.eq(third, lineFeed),
      i8x16.eq(fourth, lineFeed),
    );
    const a = signs(first, v128.load(at - 1), less, equals, lowercase, letterL);
    const b = signs(second, v128.load(at, 15), less, equals, lowercase, letterL);
    const c = signs(third, v128.load(at, 31), less, equals, lowercase, letterL);
    const d = signs(fourth, v128.load(at, 47), less, equals, lowercase, letterL);
    let found: u64 = 0;
    if (i8x16.bitmask(v128.or(v128.or(a, b), v128.or(c, d))) !== 0) {
      found = bitmask64(a, b, c, d);
      while (found !== 0 && !isSign(at + <usize>ctz(found))) found &= found - 1;
      lineFeeds &= (found & -found) - 1;
    }
    count += popcnt(lineFeeds);
    start = select<usize>(at + 64 - <usize>clz(lineFeeds), start, lineFeeds !== 0);
    if (found !== 0) {
      at += <usize>ctz(found);
      break;
    }
  }
  skipped = <usize>count;
  firstSign = at;
  return start;
}
