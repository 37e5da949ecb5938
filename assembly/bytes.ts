// Byte constants and SIMD searches. Every search ends at a line feed, and the host always writes
// one after its input, so no search needs a bound and none can match a stale byte.

export const TAB: u32 = 0x09;
export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const ESCAPE: u32 = 0x1b;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const HASH: u32 = 0x23;
export const PERCENT: u32 = 0x25;
export const APOSTROPHE: u32 = 0x27;
export const STAR: u32 = 0x2a;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const DASH: u32 = 0x2d;
export const DOT: u32 = 0x2e;
export const SLASH: u32 = 0x2f;
export const COLON: u32 = 0x3a;
export const SEMICOLON: u32 = 0x3b;
export const LESS: u32 = 0x3c;
export const EQUALS: u32 = 0x3d;
export const GREATER: u32 = 0x3e;
export const QUESTION: u32 = 0x3f;
export const AT_SIGN: u32 = 0x40;
export const BACKSLASH: u32 = 0x5c;
export const OPEN_BRACKET: u32 = 0x5b;
export const CLOSE_BRACKET: u32 = 0x5d;
export const UNDERSCORE: u32 = 0x5f;
export const OPEN_BRACE: u32 = 0x7b;
export const PIPE: u32 = 0x7c;
export const CLOSE_BRACE: u32 = 0x7d;
export const DEL: u32 = 0x7f;

/** "link", as a little-endian load sees it. */
export const LINK: u32 = 0x6b6e696c;
/** "//" */
export const TWO_SLASHES: u16 = 0x2f2f;
/** ", " */
export const NEXT_LINK: u16 = 0x202c;
/** "rel=" */
export const REL_EQUALS: u32 = 0x3d6c6572;

/** Or-ed into a word, it lowercases eight letters. */
export const LOWERCASE: u64 = 0x2020202020202020;

export function byteAt(at: usize): u32 {
  return <u32>load<u8>(at);
}

/** V8 takes three instructions to make a vector constant, and one to load it. */
const SPLAT_COUNT = 160;
const SPLATS = memory.data(SPLAT_COUNT * 16, 16);
for (let byte = 0; byte < SPLAT_COUNT; byte++) v128.store(SPLATS + byte * 16, i8x16.splat(<i8>byte));

export function splat(byte: u32): v128 {
  return v128.load(SPLATS + byte * 16);
}

export function equal(block: v128, byte: u32): v128 {
  return i8x16.eq(block, splat(byte));
}

/** Lanes that hold one of the 26 letters from `first` on: adding moves those to the lowest signed values. */
export function letters(block: v128, first: u32): v128 {
  return i8x16.lt_s(i8x16.add(block, splat(0x80 - first)), splat(0x80 + 26));
}

/** Lanes below `byte` or above `~`: adding one wraps DEL and non-ASCII to the low side. */
export function outside(block: v128, byte: u32): v128 {
  return i8x16.lt_s(i8x16.add(block, splat(1)), splat(byte + 1));
}

/** One bit for each of 64 lanes. */
export function bitmask64(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return ((<u64>high) << 32) | low;
}

export function isBlank(byte: u32): bool {
  return byte === SPACE || byte === TAB;
}

export function isUpper(byte: u32): bool {
  return byte - 0x41 < 26;
}

export function toLower(byte: u32): u32 {
  return isUpper(byte) ? byte | 0x20 : byte;
}

export function isDigit(byte: u32): bool {
  return byte - 0x30 < 10;
}

export function endsLine(at: usize): bool {
  return byteAt(at) === LF || (byteAt(at) === CR && byteAt(at + 1) === LF);
}

export function skipBlanks(at: usize): usize {
  return byteAt(at) > SPACE ? at : skipBlankRun(at);
}

function skipBlankRun(at: usize): usize {
  while (isBlank(byteAt(at))) at++;
  return at;
}

export function skipNonAscii(at: usize): usize {
  while (byteAt(at) > DEL) at++;
  return at;
}

export function findLineFeed(at: usize): usize {
  let mask = i8x16.bitmask(equal(v128.load(at), LF));
  while (mask === 0) {
    at += 16;
    mask = i8x16.bitmask(equal(v128.load(at), LF));
  }
  return at + ctz(mask);
}

/** Lanes that a quoted string, or a JSON string, cannot hold as they are. */
export function quotedStops(block: v128): v128 {
  return v128.or(outside(block, SPACE), v128.or(equal(block, QUOTE), equal(block, BACKSLASH)));
}

export function findQuotedStop(at: usize): usize {
  let mask = 0;
  at -= 16;
  do {
    at += 16;
    mask = i8x16.bitmask(quotedStops(v128.load(at)));
  } while (mask === 0);
  return at + ctz(mask);
}

/** RFC 9110 `tchar`, as one bit for each ASCII byte. */
export function isTokenByte(byte: u32): bool {
  const bits = select<u64>(0x03ff6cfa00000000, 0x57ffffffc7fffffe, byte < 64);
  return <bool>(<u32>(bits >> byte) & <u32>(byte < 128));
}

/** Finds the end of an RFC 5988 `ptoken`. */
export function findTokenStop(at: usize): usize {
  let mask = 0;
  at -= 16;
  do {
    at += 16;
    const block = v128.load(at);
    const delimiters = v128.or(equal(block, COMMA), equal(block, SEMICOLON));
    const quoting = v128.or(equal(block, QUOTE), equal(block, BACKSLASH));
    mask = i8x16.bitmask(v128.or(outside(block, SPACE + 1), v128.or(delimiters, quoting)));
  } while (mask === 0);
  return at + ctz(mask);
}

/** Whether the bytes start with `http://` or `https://`. */
export function isHttp(at: usize): bool {
  const head = load<u64>(at);
  // Without a branch, since the two come mixed.
  return <bool>(<u32>(head === 0x2f2f3a7370747468) | <u32>(head << 8 === 0x2f2f3a7074746800));
}
