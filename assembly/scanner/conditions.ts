// Holds a link to the user's conditions, as src/ingest/conditions.ts does. The host tests each text, once.

import { NAME_END, REL_END, REL_START, TAPE } from "../../src/engine/tape";
import { FIRST_CONDITION_BIT } from "../../src/ingest/filter-bits";
import {
  ASK_CONDITION,
  CELL_KIND,
  CELL_WORDS,
  CELLS,
  CONDITION_COUNT,
  DROPPED_BY,
  HREF_CELL,
  MET_BY,
  NEGATED,
  PARAM_CELL,
  PARAM_LENGTH,
  PARAM_START,
  PASSES_IF_ABSENT,
  TARGET_CELL,
  TESTED,
  TEXT_START,
} from "../../src/ingest/scanner/memory";
import { byteAt, STAR } from "../bytes";
import { answer } from "./answers";
import { ABSENT, putText, putValue } from "./cells";
import {
  ANCHORED,
  hasLikeNames,
  LINK_SIZE,
  nameLength,
  nameStartsWith,
  nextLink,
  PARAM_SIZE,
  relationEnd,
  word,
} from "./entries";
import { register, setBit } from "./registers";

export const FAILS = 0;
export const PASSES = 1;
/** Only the host can tell. */
export const UNKNOWN = -1;
const NO_VALUE = 2;

/** Tests the text that was written at TESTED. */
function test(index: usize, end: usize): i32 {
  return end === 0 ? UNKNOWN : end === ABSENT ? NO_VALUE : <i32>answer(ASK_CONDITION + <u32>index, TESTED, end);
}

/** The parameter counts with a star too. */
function testParams(index: usize, cell: usize, link: usize): i32 {
  const length = word(cell, PARAM_LENGTH);
  let result = NO_VALUE;
  for (
    let param = link + LINK_SIZE;
    param < nextLink(link) && result !== PASSES && result !== UNKNOWN;
    param += PARAM_SIZE
  ) {
    const isNamed =
      nameLength(param) === length || (nameLength(param) === length + 1 && byteAt(word(param, NAME_END) - 1) === STAR);
    if (!isNamed || word(param, 0) & ANCHORED || !nameStartsWith(param, word(cell, PARAM_START), length)) continue;
    // Some repeats do not count.
    result =
      result !== NO_VALUE && hasLikeNames(link + LINK_SIZE, nextLink(link))
        ? UNKNOWN
        : test(index, putValue(TESTED, param, false));
  }
  return result;
}

/** Tests the conditions from `first` up to `last`. If one fails and `drops` is set, its bit says so. */
export function testLink(first: usize, last: usize, link: usize, rel: usize, relEnd: usize, drops: bool): i32 {
  for (let index = first; index < last; index++) {
    const cell = <usize>CELLS + index * CELL_WORDS * 4;
    const kind = <i32>word(cell, CELL_KIND);
    let result =
      kind === PARAM_CELL
        ? testParams(index, cell, link)
        : test(index, putText(TESTED, kind, link, rel, relEnd, false));
    if (kind === HREF_CELL && result === FAILS)
      result = test(index, putText(TESTED, TARGET_CELL, link, rel, relEnd, false));
    if (result === UNKNOWN) return UNKNOWN;
    if (kind === PARAM_CELL && result !== NO_VALUE) setBit(MET_BY, FIRST_CONDITION_BIT + <i32>index);
    const flags = word(cell, TEXT_START);
    if (result === NO_VALUE ? (flags & PASSES_IF_ABSENT) !== 0 : (result === PASSES) !== ((flags & NEGATED) !== 0))
      continue;
    if (drops) setBit(DROPPED_BY, FIRST_CONDITION_BIT + <i32>index);
    return FAILS;
  }
  return PASSES;
}

/** How many of the tape's links pass, or UNKNOWN. Without conditions the record counts as one. */
export function countPassing(tapeEnd: usize): i32 {
  const conditions = register(CONDITION_COUNT);
  if (conditions === 0) return 1;
  let count = 0;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    for (let rel = word(link, REL_START); rel < word(link, REL_END); rel = relationEnd(link, rel) + 1) {
      const relEnd = relationEnd(link, rel);
      const result = rel === relEnd ? FAILS : testLink(0, conditions, link, rel, relEnd, true);
      if (result === UNKNOWN) return UNKNOWN;
      count += <i32>(result === PASSES);
    }
  }
  return count;
}
