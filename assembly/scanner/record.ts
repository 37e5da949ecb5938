// Does the host's task on one record: filters it, tokenizes its values, and writes or counts its links.

import { NON_ASCII, REPAIR_KINDS, SPECIAL_NAMES, TAPE, UNUSUAL } from "../../src/engine/tape";
import { SINCE_BIT, UNTIL_BIT } from "../../src/ingest/filter-bits";
import {
  CONDITION_COUNT,
  COUNT_LINKS,
  DROPPED_BY,
  FILTERS_TIME,
  HAND_OVER,
  INTERIM,
  LINK_COUNT,
  MAY_HAVE_FINDING,
  MAY_REPAIR,
  NEEDS_EVERY_RESPONSE,
  NO_DIGEST,
  NO_TASK,
  NUMBERS,
  ODD_CELL,
  ODD_VALUE,
  REASON,
  RECORD,
  RECORD_STATE,
  REPAIR_COUNTS,
  SERVED,
  SERVED_CLEAN,
  SERVED_DROPPED,
  SHOWS_EVERY_RECORD,
  SHOWS_FINDINGS,
  SINCE,
  SPAN_END,
  SPAN_START,
  TASK,
  UNTIL,
  UNTIMED_COUNT,
  VALUE_COUNT,
  WANTS_TAPE,
  WRITE_LINKS,
  WRITE_MISSING,
} from "../../src/ingest/scanner/memory";
import { byteAt, LF, QUOTE } from "../bytes";
import { forgetRepairs, repairCount, repairsOfKind } from "../tokenizer/repairs";
import { tapeEnd, tokenize, valueFlags } from "../tokenizer/tokenizer";
import { areClean } from "./clean-links";
import { countPassing } from "./conditions";
import { countLinks } from "./counts";
import { writeDigest } from "./digests";
import { addHints, fitsHostTape } from "./host-tape";
import { copyLinkField, plainTapeEnd } from "./link-field";
import { addToRegister, because, hasOption, register, setBit, setRegister } from "./registers";
import { status, time } from "./response";
import { writeLinks, writeMissing } from "./rows";
import { setValues, tapedField, valuesEnd, valuesStart } from "./slots";
import { readSpecialNames } from "./special-names";
import { isPlainUtf8 } from "./text";

// What came of a line, beside LINE and RECORD.
/** It holds no record. */
export const NOTHING = -1;
/** Its record has been dealt with. */
export const TAKEN = -2;

const DIGIT_ONE: u32 = 0x31;

/** What came of the last record that was served. With any but TAKEN, the host is to see it. */
let servedState = TAKEN;

/** Does the task on the tape's links, from values of `size` bytes. Returns false, having changed nothing, if they are for the host. */
function serveLinks(end: usize, values: usize, size: usize, record: u64): bool {
  const task = <i32>register(TASK);
  const links =
    task === WRITE_LINKS
      ? writeLinks(end, record, size)
      : task === WRITE_MISSING
        ? writeMissing(end, record, size)
        : task === COUNT_LINKS
          ? countLinks(end, record, size)
          : countPassing(end);
  if (links < 0) return because(ODD_CELL, 0) !== 0;
  const isKept = links > 0 || register(CONDITION_COUNT) === 0;
  const mayHaveFinding = hasOption(SHOWS_FINDINGS) && isKept && (repairCount !== 0 || !areClean(end, size));
  servedState = mayHaveFinding ? SERVED : TAKEN;
  if (!mayHaveFinding && hasOption(SHOWS_EVERY_RECORD)) {
    const state = isKept ? SERVED_CLEAN : SERVED_DROPPED;
    // The links of a record that is dropped have not been held to lint.
    if (!((isKept || values === 0) && writeDigest(record, state, end, size))) servedState = state;
  }
  addToRegister(VALUE_COUNT, values);
  addToRegister(LINK_COUNT, links);
  return true;
}

function countRepairs(): void {
  for (let kind = 0; kind < REPAIR_KINDS; kind++) addToRegister(REPAIR_COUNTS + kind, repairsOfKind(kind));
}

/**
 * Serves the values from `start` on, up to the one that reaches `end`.
 * Returns the last value's line feed, or 0 if they are for the host.
 */
export function serveValues(start: usize, end: usize, record: u64): usize {
  let at = start;
  let tape = <usize>TAPE;
  let values = 0;
  let hasSpecialNames = false;
  setRegister(REASON, ODD_VALUE);
  if (repairCount !== 0) forgetRepairs();
  do {
    let stop = tokenize(at, 0, tape);
    if (repairCount !== 0 && !hasOption(MAY_REPAIR)) stop = 0;
    if (stop === 0 && !hasOption(SHOWS_FINDINGS) && fitsHostTape(start, end)) setRegister(RECORD_STATE, WANTS_TAPE);
    if (stop === 0 || tapeEnd === tape || valueFlags & UNUSUAL) return 0;
    if (valueFlags & NON_ASCII && !isPlainUtf8(at, stop)) return 0;
    hasSpecialNames = hasSpecialNames || (valueFlags & SPECIAL_NAMES) !== 0;
    at = stop + (byteAt(stop) === LF ? 1 : 2);
    tape = tapeEnd;
    values++;
  } while (at < end);
  if (hasSpecialNames && !readSpecialNames(tape)) return 0;
  setValues(start, at);
  if (!serveLinks(tape, values, at - start, record)) return 0;
  if (repairCount !== 0) countRepairs();
  return at - 1;
}

/** Serves the value that was just handed over, from the host's tape of it. Returns false if it is for the host still. */
export function serveTape(words: usize, record: f64): bool {
  const start = register(SPAN_START);
  const end = <usize>TAPE + words * 4;
  return addHints(end, start) && readSpecialNames(end) && serveLinks(end, 1, register(SPAN_END) - start, <u64>record);
}

/** What comes of a record that has been served. */
export function afterServing(): i32 {
  if (servedState === TAKEN) return TAKEN;
  setRegister(RECORD_STATE, servedState);
  return because(servedState === SERVED ? MAY_HAVE_FINDING : NO_DIGEST, RECORD);
}

function isInTime(): bool {
  if (time < 0) addToRegister(UNTIMED_COUNT, 1);
  else if (<f64>time < load<f64>(NUMBERS + SINCE * 8)) setBit(DROPPED_BY, SINCE_BIT);
  else if (<f64>time >= load<f64>(NUMBERS + UNTIL * 8)) setBit(DROPPED_BY, UNTIL_BIT);
  else return true;
  return false;
}

/** For a record whose values and response are known. If it is for the host, its values are then in one span. */
export function takeRecord(record: u64): i32 {
  let isServed = false;
  if (register(TASK) === HAND_OVER) setRegister(REASON, NO_TASK);
  else if (hasOption(NEEDS_EVERY_RESPONSE) && status !== 0 && byteAt(status) === DIGIT_ONE)
    setRegister(REASON, INTERIM);
  else {
    if (hasOption(FILTERS_TIME) && !isInTime()) return TAKEN;
    if (tapedField !== 0) isServed = serveLinks(plainTapeEnd, 1, valuesEnd - valuesStart, record);
    else
      isServed =
        valuesStart === valuesEnd ? serveLinks(TAPE, 0, 0, record) : serveValues(valuesStart, valuesEnd, record) !== 0;
  }
  const verdict = isServed ? afterServing() : RECORD;
  if (verdict === RECORD && tapedField !== 0) copyLinkField(tapedField, QUOTE);
  return verdict;
}
