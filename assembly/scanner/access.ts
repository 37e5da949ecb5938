// Finds the Link field in the usual layouts of text access logs, and undoes their escapes.
// src/logs/readers/access.ts defines the answer, and gets every line that is in any doubt.

import {
  FIELD_COUNT,
  FIND_LINES,
  HOST_LINE,
  HOST_VALUES,
  LINK_FIELDS,
  MODE,
  TEXT_FIELDS,
  URL_TEXT,
  VALUES,
} from "../../src/ingest/scanner/memory";
import {
  byteAt,
  CLOSE_BRACE,
  DEL,
  EQUALS,
  endsLine,
  equal,
  findLineFeed,
  findQuotedStop,
  GREATER,
  HASH,
  isBlank,
  isDigit,
  isHttp,
  isUpper,
  LESS,
  LF,
  OPEN_BRACE,
  outside,
  PIPE,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
  skipBlanks,
  splat,
} from "../bytes";
import { findSign, firstSign } from "./access-skip";
import { readQuotedValue, tapePlainValue } from "./access-value";
import { endValue, SKIP, setLineEnd, setTaped, setUrlLength } from "./located";
import { register } from "./registers";
import { copy, hexByte } from "./text";

/** ` "` */
const NEXT_FIELD: u16 = 0x2220;

/** Between fields, finds the next quote, brace, "<", "//" or line feed. */
function findFieldStart(at: usize): usize {
  while (true) {
    const block = v128.load(at);
    const openers = v128.or(v128.or(equal(block, QUOTE), equal(block, OPEN_BRACE)), equal(block, LESS));
    const slashes = v128.and(equal(block, SLASH), equal(v128.load(at, 1), SLASH));
    const mask = i8x16.bitmask(v128.or(openers, v128.or(slashes, equal(block, LF))));
    if (mask !== 0) return at + ctz(mask);
    at += 16;
  }
}

/** Takes the target of `METHOD target …`, which ends at `end`. */
function readRequest(at: usize, end: usize): bool {
  const start = at;
  while (isUpper(byteAt(at))) at++;
  if (at === start || byteAt(at++) !== SPACE || !(byteAt(at) === SLASH || isHttp(at))) return false;
  let stop = at;
  let mask = i8x16.bitmask(equal(v128.load(stop), SPACE));
  while (mask === 0 && stop + 16 < end) {
    stop += 16;
    mask = i8x16.bitmask(equal(v128.load(stop), SPACE));
  }
  setUrlLength(copy(URL_TEXT, at, min(mask === 0 ? end : stop + ctz(mask), end) - at) - URL_TEXT);
  return true;
}

/** Whether the text after a "<" goes on as a link-value does. */
function closesTarget(at: usize, end: usize): bool {
  while (true) {
    const block = v128.load(at);
    const mask = i8x16.bitmask(v128.or(equal(v128.or(block, splat(2)), GREATER), equal(block, LF)));
    if (mask === 0) {
      at += 16;
      continue;
    }
    at += ctz(mask);
    return at < end && byteAt(at) === GREATER && byteAt(skipBlanks(at + 1)) === SEMICOLON;
  }
}

/** Whether a field that lacks a bracket or a ";" is still plainly a Link value, as `likeness` judges on the host. */
function isFaultyValue(start: usize, end: usize): bool {
  let at = start;
  while (at < end && byteAt(at) > SPACE && byteAt(at) < DEL && byteAt(at) !== SEMICOLON) at++;
  if (byteAt(start) !== LESS && (at === start || byteAt(at) !== SEMICOLON)) return false;
  for (at = findSign(start); at < end; at = findSign(at + 1)) {
    const before = byteAt(at - 4);
    if (byteAt(at) === EQUALS && (before === SEMICOLON || before === SPACE || before === GREATER)) return true;
  }
  return false;
}

