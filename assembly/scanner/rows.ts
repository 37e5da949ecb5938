// Writes rows from the tape by the host's template, byte for byte as src/bulk/rows.ts does.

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
  ANCHOR_CELL,
  CONTEXT_CELL,
  CSV_STYLE,
  HREF_CELL,
  JSON_STYLE,
  NO_CELL,
  OUTPUT,
  OUTPUT_LENGTH,
  OUTPUT_SIZE,
  RECORD_CELL,
  REL_CELL,
  ROW_STEPS,
  ROW_STYLE,
  STEP_CELL,
  STEP_LENGTH,
  STEP_START,
  STEP_WORDS,
  TARGET_CELL,
  TEXT_SIZE,
  USUAL_STYLE,
} from "../../src/ingest/scanner/memory";
import { baseLength } from "./base";
import { finishCell, isAnonymous, putAnchor, putNull, putParams, putRel, putTarget } from "./cells";
import { putNumber } from "./digits";
import { ANCHORED, isWanted, nextLink, relationEnd, word } from "./entries";
import { register, setRegister } from "./registers";
import { copy } from "./text";

/** `{}` */
const EMPTY_OBJECT: u16 = 0x7d7b;

function putText(out: usize, index: i32): usize {
  const step = <usize>(ROW_STEPS + index * STEP_WORDS * 4);
  return copy(out, word(step, STEP_START), word(step, STEP_LENGTH));
}

/** The text before the relation type in one of the record's rows, which all its links without an anchor share. */
let head: usize = 0;
let headLength: usize = 0;

function putHead(start: usize, record: u64, link: usize): usize {
  const isAnchored = (word(link, 0) & ANCHORED) !== 0;
  if (headLength !== 0 && !isAnchored) return copy(start, head, headLength);
  let out = putText(putNumber(putText(start, 0), record), 1);
  out = isAnonymous(link) ? putNull(out) : putAnchor(out, link, true, true);
  if (out === 0) return 0;
  out = putText(out, 2);
  head = start;
  headLength = isAnchored ? 0 : out - start;
  return out;
}

/** `putRow` for the default fields in JSON, without choosing cell by cell. */
function putUsualRow(out: usize, record: u64, link: usize, rel: usize, relEnd: usize): usize {
  out = putHead(out, record, link);
  if (out === 0) return 0;
  out = putText(putRel(out, link, rel, relEnd), 3);
  const flags = word(link, 0);
  const target = word(link, TARGET_START);
  const isAsWritten = flags & VERBATIM && (flags & RESOLVED || baseLength === 0);
  out = isAsWritten ? copy(out, target, word(link, TARGET_END) - target) : putTarget(out, link, true, true);
  if (out === 0) return 0;
  out = putText(out, 4);
  store<u16>(out, EMPTY_OBJECT);
  out = word(link, PARAM_COUNT) === 0 ? out + 2 : putParams(out, link);
  return out === 0 ? 0 : putText(out, 5);
}

/** Returns the row's end, or 0 if it is for the host. */
function putRow(out: usize, record: u64, link: usize, rel: usize, relEnd: usize): usize {
  const style = <i32>register(ROW_STYLE);
  const isJson = style === JSON_STYLE;
  for (let step = <usize>ROW_STEPS; out !== 0; step += STEP_WORDS * 4) {
    const start = copy(out, word(step, STEP_START), word(step, STEP_LENGTH));
    const cell = <i32>word(step, STEP_CELL);
    if (cell === NO_CELL) return start;
    if (cell === RECORD_CELL) out = putNumber(start, record);
    else if (cell === REL_CELL) out = putRel(start, link, rel, relEnd);
    else if (cell === HREF_CELL || cell === TARGET_CELL) out = putTarget(start, link, cell === HREF_CELL, isJson);
    else if (cell === CONTEXT_CELL || cell === ANCHOR_CELL) out = putAnchor(start, link, cell === CONTEXT_CELL, isJson);
    else out = putParams(start, link);
    if (!isJson && out !== 0) out = finishCell(start, out, style === CSV_STYLE);
  }
  return 0;
}

/**
 * Appends the rows of one record, whose values take `size` bytes, and returns their number.
 * Returns -1, having appended nothing, if one of them is for the host.
 */
export function writeRows(tapeEnd: usize, record: u64, size: usize): i32 {
  // In CSV `;a` becomes `""a"":true,`, and nothing grows more. A row also holds its template, and the base twice.
  const largestRow = size * 6 + (baseLength + TEXT_SIZE) * 2;
  let out = <usize>OUTPUT + register(OUTPUT_LENGTH);
  let rows = 0;
  headLength = 0;
  const isUsual = <i32>register(ROW_STYLE) === USUAL_STYLE;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    let rel = word(link, REL_START);
    do {
      const relEnd = relationEnd(link, rel);
      if (isWanted(rel, relEnd)) {
        if (out + largestRow > <usize>(OUTPUT + OUTPUT_SIZE)) return -1;
        out = isUsual ? putUsualRow(out, record, link, rel, relEnd) : putRow(out, record, link, rel, relEnd);
        if (out === 0) return -1;
        rows++;
      }
      rel = relEnd + 1;
    } while (rel < word(link, REL_END));
  }
  setRegister(OUTPUT_LENGTH, out - OUTPUT);
  return rows;
}
