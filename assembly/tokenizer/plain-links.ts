// Most links are `<target>; rel="name"` and no more. This fast path takes a run of them and scans across
// line ends: a branch on each one would be mispredicted.

import {
  HAS_REL,
  LINE_END,
  LINE_INDEX,
  LINE_SIZE,
  LINE_START,
  LINE_WORDS,
  LINK_WORDS,
  PARAM_COUNT,
  REL_END,
  REL_START,
  RESOLVED,
  TARGET_END,
  TARGET_START,
  VERBATIM,
  WINDOW,
} from "../../src/engine/tape";
import { byteAt, isHttp, LESS, QUOTE } from "../bytes";
import { commonRelFlags } from "./common-rels";
import { findTargetStop, nearStop } from "./stops";
import { countLowercase, QUOTED_REL } from "./tokenizer";

/** `", <`, and `"` with a line feed. */
const NEXT_LINK: u32 = 0x3c202c22;
const NEXT_LINE: u32 = 0x0a22;

/** Where the run stopped: the next link, and the place of its entry. */
export let restAt: usize = 0;
export let restTape: usize = 0;

/** Writes the entry of a link without parameters, whose target has no stop. Returns its end. */
export function putPlainLink(
  tape: usize,
  origin: usize,
  target: usize,
  close: usize,
  rel: usize,
  relEnd: usize,
): usize {
  store<u32>(tape, HAS_REL | VERBATIM | (<i32>isHttp(target) * RESOLVED) | commonRelFlags(rel, relEnd));
  store<u32>(tape, target - origin, TARGET_START * 4);
  store<u32>(tape, close - origin, TARGET_END * 4);
  store<u32>(tape, rel - origin, REL_START * 4);
  store<u32>(tape, relEnd - origin, REL_END * 4);
  store<u32>(tape, 0, PARAM_COUNT * 4);
  return tape + LINK_WORDS * 4;
}

/**
 * Reads from the start of the line whose entry is at `line`, and holds its index and its start.
 * Returns the entry of the first line that it did not finish, which then holds the same.
 */
export function takePlainLinks(line: usize, end: usize, limit: usize): usize {
  let index = load<u32>(line, LINE_INDEX * 4);
  let origin = <usize>WINDOW + load<u32>(line, LINE_START * 4);
  let at = origin;
  // The search for a target's end starts at its first or second byte, so as not to wait for the test of which.
  let from = at + 1;
  let tape = line + LINE_WORDS * 4;
  while (at < end) {
    // Separate tests, because `||` would cost a register.
    if (tape > limit) break;
    if (byteAt(at) !== LESS) break;
    if (nearStop(at + 1) < from) break;
    const close = findTargetStop(from, QUOTE + 1);
    if (load<u64>(close) !== QUOTED_REL) break;
    const relEnd = nearStop(close + 8);
    if (relEnd === close + 8) break;
    if (relEnd !== close + 8 + countLowercase(close + 8)) break;
    const next = load<u32>(relEnd);
    const isLast = <usize>((next & 0xffff) === NEXT_LINE);
    if ((isLast | <usize>(next === NEXT_LINK)) === 0) break;

    tape = putPlainLink(tape, origin, at + 1, close, close + 8, relEnd);
    // The line's entry is written as if each link were its last.
    store<u32>(line, 0);
    store<u32>(line, index, LINE_INDEX * 4);
    store<u32>(line, origin - WINDOW, LINE_START * 4);
    store<u32>(line, relEnd + 1 - WINDOW, LINE_END * 4);
    store<u32>(line, ((tape - line) >> 2) - LINE_WORDS, LINE_SIZE * 4);
    at = relEnd + 3 - isLast;
    from = relEnd + 4;
    line = select<usize>(tape, line, isLast);
    origin = select<usize>(at, origin, isLast);
    tape += isLast * LINE_WORDS * 4;
    index += <u32>isLast;
  }
  store<u32>(line, index, LINE_INDEX * 4);
  store<u32>(line, origin - WINDOW, LINE_START * 4);
  restAt = at;
  restTape = tape;
  return line;
}
