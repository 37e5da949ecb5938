// The scanner: from lines of a log to rows or counts. It takes the steps of src/ingest/readers/log/line-parser.ts
// for the lines that it can vouch for, hands any other back, and goes on from the next.

import {
  MESSAGE_SLOT,
  NAMED_RANK,
  PATH_SLOT,
  STATUS_SLOT,
  TARGET_SLOT,
  TIME_SLOT,
  URL_SLOT,
} from "../../src/ingest/record/slot-numbers";
import {
  AT,
  COMMENT,
  COUNT_LINKS,
  COUNTS_MARK,
  DONE,
  END,
  EXPECTS_VALUES,
  FILTERS_TIME,
  HAND_OVER,
  HAS_FORMAT,
  HAS_JSON_FORMAT,
  HOST_END,
  HOST_START,
  LINE,
  LINES,
  METHOD_END,
  METHOD_START,
  NEEDS_EVERY_RESPONSE,
  NEEDS_TIME,
  NO_LAYOUT,
  NO_RESPONSE,
  NO_TASK,
  NUMBERS,
  ODD_BYTES,
  ODD_DATE,
  ODD_JSON,
  ODD_REQUEST,
  ODD_VALUE,
  ODD_WRAPPER,
  OUTPUT_FULL,
  OUTPUT_LENGTH,
  OUTPUT_MARK,
  PARSES_ALL,
  PARTIAL_LINE,
  QUIET_LINES,
  REASON,
  RECORD,
  RECORD_STATE,
  SPAN_END,
  SPAN_START,
  STATUS,
  STRAY_LINK,
  TASK,
  TIME,
  UNCOLOURED,
  UNCOLOURED_SIZE,
  UNESCAPED,
  UNSERVED,
  URL_LENGTH,
  VALUE_LINES,
  WRAPPED_LINE,
} from "../../src/ingest/scanner/memory";
import {
  BACKSLASH,
  byteAt,
  CR,
  EQUALS,
  endsLine,
  equal,
  findLineFeed,
  HASH,
  isBlank,
  isDigit,
  LESS,
  LF,
  LINK,
  OPEN_BRACE,
  QUOTE,
  SPACE,
  splat,
} from "../bytes";
import { holdsNoValue } from "../tokenizer/lines";
import { makeRoomForAnswers } from "./answers";
import { colouredEnd, copyWithoutColours } from "./colours";
import { readJsonLine } from "./json";
import { copyString } from "./json-text";
import { readTextLine } from "./layout";
import { afterServing, NOTHING, serveValues, TAKEN, takeRecord } from "./record";
import { addToRegister, because, hasOption, register, setRegister } from "./registers";
import {
  clearResponse,
  hostEnd,
  hostStart,
  methodEnd,
  methodStart,
  readResponse,
  setTime,
  statusNumber,
  time,
  urlLength,
} from "./response";
import {
  criEnd,
  findJsonSign,
  findSign,
  firstSign,
  followsEscapedTab,
  isComment,
  isPlainLead,
  lineEnd,
  looksWhole,
  priorityEnd,
  setLineEnd,
  skipped,
  skipQuietLines,
} from "./signs";
import { clearSlots, isFilled, offer, setValues, slotEnd, slotRank, slotStart, valuesEnd, valuesStart } from "./slots";
import { contains } from "./text";
import { NO_TIME, ODD_TIME, parseTime } from "./time";
import { endsWholeLine, findEnvelope, isWholeLine, mayHideMessage } from "./wrappers";

export { forgetAnswers } from "./answers";
export { clearCounts } from "./counts";
export { serveTape } from "./record";

/** "TTP/" and "=#22" */
const HTTP_VERSION: u32 = 0x2f505454;
const HASH_QUOTE: u32 = 0x3232233d;

/** The time of the wrapper around the line at hand. Both are 0 if it has none. */
let outerTime: usize = 0;
let outerTimeEnd: usize = 0;

/** Whether the user named the last message. The usual keys then count inside it, which only the host looks for. */
let isMessageNamed = false;

