// Copying and checking spans of bytes. A copy may write up to 31 bytes past its end.

import { byteAt, DEL, equal, isDigit, quotedStops } from "../bytes";

/** Returns the end of the copy. */
export function copy(to: usize, from: usize, length: usize): usize {
  let done: usize = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
    done += 32;
  } while (done < length);
  return to + length;
}

/** Whether two spans of one length hold the same bytes. */
export function isSame(a: usize, b: usize, length: usize): bool {
  for (let done: usize = 0; done < length; done += 16) {
    const differs = i8x16.bitmask(i8x16.ne(v128.load(a + done), v128.load(b + done)));
    if (differs !== 0) return done + ctz(differs) >= length;
  }
  return true;
}

/** Whether the four bytes of `word` stand anywhere in a span. */
export function contains(at: usize, end: usize, word: u32): bool {
  const first = i8x16.splat(<i8>word);
  const last = i8x16.splat(<i8>(word >> 24));
  for (; at + 4 <= end; at += 16) {
    let mask = i8x16.bitmask(v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at, 3), last)));
    for (; mask !== 0; mask &= mask - 1) if (load<u32>(at + ctz(mask)) === word) return at + ctz(mask) + 4 <= end;
  }
  return false;
}

/** Finds a byte, but no further than `end`. */
export function findByte(at: usize, end: usize, byte: u32): usize {
  for (; at < end; at += 16) {
    const mask = i8x16.bitmask(equal(v128.load(at), byte));
    if (mask !== 0) return min(at + ctz(mask), end);
  }
  return end;
}

/** Whether a span is printable ASCII without `"` or `\`. */
export function isVerbatim(at: usize, end: usize): bool {
  for (; at < end; at += 16) {
    const mask = i8x16.bitmask(quotedStops(v128.load(at)));
    if (mask !== 0) return at + ctz(mask) >= end;
  }
  return true;
}

/** Mixes all of a span's bytes, since names such as user agents differ only in their middle. */
export function hash(at: usize, length: usize, seed: u32): u32 {
  let bytes = load<u64>(at);
  if (length < 8) bytes &= ((<u64>1) << (length * 8)) - 1;
  else {
    for (let done: usize = 8; done + 8 < length; done += 8) bytes = rotl<u64>(bytes, 23) + load<u64>(at + done);
    bytes ^= rotl<u64>(load<u64>(at + length - 8), 29);
  }
  return <u32>((((bytes ^ (bytes >> 31)) + ((<u64>seed) << 8) + length) * 0x9e3779b97f4a7c15) >> 32);
}

/** The value of two hexadecimal digits, or a negative number. */
export function hexByte(at: usize): i32 {
  return (hexDigit(byteAt(at)) << 4) | hexDigit(byteAt(at + 1));
}

function hexDigit(byte: u32): i32 {
  if (isDigit(byte)) return byte - 0x30;
  return (byte | 0x20) - 0x61 < 6 ? (byte | 0x20) - 0x57 : -1;
}

function isLayoutCode(point: u32): bool {
  return point === 0x61c || point - 0x200e < 2 || point - 0x2028 < 7 || point - 0x2066 < 4;
}

/** Whether a span is UTF-8 without the C1 controls, line separators and direction codes, which rows must escape. */
export function isPlainUtf8(at: usize, end: usize): bool {
  while (at + 64 <= end) {
    const union = v128.or(v128.or(v128.load(at), v128.load(at, 16)), v128.or(v128.load(at, 32), v128.load(at, 48)));
    if (i8x16.bitmask(union) !== 0) break;
    at += 64;
  }
  while (at < end) {
    const high = i8x16.bitmask(v128.load(at));
    if (high === 0) {
      at += 16;
      continue;
    }
    at += ctz(high);
    while (at < end && byteAt(at) > DEL) {
      const lead = byteAt(at);
      if (lead < 0xc2 || lead > 0xf4) return false;
      const size: u32 = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
      let point = lead & (0x7f >> size);
      for (let index: u32 = 1; index < size; index++) {
        const byte = byteAt(at + index);
        if ((byte & 0xc0) !== 0x80) return false;
        point = (point << 6) | (byte & 0x3f);
      }
      const least: u32 = size === 2 ? 0xa0 : size === 3 ? 0x800 : 0x10000;
      if (point < least || point > 0x10ffff || point >> 11 === 0x1b || isLayoutCode(point)) return false;
      at += size;
    }
  }
  return true;
}
