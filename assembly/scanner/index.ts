// The large module behind `extract`, `stats` and `readLogs`: from lines of a log to rows or counts.
// Whatever it does not vouch for goes to the host, and it goes on from the next line.

import { NON_ASCII, REPAIR_KINDS, SPECIAL_NAMES, TAPE, UNUSUAL } from "../../src/engine/tape";
import {
  ACCESS_LOG,
  AT,
  BARE_LINES,
  DONE,
  END,
  FAULT_COUNTS,
  FORMAT,
  HOST_LINE,
  HOST_VALUES,
  LINES,
  LINK_COUNT,
  MAY_MEND,
  MODE,
  OUTPUT_FULL,
  OUTPUT_LENGTH,
  OUTPUT_MARK,
  SPAN_END,
  SPAN_START,
  UNKNOWN_KEY,
  URL_LENGTH,
  VALUE_COUNT,
  VALUES,
  WANTS_TAPE,
  WRITE_ROWS,
} from "../../src/ingest/scanner/memory";
import { byteAt, equal, findLineFeed, LF } from "../bytes";
import { holdsNoValue } from "../tokenizer/lines";
import { forgetRepairs, repairCount, repairsOfKind } from "../tokenizer/repairs";
import { tapeEnd, tokenize, valueFlags } from "../tokenizer/tokenizer";
import { locateInAccessLine } from "./access";
import { skipped, skipQuietLines } from "./access-skip";
import { plainTapeEnd, readQuotedValue } from "./access-value";
import { addHints, mayAdopt } from "./adoption";
import { useRequestBase, useUserBase } from "./base";
import { countLinks } from "./counts";
import { locateInJsonLine } from "./json";
import { lineEnd, SKIP, setLineEnd, setTaped, taped, urlLength, valuesEnd } from "./located";
import { register, setRegister } from "./registers";
import { writeRows } from "./rows";
import { readSpecialNames } from "./special-names";
import { isPlainUtf8 } from "./text";

export { clearCounts } from "./counts";
export { forgetKeys, teach } from "./json-keys";

/** Writes or counts the tape's links, from values of `size` bytes. Returns false, having changed nothing, if they are for the host. */
function serveTape(end: usize, values: usize, size: usize, record: u64): bool {
  const links = register(MODE) === WRITE_ROWS ? writeRows(end, record, size) : countLinks(end, size);
  if (links < 0) return false;
  setRegister(VALUE_COUNT, register(VALUE_COUNT) + values);
  setRegister(LINK_COUNT, register(LINK_COUNT) + links);
  return true;
}

function countFaults(): void {
  for (let kind = 0; kind < REPAIR_KINDS; kind++) {
    setRegister(FAULT_COUNTS + kind, register(FAULT_COUNTS + kind) + repairsOfKind(kind));
  }
}

/**
 * Serves the values from `start` on, up to the one that reaches `end`.
 * Returns the last value's line feed, or 0 if they are for the host.
 */
function serve(start: usize, end: usize, record: u64): usize {
  let at = start;
  let tape = <usize>TAPE;
  let values = 0;
  let hasSpecialNames = false;
  if (repairCount !== 0) forgetRepairs();
  do {
    let stop = tokenize(at, 0, tape);
    if (repairCount !== 0 && !register(MAY_MEND)) stop = 0;
    if (stop === 0) setRegister(WANTS_TAPE, <usize>mayAdopt(start, end));
    if (stop === 0 || tapeEnd === tape || valueFlags & UNUSUAL) return 0;
    if (valueFlags & NON_ASCII && !isPlainUtf8(at, stop)) return 0;
    hasSpecialNames = hasSpecialNames || (valueFlags & SPECIAL_NAMES) !== 0;
    at = stop + (byteAt(stop) === LF ? 1 : 2);
    tape = tapeEnd;
    values++;
  } while (at < end);
  if (hasSpecialNames && !readSpecialNames(tape)) return 0;
  if (!serveTape(tape, values, at - start, record)) return 0;
  if (repairCount !== 0) countFaults();
  return at - 1;
}

/** Serves the span that was just handed over, from the host's tape of it. Returns false if it is for the host still. */
export function adopt(words: usize, record: f64): bool {
  const start = register(SPAN_START);
  const end = <usize>TAPE + words * 4;
  return addHints(end, start) && readSpecialNames(end) && serveTape(end, 1, register(SPAN_END) - start, <u64>record);
}

function readBareLine(start: usize, record: u64): i32 {
  const hasValue = !holdsNoValue(start);
  const end = hasValue && register(MODE) >= <usize>WRITE_ROWS ? serve(start, start, record) : 0;
  setLineEnd(end === 0 ? findLineFeed(start) : end);
  return hasValue && end === 0 ? HOST_LINE : SKIP;
}

/** Serves the field that a locator found. Returns false if it is for the host, which then finds it at VALUES. */
function serveLocated(record: u64): bool {
  const mayServe = register(MODE) >= <usize>WRITE_ROWS && useRequestBase(urlLength);
  if (taped === 0) return mayServe && serve(VALUES, valuesEnd, record) !== 0;
  if (mayServe && serveTape(plainTapeEnd, 1, lineEnd - taped, record)) return true;
  readQuotedValue(taped);
  return false;
}

/**
 * Reads the window's lines from AT to END, where the host has put a line feed, and returns why it
 * stopped. `linesBefore` counts the file's lines before the window.
 */
export function run(linesBefore: f64): i32 {
  const format = register(FORMAT);
  const end = register(END);
  const first = <u64>linesBefore + 1;
  let at = register(AT);
  let lines = register(LINES);
  let verdict = SKIP;
  useUserBase();
  setRegister(WANTS_TAPE, 0);
  while (verdict === SKIP) {
    if (at >= end || register(OUTPUT_LENGTH) > <usize>OUTPUT_MARK) {
      verdict = at >= end ? DONE : OUTPUT_FULL;
      break;
    }
    if (format === ACCESS_LOG) {
      at = skipQuietLines(at, end);
      lines += skipped;
      if (at >= end) continue;
    }
    if (format === BARE_LINES) {
      verdict = readBareLine(at, first + lines);
    } else {
      setTaped(0);
      verdict = format === ACCESS_LOG ? locateInAccessLine(at) : locateInJsonLine(at);
      if (verdict === UNKNOWN_KEY) break;
      if (verdict === HOST_VALUES && serveLocated(first + lines)) verdict = SKIP;
    }
    if (verdict !== SKIP) {
      setRegister(SPAN_START, verdict === HOST_LINE ? at : VALUES);
      setRegister(SPAN_END, verdict === HOST_LINE ? lineEnd : valuesEnd - 1);
      setRegister(URL_LENGTH, urlLength);
    }
    at = lineEnd + 1;
    lines++;
  }
  setRegister(AT, at);
  setRegister(LINES, lines);
  return verdict;
}

export function countLineFeeds(at: usize, end: usize): i32 {
  let count = 0;
  for (; at + 16 <= end; at += 16) count += popcnt(i8x16.bitmask(equal(v128.load(at), LF)));
  for (; at < end; at++) count += <i32>(byteAt(at) === LF);
  return count;
}