/** `hasPrefix` says that the line has other text, where the host may find a time. */
function readRecord(record: u64, hasPrefix: bool): i32 {
  if (!readResponse()) return because(ODD_REQUEST, LINE);
  if (hasOption(NEEDS_TIME)) {
    if (isFilled(TIME_SLOT)) setTime(parseTime(slotStart(TIME_SLOT), slotEnd(TIME_SLOT)));
    else setTime(hasPrefix ? ODD_TIME : outerTime === 0 ? NO_TIME : parseTime(outerTime, outerTimeEnd));
    if (time === ODD_TIME) return because(ODD_DATE, LINE);
  }
  return takeRecord(record);
}

/** Reads the line in a record's message. */
function readMessage(record: u64, envelope: usize): i32 {
  const start = <usize>WRAPPED_LINE;
  const quote = slotEnd(MESSAGE_SLOT);
  const end = copyString(start, slotStart(MESSAGE_SLOT), true);
  // Without its line feed, it may be the first part of a line.
  if (envelope !== 0 && !endsWholeLine(envelope, quote - 2)) return because(PARTIAL_LINE, LINE);
  // It may be a head of one field line.
  if (end === 0 || (load<u32>(start) | 0x20202020) === LINK) return because(ODD_WRAPPER, LINE);
  store<u8>(end, LF);
  isMessageNamed = slotRank(MESSAGE_SLOT) >= NAMED_RANK;
  if (isFilled(TIME_SLOT)) {
    outerTime = slotStart(TIME_SLOT);
    outerTimeEnd = slotEnd(TIME_SLOT);
  }
  const outerEnd = lineEnd;
  const verdict = readLine(start, 0, record, true);
  setLineEnd(outerEnd);
  return verdict;
}

function readJson(start: usize, record: u64, hasPrefix: bool, isWrapped: bool): i32 {
  if (byteAt(start + 1) !== QUOTE || hasOption(HAS_JSON_FORMAT)) return because(ODD_JSON, LINE);
  const envelope = findEnvelope(start);
  let sign = start;
  if (!hasOption(PARSES_ALL)) {
    sign = findJsonSign(start, true);
    setLineEnd(sign);
    if (byteAt(sign) === LF && looksWhole && isWholeLine(envelope, start, sign)) {
      if (mayHideMessage(start, sign)) return because(ODD_WRAPPER, LINE);
      addToRegister(QUIET_LINES, 1);
      return NOTHING;
    }
  }
  if (!readJsonLine(start, isWrapped)) return LINE;
  setRegister(REASON, ODD_WRAPPER);
  if (mayHideMessage(start, lineEnd)) return LINE;
  if (valuesEnd !== 0) return envelope !== 0 ? LINE : readRecord(record, hasPrefix);

  const hasStatus = isFilled(STATUS_SLOT);
  if (isFilled(MESSAGE_SLOT) && !hasStatus) {
    const verdict = isWrapped || (hasPrefix && hasOption(NEEDS_TIME)) ? LINE : readMessage(record, envelope);
    if (verdict !== NOTHING) return verdict;
  } else if (envelope !== 0) return LINE;
  if (byteAt(findJsonSign(sign, isWrapped && isMessageNamed)) !== LF) return because(STRAY_LINK, LINE);
  if (!hasOption(NEEDS_EVERY_RESPONSE)) return NOTHING;
  return hasStatus ? readRecord(record, hasPrefix) : because(NO_RESPONSE, LINE);
}

/** A line of a log that is just a Link value, without escapes. */
function readBareValue(start: usize, record: u64): i32 {
  let end = start - 16;
  let mask = 0;
  do {
    end += 16;
    mask = i8x16.bitmask(v128.or(i8x16.lt_u(v128.load(end), splat(SPACE)), equal(v128.load(end), BACKSLASH)));
  } while (mask === 0);
  end += ctz(mask);
  if (!endsLine(end) || contains(start, end, HTTP_VERSION) || contains(start, end, HASH_QUOTE))
    return because(ODD_VALUE, LINE);
  setLineEnd(findLineFeed(end));
  clearSlots();
  setValues(start, lineEnd + 1);
  return readRecord(record, false);
}

