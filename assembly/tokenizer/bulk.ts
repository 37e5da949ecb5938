// The module behind `parseLines` and `scan`: from lines in the window to the tape.

import {
  IRREGULAR,
  LINE_END,
  LINE_INDEX,
  LINE_SIZE,
  LINE_START,
  LINE_WORDS,
  TAPE,
  WINDOW,
} from "../../src/engine/tape";
import { byteAt, findLineFeed, LF } from "../bytes";
import { holdsNoValue } from "./lines";
import { restAt, restTape, takePlainLinks } from "./plain-links";
import { forgetRepairs, REPAIRS, repairCount } from "./repairs";
import { INDEXES, indexStops } from "./stops";
import { TAPE_LIMIT, tapeEnd, tokenize, valueFlags } from "./tokenizer";

/** Stopping here leaves any ordinary line room, so few are irregular only for where they fall. */
const HALF: usize = (<usize>TAPE + TAPE_LIMIT) / 2;

/**
 * Tokenizes the window's first `length` bytes, one value on each line, until they end or the
 * tape is full. Returns the tape's words. A value's offsets count from the start of its line.
 * After those words stand the index and the start of the first line that was not read, as in a line's entry.
 * A module built with REPAIRS makes them only if `mayRepair`, and puts their count in place of that entry's flags.
 */
export function tokenizeLines(length: i32, mayRepair: bool): i32 {
  const end = <usize>(WINDOW + length);
  store<u8>(end, LF);
  if (INDEXES) indexStops(end);
  let at = <usize>WINDOW;
  let tape = <usize>TAPE;
  let repaired = 0;
  for (let index = 0; ; index++) {
    store<u32>(tape, index, LINE_INDEX * 4);
    store<u32>(tape, at - WINDOW, LINE_START * 4);
    if (INDEXES) {
      tape = takePlainLinks(tape, end, HALF);
      index = load<i32>(tape, LINE_INDEX * 4);
      at = <usize>WINDOW + load<u32>(tape, LINE_START * 4);
    }
    if (at >= end || tape >= HALF) break;
    if (holdsNoValue(at)) {
      at = findLineFeed(at) + 1;
      continue;
    }
    const entries = tape + LINE_WORDS * 4;
    let stop = tokenize(INDEXES ? restAt : at, at, INDEXES ? restTape : entries);
    if (REPAIRS && repairCount !== 0) {
      if (stop !== 0 && mayRepair && valueFlags === 0) repaired += repairCount;
      else stop = 0;
      forgetRepairs();
    }
    const lineEnd = stop && byteAt(stop) === LF ? stop : findLineFeed(at);
    const next = stop ? tapeEnd : entries;
    store<u32>(tape, stop ? valueFlags : IRREGULAR);
    store<u32>(tape, lineEnd - WINDOW, LINE_END * 4);
    store<u32>(tape, (next - entries) >> 2, LINE_SIZE * 4);
    tape = next;
    at = lineEnd + 1;
  }
  if (REPAIRS) store<u32>(tape, repaired);
  return <i32>(tape - TAPE) >> 2;
}
