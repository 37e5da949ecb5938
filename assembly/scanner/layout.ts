// Runs the layouts that the host has compiled from earlier lines, or from the user's log format.
// It bets that a line has the layout of the one before. A line that fits none goes to the host.

import { LINK_SLOT, NO_SLOT } from "../../src/ingest/record/slot-numbers";
import {
  FOR_SIGNED,
  FOR_UNSIGNED,
  HAS_PLUS_SIGNS,
  LAST_STEP,
  LAYOUT_COUNT,
  LAYOUT_SIZE,
  LAYOUTS,
  NOT_EMPTY,
  STEP_ALLOWED,
  STEP_ASKED,
  STEP_BACK,
  STEP_FLAGS,
  STEP_HEADER,
  STEP_LENGTH,
  STEP_LITERAL,
  STEP_RANK,
  STEP_SIZE,
  STEP_SLOT,
  STEP_TRAITS,
  TRIMS_DASH,
  TRIMS_PORT,
} from "../../src/ingest/scanner/memory";
import { byteAt, DASH, endsLine, LF, QUESTION, splat } from "../bytes";
import { readLinkField } from "./link-field";
import { register } from "./registers";
import { findSign, setLineEnd } from "./signs";
import { clearSlots, offer, offerHeader } from "./slots";
import { traitsOf } from "./traits";
import { copyPlusCell } from "./unescaped-fields";

/** For each high half of an ASCII byte, its bit in a step's table. */
const HIGH_BITS = memory.data<u8>([1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0], 16);
/** The layout that last fitted a line without a sign, and one with. */
const LAST_FITTED = memory.data(8, 4);

/** The first byte that the table does not allow. None allows a line feed. */
function findRunEnd(at: usize, allowed: v128, highBits: v128, low: v128): usize {
  while (true) {
    const block = v128.load(at);
    const bits = v128.and(
      i8x16.swizzle(allowed, v128.and(block, low)),
      i8x16.swizzle(highBits, v128.and(i16x8.shr_u(block, 4), low)),
    );
    const mask = i8x16.bitmask(i8x16.eq(bits, i8x16.splat(0)));
    if (mask !== 0) return at + ctz(mask);
    at += 16;
  }
}

/** ":80" in the last three bytes of a word, and ":443" */
const PORT_80: u32 = 0x30383a;
const PORT_443: u32 = 0x3334343a;

function trimmedEnd(start: usize, end: usize, flags: i32): usize {
  if (flags & TRIMS_DASH) return end - <usize>(end > start && byteAt(end - 1) === DASH && byteAt(end) !== QUESTION);
  if (!(flags & TRIMS_PORT) || end - start < 4) return end;
  return load<u32>(end - 4) === PORT_443 ? end - 4 : load<u32>(end - 4) >> 8 === PORT_80 ? end - 3 : end;
}

/** `sign` is the line's first, or 0. It must lie in the Link field, and no other may follow that. */
function runLayout(step: usize, at: usize, sign: usize): bool {
  const highBits = v128.load(HIGH_BITS);
  const low = splat(15);
  clearSlots();
  for (; ; step += STEP_SIZE) {
    const slot = <i32>load<u8>(step, STEP_SLOT);
    const flags = <i32>load<u8>(step, STEP_FLAGS);
    const length = <i32>load<u8>(step, STEP_LENGTH);
    let end: usize = 0;
    if (slot === LINK_SLOT && sign !== 0) {
      const delimiter = length === 0 ? LF : byteAt(step + STEP_LITERAL);
      if (sign >= at) end = flags & HAS_PLUS_SIGNS ? copyPlusCell(at, delimiter) : readLinkField(at, delimiter);
      if (sign >= end || (byteAt(end + 1) !== LF && byteAt(findSign(end)) !== LF)) return false;
    } else {
      end = findRunEnd(at, v128.load(step, STEP_ALLOWED), highBits, low) - load<u8>(step, STEP_BACK);
      if (end < at + <usize>((flags & NOT_EMPTY) !== 0)) return false;
      const asked = <u32>load<u16>(step, STEP_ASKED);
      if (asked !== 0 && traitsOf(at, end, asked) !== <u32>load<u16>(step, STEP_TRAITS)) return false;
      if (slot !== NO_SLOT)
        offer(
          slot,
          load<u8>(step, STEP_RANK),
          at,
          flags & (TRIMS_DASH | TRIMS_PORT) ? trimmedEnd(at, end, flags) : end,
        );
      const header = <i32>load<u8>(step, STEP_HEADER);
      if (header !== 0) offerHeader(header, at, trimmedEnd(at, end, flags));
    }
    if (i8x16.bitmask(i8x16.ne(v128.load(end), v128.load(step, STEP_LITERAL))) & ((1 << length) - 1)) return false;
    at = end + length;
    if (flags & LAST_STEP) break;
  }
  setLineEnd(byteAt(at) === LF ? at : at + 1);
  return endsLine(at);
}

/** Fills the slots from a text line, and tells if a layout fitted it. */
export function readTextLine(start: usize, sign: usize): bool {
  const count = <u32>register(LAYOUT_COUNT);
  const last = LAST_FITTED + (sign === 0 ? 0 : 4);
  let place = load<u32>(last);
  for (let tries: u32 = 0; tries < count; tries++) {
    if (place >= count) place = 0;
    const layout = <usize>LAYOUTS + place * LAYOUT_SIZE;
    if (load<u8>(layout, STEP_FLAGS) & (sign === 0 ? FOR_UNSIGNED : FOR_SIGNED) && runLayout(layout, start, sign)) {
      store<u32>(last, place);
      return true;
    }
    place++;
  }
  return false;
}