/** `sign` is the line's first, or 0 if that is not known yet. */
function readLine(whole: usize, sign: usize, record: u64, isWrapped: bool): i32 {
  const start = criEnd(whole);
  if (start === 0) return because(PARTIAL_LINE, LINE);
  if (start > whole) {
    outerTime = whole;
    outerTimeEnd = start;
  }
  const verdict = readLogged(start, sign, record, isWrapped);
  if (verdict !== LINE) return verdict;
  // Few logs have colours, so only a line that could not be read is searched for them.
  const plain = <usize>UNCOLOURED + <usize>isWrapped * UNCOLOURED_SIZE;
  if (!copyWithoutColours(plain, start)) return LINE;
  const end = colouredEnd;
  const isQuiet = !hasOption(NEEDS_EVERY_RESPONSE) && byteAt(findSign(priorityEnd(start))) === LF;
  const second = isQuiet ? LINE : readLogged(plain, 0, record, isWrapped);
  setLineEnd(end);
  return second;
}

/** Reads what follows CRI's prefix, if there is one. */
function readLogged(start: usize, sign: usize, record: u64, isWrapped: bool): i32 {
  if (isComment(start)) return because(COMMENT, LINE);
  if (byteAt(start) === OPEN_BRACE) return readJson(start, record, false, isWrapped);
  const text = priorityEnd(start);
  if (sign < text) sign = findSign(text);
  const byte = byteAt(sign);
  if (byte === OPEN_BRACE) {
    // It may be a cell of a format.
    return !hasOption(HAS_FORMAT) &&
      isBlank(byteAt(sign - 1)) &&
      !contains(text, sign, HTTP_VERSION) &&
      isPlainLead(text, sign)
      ? readJson(sign, record, true, isWrapped)
      : because(ODD_JSON, LINE);
  }
  setLineEnd(sign);
  if (byte === LF && !hasOption(NEEDS_EVERY_RESPONSE)) return NOTHING;
  if (byte === LESS ? followsEscapedTab(sign) : byte !== LF && byte !== EQUALS) return because(ODD_BYTES, LINE);
  if (sign === start && byte === LESS && !hasOption(HAS_FORMAT))
    return isDigit(byteAt(start + 1)) || byteAt(start + 1) <= SPACE
      ? because(ODD_VALUE, LINE)
      : readBareValue(start, record);
  if (!readTextLine(text, byte === LF ? 0 : sign)) return because(NO_LAYOUT, LINE);
  // Without the field or a format, only a status and a URL show that a line is a record.
  const hasUrl = isFilled(URL_SLOT) || isFilled(TARGET_SLOT) || isFilled(PATH_SLOT);
  const isRecord = byte !== LF || hasOption(HAS_FORMAT) || (hasUrl && isFilled(STATUS_SLOT));
  return isRecord ? readRecord(record, true) : because(NO_LAYOUT, LINE);
}

/** For a file of values, which the tokenizer reads where they lie, and without a look for their ends. */
function readValueLine(start: usize, record: u64): i32 {
  const hasValue = !holdsNoValue(start);
  // It may be UTF-16, or have a prefix.
  if (byteAt(start) === LESS ? byteAt(start + 1) === 0 : byteAt(start) === HASH && !isComment(start))
    return because(ODD_BYTES, LINE);
  setRegister(REASON, NO_TASK);
  const end =
    hasValue && register(TASK) !== HAND_OVER && !hasOption(FILTERS_TIME) ? serveValues(start, start, record) : 0;
  setLineEnd(end === 0 ? findLineFeed(start) : end);
  setValues(start, lineEnd + 1);
  addToRegister(VALUE_LINES, <usize>(end !== 0));
  if (end !== 0) return afterServing();
  if (!hasValue) return NOTHING;
  return byteAt(start) === LESS && !isDigit(byteAt(start + 1)) ? RECORD : because(ODD_VALUE, LINE);
}

/** Each call of the host starts so, since the last may have ended with a record. */
function forgetRecord(): void {
  clearResponse();
  clearSlots();
  setRegister(RECORD_STATE, UNSERVED);
}

