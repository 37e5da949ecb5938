// Writes rows from the tape by the host's template, byte for byte as src/ingest/output/rows.ts does.

import {
  PARAM_COUNT,
  REL_END,
  REL_START,
  RESOLVED,
  TAPE,
  TARGET_END,
  TARGET_START,
  VERBATIM,
} from "../../src/engine/tape";
import {
  CELL_KIND,
  CELL_WORDS,
  CONDITION_COUNT,
  CSV_STYLE,
  DEFAULT_ROWS,
  DEFAULT_STYLE,
  JSON_STYLE,
  NO_CELL,
  OUTPUT,
  OUTPUT_LENGTH,
  OUTPUT_SIZE,
  RESPONSE_CONDITIONS,
  ROW_STYLE,
  SIZED_STYLE,
  TEMPLATES,
  TEXT_LENGTH,
  TEXT_SIZE,
  TEXT_START,
} from "../../src/ingest/scanner/memory";
import { byteAt, QUOTE } from "../bytes";
import { baseLength } from "./base";
import { closeText, finishCell, MAX_COPIED, openText, putAnchor, putCell, putParams, putRel, putTarget } from "./cells";
import { FAILS, PASSES, testLink, UNKNOWN } from "./conditions";
import { putNumber } from "./digits";
import { ANCHORED, nextLink, relationEnd, word } from "./entries";
import { addToRegister, register, setRegister } from "./registers";
import { hostEnd, hostStart, urlLength } from "./response";
import { copy } from "./text";

/** `{}` */
const EMPTY_OBJECT: u16 = 0x7d7b;
const SIZE_LENGTH: usize = 5;
const CELL_SIZE: usize = CELL_WORDS * 4;

/** The cell after the template that `putRow` last filled in, where the next template starts. */
export let nextTemplate: usize = 0;

/** The most that one cell and its fixed text can take, for values of `size` bytes. */
export function largestCell(size: usize): usize {
  // In CSV `;a` becomes `""a"":true,`, and nothing grows more.
  return size * 6 + baseLength + urlLength + hostEnd - hostStart + MAX_COPIED * 2 + TEXT_SIZE + 64;
}

function putFixedText(out: usize, cell: usize): usize {
  return copy(out, word(cell, TEXT_START), word(cell, TEXT_LENGTH));
}

/** Puts a cell's size before its text, as src/ingest/output/sized-cells.ts has it. */
function putSize(start: usize, end: usize): void {
  // Behind a cell without text lies its closing quote, or else `null`.
  const size = end === start && byteAt(end) !== QUOTE ? 0 : <u32>(end - start + 1);
  store<u32>(
    start - SIZE_LENGTH,
    (size & 0x7f) | ((size << 1) & 0x7f00) | ((size << 2) & 0x7f0000) | ((size >> 21) << 24),
  );
  // The output is too small for a fifth digit.
  store<u8>(start - 1, 0);
}

/** Fills in the template at `cell`. Returns the row's end, or 0 if it is for the host or a cell would start past `limit`. */
export function putRow(
  out: usize,
  limit: usize,
  cell: usize,
  record: u64,
  link: usize,
  rel: usize,
  relEnd: usize,
): usize {
  const style = <i32>register(ROW_STYLE);
  const isJson = style === JSON_STYLE;
  for (; out !== 0 && out <= limit; cell += CELL_SIZE) {
    let start = putFixedText(out, cell);
    if (<i32>word(cell, CELL_KIND) === NO_CELL) {
      nextTemplate = cell + CELL_SIZE;
      return start;
    }
    if (style === SIZED_STYLE) start += SIZE_LENGTH;
    out = putCell(start, cell, record, link, rel, relEnd, isJson);
    if (isJson || out === 0) continue;
    if (style === SIZED_STYLE) putSize(start, out);
    else out = finishCell(start, out, style === CSV_STYLE);
  }
  return 0;
}

/** The text before the relation type in one of the record's rows, which all its links without an anchor share. */
let head: usize = 0;
let headLength: usize = 0;

