// The first look at a line, which is the only one for most. src/ingest/readers/log/signs.ts defines a quiet line.

import {
  BACKSLASH,
  bitmask64,
  byteAt,
  CLOSE_BRACE,
  CR,
  DASH,
  EQUALS,
  ESCAPE,
  equal,
  GREATER,
  HASH,
  isDigit,
  isUpper,
  LESS,
  LF,
  LINK,
  OPEN_BRACE,
  OPEN_BRACKET,
  outside,
  QUOTE,
  REL_EQUALS,
  SPACE,
  skipBlanks,
  splat,
} from "../bytes";

/** `u003c`, `stdout ` and `stderr ` */
const ESCAPED_LESS: u64 = 0x63333030755c;
const STDOUT: u64 = 0x2074756f647473;
const STDERR: u64 = 0x20727265647473;
const WHOLE_TAG: u16 = 0x2046;
/** "#011" */
const ESCAPED_TAB: u32 = 0x31313023;

// Tables for a swizzle by the low half of a byte. 0x80 matches nothing.
/** NUL, backspace, line feed, "{" and "<". */
const TEXT_STOPS = memory.data<u8>(
  [0, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 8, 0x80, 0x0a, 0x7b, 0x3c, 0x80, 0x80, 0x80],
  16,
);
/** Line feed, "<", and the start of a colour code, which may stand inside a sign. */
const JSON_STOPS = memory.data<u8>(
  [0x81, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x0a, 0x1b, 0x3c, 0x80, 0x80, 0x80],
  16,
);
/** The byte before the "u" of an escape, before the "k" of "link" and before the "=" of "rel=", with its bit 5 set. */
const JSON_PAIRS = memory.data<u8>([0, 0, 0, 0, 0, 0x7c, 0, 0, 0, 0, 0, 0x6e, 0, 0x6c, 0, 0], 16);

/** The line feed of the line at hand. */
export let lineEnd: usize = 0;

export function setLineEnd(at: usize): void {
  lineEnd = at;
}

/** The end of a syslog priority such as `<134>`, or `start`. */
export function priorityEnd(start: usize): usize {
  if (byteAt(start) !== LESS) return start;
  let at = start + 1;
  while (isDigit(byteAt(at)) && at < start + 4) at++;
  return at > start + 1 && byteAt(at) === GREATER && (isDigit(byteAt(at + 1)) || isUpper(byteAt(at + 1)))
    ? at + 1
    : start;
}

export function isComment(start: usize): bool {
  return byteAt(start) === HASH && !isDigit(byteAt(start + 1));
}

/**
 * Whether the text before JSON is plainly a prefix. A client's JSON may stand in a quoted field or in an error line,
 * which has a "#" between digits or three brackets. And after a bracket, the JSON is a list.
 */
export function isPlainLead(start: usize, end: usize): bool {
  let quotes = 0;
  let brackets = 0;
  for (let at = start; at < end; at += 16) {
    const block = v128.load(at);
    const marks = v128.or(v128.or(equal(block, QUOTE), equal(block, HASH)), equal(block, OPEN_BRACKET));
    for (let mask = i8x16.bitmask(marks); mask !== 0 && at + ctz(mask) < end; mask &= mask - 1) {
      const mark = at + ctz(mask);
      const before = mark > start ? byteAt(mark - 1) : SPACE;
      if (byteAt(mark) === HASH ? isDigit(before) : before === BACKSLASH || skipBlanks(mark + 1) === end) return false;
      quotes += <i32>(byteAt(mark) === QUOTE);
      brackets += <i32>(byteAt(mark) === OPEN_BRACKET);
    }
  }
  return (quotes & 1) === 0 && brackets < 3;
}

/** Whether a sign may follow a tab that rsyslog has written as #011. */
export function followsEscapedTab(sign: usize): bool {
  return load<u32>(sign - 4) === ESCAPED_TAB || load<u32>(sign - 5) === ESCAPED_TAB;
}

/** The end of CRI's prefix, or `start` if there is none. It is 0 for a partial line, which is for the host. */
export function criEnd(start: usize): usize {
  if (byteAt(start + 4) !== DASH) return start;
  const blanks = bitmask64(
    outside(v128.load(start), SPACE + 1),
    outside(v128.load(start, 16), SPACE + 1),
    outside(v128.load(start, 32), SPACE + 1),
    splat(0x80),
  );
  const space = start + <usize>ctz(blanks);
  if (byteAt(space) !== SPACE) return byteAt(space) > SPACE && space < start + 41 ? 0 : start;
  const stream = load<u64>(space, 1) << 8;
  if (stream !== STDOUT << 8 && stream !== STDERR << 8) return start;
  const isYear = ((load<u32>(start) + 0x06060606) & load<u32>(start) & 0xf0f0f0f0) === 0x30303030;
  return isYear && space > start + 5 && space <= start + 40 && load<u16>(space, 8) === WHOLE_TAG ? space + 10 : 0;
}

/** Lanes that may be a sign or a line feed. The caller loads the constants, since V8 leaves loads inside a loop. */
function textStops(at: usize, table: v128, low: v128, equals: v128, lowercase: v128, letterL: v128): v128 {
  const block = v128.load(at);
  const afterL = i8x16.eq(v128.or(v128.load(at - 1), lowercase), letterL);
  return v128.or(
    i8x16.eq(i8x16.swizzle(table, v128.and(block, low)), block),
    v128.and(i8x16.eq(block, equals), afterL),
  );
}