/** Tells the host what it needs to go on. */
function handOver(verdict: i32, start: usize): void {
  if (verdict === LINE) {
    setLineEnd(findLineFeed(start));
    setRegister(RECORD_STATE, UNSERVED);
    setRegister(SPAN_START, start);
    setRegister(SPAN_END, lineEnd);
    return;
  }
  const end = max<usize>(valuesEnd, 1) - 1;
  setRegister(SPAN_START, valuesStart);
  setRegister(SPAN_END, end > valuesStart && byteAt(end - 1) === CR ? end - 1 : end);
  setRegister(URL_LENGTH, urlLength);
  setRegister(METHOD_START, methodStart);
  setRegister(METHOD_END, methodEnd);
  setRegister(HOST_START, hostStart);
  setRegister(HOST_END, hostEnd);
  setRegister(STATUS, statusNumber());
  store<f64>(NUMBERS + TIME * 8, <f64>time);
}

/**
 * Reads the window's lines from AT to END, where the host has put a line feed, and returns why it
 * stopped. `linesBefore` counts the file's lines before the window.
 */
export function run(linesBefore: f64): i32 {
  const end = register(END);
  const first = <u64>linesBefore + 1;
  const expectsValues = hasOption(EXPECTS_VALUES);
  const skips = !hasOption(EXPECTS_VALUES | NEEDS_EVERY_RESPONSE);
  const mark = <usize>(register(TASK) === COUNT_LINKS ? COUNTS_MARK : OUTPUT_MARK);
  let at = register(AT);
  let lines = register(LINES);
  let verdict = NOTHING;
  forgetRecord();
  while (verdict < 0) {
    if (at >= end || register(OUTPUT_LENGTH) > mark) {
      verdict = at >= end ? DONE : OUTPUT_FULL;
      break;
    }
    makeRoomForAnswers();
    if (expectsValues) verdict = readValueLine(at, first + lines);
    else {
      if (skips) {
        at = skipQuietLines(at, end);
        lines += skipped;
        addToRegister(QUIET_LINES, skipped);
        if (at >= end) continue;
      }
      outerTime = 0;
      verdict = readLine(at, skips ? firstSign : 0, first + lines, false);
    }
    if (verdict >= 0) handOver(verdict, at);
    at = lineEnd + 1;
    lines++;
  }
  setRegister(AT, at);
  setRegister(LINES, lines);
  return verdict;
}

/**
 * Reads a line that the host has taken out of a wrapper and put at WRAPPED_LINE. Returns DONE if it has dealt with
 * a record there, and LINE if it found none. It leaves the place in the window alone, so it may come between two runs.
 */
export function runWrapped(record: f64): i32 {
  forgetRecord();
  makeRoomForAnswers();
  isMessageNamed = false;
  // Only the host knows the wrapper's time. These blank bytes are one that cannot be read.
  outerTime = outerTimeEnd = UNESCAPED;
  setRegister(REASON, NO_RESPONSE);
  const verdict = readLine(WRAPPED_LINE, 0, <u64>record, true);
  if (verdict === RECORD) handOver(verdict, WRAPPED_LINE);
  return verdict === TAKEN ? DONE : verdict === NOTHING ? LINE : verdict;
}

/**
 * Does the task on a record that the host has read. At WRAPPED_LINE lie its status or three blanks, its URL, and its
 * values, each with a line feed. Returns false, having changed nothing, if it is for the host after all.
 */
export function serveRecord(urlLength: usize, length: usize, record: f64): bool {
  const url = <usize>WRAPPED_LINE + 3;
  clearSlots();
  makeRoomForAnswers();
  offer(STATUS_SLOT, 1, WRAPPED_LINE, url);
  offer(URL_SLOT, 1, url, url + urlLength);
  setValues(url + urlLength + 1, <usize>WRAPPED_LINE + length);
  return readResponse() && takeRecord(<u64>record) === TAKEN;
}

export function countLineFeeds(at: usize, end: usize): i32 {
  let count = 0;
  for (; at + 16 <= end; at += 16) count += popcnt(i8x16.bitmask(equal(v128.load(at), LF)));
  for (; at < end; at++) count += <i32>(byteAt(at) === LF);
  return count;
}