function putHead(start: usize, cells: usize, record: u64, link: usize): usize {
  const isAnchored = (word(link, 0) & ANCHORED) !== 0;
  if (headLength !== 0 && !isAnchored) return copy(start, head, headLength);
  let out = putFixedText(putNumber(putFixedText(start, cells), record), cells + CELL_SIZE);
  out = closeText(out, putAnchor(openText(out, true), link, true, true), true);
  if (out === 0) return 0;
  out = putFixedText(out, cells + 2 * CELL_SIZE);
  head = start;
  headLength = isAnchored ? 0 : out - start;
  return out;
}

/** `putRow` for the default fields in JSON, without choosing cell by cell. */
function putDefaultRow(out: usize, cells: usize, record: u64, link: usize, rel: usize, relEnd: usize): usize {
  addToRegister(DEFAULT_ROWS, 1);
  out = putHead(out, cells, record, link);
  if (out === 0) return 0;
  out = putFixedText(putRel(out, link, rel, relEnd), cells + 3 * CELL_SIZE);
  const flags = word(link, 0);
  const target = word(link, TARGET_START);
  const isAsWritten = flags & VERBATIM && (flags & RESOLVED || baseLength === 0);
  out = isAsWritten ? copy(out, target, word(link, TARGET_END) - target) : putTarget(out, link, true, true);
  if (out === 0) return 0;
  out = putFixedText(out, cells + 4 * CELL_SIZE);
  store<u16>(out, EMPTY_OBJECT);
  out = word(link, PARAM_COUNT) === 0 ? out + 2 : putParams(out, link);
  return out === 0 ? 0 : putFixedText(out, cells + 5 * CELL_SIZE);
}

/** Where a row may start at the latest. The default row has the base twice. */
function rowLimit(size: usize): usize {
  return <usize>(OUTPUT + OUTPUT_SIZE) - min<usize>(largestCell(size) + baseLength, OUTPUT_SIZE + 1);
}

/**
 * Appends the rows of one record, whose values take `size` bytes, and returns their number.
 * Returns -1, having appended nothing, if one of them is for the host.
 */
export function writeLinks(tapeEnd: usize, record: u64, size: usize): i32 {
  const limit = rowLimit(size);
  const cells = register(TEMPLATES);
  const conditions = register(CONDITION_COUNT);
  const isDefault = <i32>register(ROW_STYLE) === DEFAULT_STYLE;
  let out = <usize>OUTPUT + register(OUTPUT_LENGTH);
  let rows = 0;
  headLength = 0;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    let rel = word(link, REL_START);
    do {
      const relEnd = relationEnd(link, rel);
      const result =
        rel === relEnd ? FAILS : conditions === 0 ? PASSES : testLink(0, conditions, link, rel, relEnd, true);
      if (result !== FAILS) {
        if (result === UNKNOWN || out > limit) return -1;
        out = isDefault
          ? putDefaultRow(out, cells, record, link, rel, relEnd)
          : putRow(out, limit, cells, record, link, rel, relEnd);
        if (out === 0) return -1;
        rows++;
      }
      rel = relEnd + 1;
    } while (rel < word(link, REL_END));
  }
  setRegister(OUTPUT_LENGTH, out - OUTPUT);
  return rows;
}

/** Appends the response's row if none of its links passes. Returns whether the filters chose the response, or -1. */
export function writeMissing(tapeEnd: usize, record: u64, size: usize): i32 {
  const chosen = testLink(0, register(RESPONSE_CONDITIONS), 0, 0, 0, true);
  if (chosen !== PASSES) return chosen;
  let hasLink = false;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    for (let rel = word(link, REL_START); rel < word(link, REL_END); rel = relationEnd(link, rel) + 1) {
      const relEnd = relationEnd(link, rel);
      const result =
        rel === relEnd
          ? FAILS
          : testLink(register(RESPONSE_CONDITIONS), register(CONDITION_COUNT), link, rel, relEnd, false);
      if (result === UNKNOWN) return UNKNOWN;
      if (result === PASSES) hasLink = true;
    }
  }
  if (hasLink) return 1;
  const out = putRow(<usize>OUTPUT + register(OUTPUT_LENGTH), rowLimit(size), register(TEMPLATES), record, 0, 0, 0);
  if (out === 0) return -1;
  setRegister(OUTPUT_LENGTH, out - OUTPUT);
  return 1;
}