function isTextSign(at: usize): bool {
  const byte = byteAt(at);
  if (byte === OPEN_BRACE) return (byteAt(at + 1) | 2) === QUOTE;
  return byte !== EQUALS || (load<u32>(at - 3) | 0x202020) === REL_EQUALS;
}

/** Finds the next "<", the "=" of "rel=", the start of JSON, a byte of binary data, or the line feed. */
export function findSign(at: usize): usize {
  const table = v128.load(TEXT_STOPS);
  const low = splat(15);
  const equals = splat(EQUALS);
  const lowercase = splat(0x20);
  const letterL = splat(0x6c);
  at -= 64;
  while (true) {
    at += 64;
    const a = textStops(at, table, low, equals, lowercase, letterL);
    const b = textStops(at + 16, table, low, equals, lowercase, letterL);
    const c = textStops(at + 32, table, low, equals, lowercase, letterL);
    const d = textStops(at + 48, table, low, equals, lowercase, letterL);
    if (!v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
    for (let found = bitmask64(a, b, c, d); found !== 0; found &= found - 1) {
      if (isTextSign(at + <usize>ctz(found))) return at + <usize>ctz(found);
    }
  }
}

/** How many lines `skipQuietLines` passed, and the first sign of the next, or 0 if it did not look. */
export let skipped: usize = 0;
export let firstSign: usize = 0;

/** Returns the start of the first line that is not plainly quiet text. */
export function skipQuietLines(at: usize, end: usize): usize {
  let count: usize = 0;
  let sign: usize = 0;
  for (; at < end; count++) {
    sign = 0;
    const start = criEnd(at);
    if (start === 0 || byteAt(at) === OPEN_BRACE || isComment(start)) break;
    sign = findSign(priorityEnd(at));
    if (byteAt(sign) !== LF) break;
    at = sign + 1;
  }
  skipped = count;
  firstSign = sign;
  return at;
}

function jsonStops(at: usize, stops: v128, pairs: v128, low: v128, lowercase: v128): v128 {
  const block = v128.load(at);
  const half = v128.and(block, low);
  return v128.or(
    i8x16.eq(i8x16.swizzle(stops, half), block),
    i8x16.eq(i8x16.swizzle(pairs, half), v128.or(v128.load(at - 1), lowercase)),
  );
}

function isJsonSign(at: usize, wantsWord: bool): bool {
  const byte = byteAt(at);
  if (byte === LF || byte === LESS || byte === ESCAPE) return true;
  const before = load<u32>(at - 3);
  if ((before | 0x202020) === REL_EQUALS || (wantsWord && (before | 0x20202020) === LINK)) return true;
  return (load<u64>(at - 1) | 0x200000002000) << 16 === ESCAPED_LESS << 16;
}

/** 1 in the lanes that hold "{", and -1 in those that hold "}". */
function braces(block: v128, open: v128, close: v128): v128 {
  return i8x16.sub(i8x16.eq(block, close), i8x16.eq(block, open));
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

/** Set when `findJsonSign` comes to the line feed: whether the JSON ends in "}" and its braces balance. */
export let looksWhole = false;

/** Finds the next sign of a link in JSON, the end of the word "link" if that is wanted, or the line feed. */
export function findJsonSign(at: usize, wantsWord: bool): usize {
  const stops = v128.load(JSON_STOPS);
  const pairs = v128.load(JSON_PAIRS);
  const low = splat(15);
  const lowercase = splat(0x20);
  const open = splat(OPEN_BRACE);
  const close = splat(CLOSE_BRACE);
  let depths = i8x16.splat(0);
  let sign: usize = 0;
  for (; ; at += 64) {
    const a = jsonStops(at, stops, pairs, low, lowercase);
    const b = jsonStops(at + 16, stops, pairs, low, lowercase);
    const c = jsonStops(at + 32, stops, pairs, low, lowercase);
    const d = jsonStops(at + 48, stops, pairs, low, lowercase);
    if (v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) {
      for (let found = bitmask64(a, b, c, d); found !== 0 && sign === 0; found &= found - 1) {
        if (isJsonSign(at + <usize>ctz(found), wantsWord)) sign = at + <usize>ctz(found);
      }
      if (sign !== 0) break;
    }
    const front = i8x16.add(braces(v128.load(at), open, close), braces(v128.load(at, 16), open, close));
    depths = i8x16.add(
      i8x16.add(depths, front),
      i8x16.add(braces(v128.load(at, 32), open, close), braces(v128.load(at, 48), open, close)),
    );
  }
  if (byteAt(sign) !== LF) return sign;
  for (let part = 0; part < 64; part += 16) {
    depths = i8x16.add(
      depths,
      braces(v128.and(v128.load(at + part), firstLanes(<i32>(sign - at) - part)), open, close),
    );
  }
  looksWhole =
    byteAt(byteAt(sign - 1) === CR ? sign - 2 : sign - 1) === CLOSE_BRACE && (sumOfLanes(depths) & 0xff) === 0;
  return sign;
}