/** Reads a line of quoted fields, the request first, in which `sign` lies in the Link field. */
function readQuotedLine(start: usize, sign: usize): bool {
  let at = findFieldStart(start);
  let count = 0;
  let link = 0;
  let hasReferer = false;
  for (; byteAt(at) === QUOTE; count++) {
    if (at > start && !isBlank(byteAt(at - 1)) && byteAt(at - 1) !== EQUALS) return false;
    const open = at + 1;
    if (byteAt(open) === OPEN_BRACE) return false;
    at = open === sign ? sign + 1 : findQuotedStop(open);
    if (open <= sign && sign < at) {
      link = count;
      at = tapePlainValue(open);
      if (at !== 0) setTaped(open);
      else {
        at = readQuotedValue(open);
        if (at === 0) return false;
        if (!(byteAt(open) === LESS && closesTarget(open + 1, at)) && !isFaultyValue(open, at)) return false;
      }
      if (byteAt(at + 1) !== LF && byteAt(findSign(at)) !== LF) return false;
    } else {
      if (byteAt(at) !== QUOTE) return false;
      if (count === 0 ? !readRequest(open, at) : isHttp(open) && count > 1) return false;
      if (count === 1) hasReferer = isHttp(open);
    }
    if (load<u16>(++at) === NEXT_FIELD) at++;
    else if (byteAt(at) !== LF) {
      if (!isBlank(byteAt(at)) && !endsLine(at)) return false;
      at = findFieldStart(at);
    }
  }
  if (byteAt(at) !== LF || link === 0 || link > 30) return false;
  setLineEnd(at);
  const isUsual = <usize>count === register(FIELD_COUNT);
  if (link > 2) return !(isUsual && (register(TEXT_FIELDS) >> link) & 1);
  return isUsual && !hasReferer && ((register(LINK_FIELDS) >> link) & 1) !== 0;
}

/** Reads HAProxy's `{…|value|…} "request"`, in which `sign` opens the Link field. */
function readCaptureLine(start: usize, sign: usize): bool {
  let at = findFieldStart(start);
  if (byteAt(at) !== OPEN_BRACE || at === start || byteAt(at - 1) !== SPACE) return false;
  // Earlier captures, in this group or in the request's.
  for (at++; at < sign; at++) {
    if (byteAt(at) === CLOSE_BRACE && !(byteAt(at + 1) === SPACE && byteAt(at + 2) === OPEN_BRACE)) return false;
  }
  if (byteAt(at - 1) === OPEN_BRACE && byteAt(at - 2) !== SPACE) return false;
  if (byteAt(at - 1) === OPEN_BRACE && at - 1 !== findFieldStart(start) && byteAt(at - 3) !== CLOSE_BRACE) return false;

  let out = <usize>VALUES;
  while (true) {
    const block = v128.load(at);
    v128.store(out, block);
    const marks = v128.or(v128.or(equal(block, PIPE), equal(block, CLOSE_BRACE)), equal(block, HASH));
    const mask = i8x16.bitmask(v128.or(marks, outside(block, SPACE)));
    const run = mask === 0 ? 16 : ctz(mask);
    at += run;
    out += run;
    if (mask === 0) continue;
    if (byteAt(at) !== HASH) break;
    const byte = hexByte(at + 1);
    if (byte < <i32>SPACE) return false;
    store<u8>(out++, byte);
    at += 3;
  }
  if (byteAt(at) !== PIPE && byteAt(at) !== CLOSE_BRACE) return false;
  const end = findSign(at);
  if (byteAt(end) !== LF || !closesTarget(sign + 1, at)) return false;
  endValue(out);
  while (at < end && byteAt(at) !== CLOSE_BRACE) at++;
  if (at === end || byteAt(at + 1) !== SPACE || byteAt(at + 2) !== QUOTE) return false;
  const close = findQuotedStop(at + 3);
  for (let next = at + 3; next < close; next++) if (byteAt(next) === HASH) return false;
  setLineEnd(end);
  return byteAt(close) === QUOTE && endsLine(close + 1) && readRequest(at + 3, close);
}

/** `skipQuietLines` has come to this line. */
export function locateInAccessLine(start: usize): i32 {
  // A syslog priority, such as <134>, is no sign of a link.
  const from = byteAt(start) === LESS && isDigit(byteAt(start + 1)) ? start + 1 : start;
  const sign = findSign(max(from, firstSign));
  if (byteAt(sign) === LF) {
    setLineEnd(sign);
    return SKIP;
  }
  if (register(MODE) !== FIND_LINES && sign > from) {
    const isCapture = byteAt(sign) === LESS && (byteAt(sign - 1) === OPEN_BRACE || byteAt(sign - 1) === PIPE);
    if (isCapture ? readCaptureLine(from, sign) : readQuotedLine(from, sign)) return HOST_VALUES;
  }
  setLineEnd(findLineFeed(sign));
  return HOST_LINE;
}
