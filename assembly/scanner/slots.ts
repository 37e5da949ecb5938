// What a line tells of its response: the best span so far for each slot, and the Link field's values.

import { SLOTS, STATUS_SLOT, TIME_SLOT } from "../../src/ingest/record/slot-numbers";
import { FILLED_HEADERS, HEADER_SPANS, VALUES } from "../../src/ingest/scanner/memory";
import { byteAt, DASH, LF } from "../bytes";
import { register, setBit, setRegister } from "./registers";
import { isCode } from "./traits";

/** "(null)" */
const NULL_TEXT: u64 = 0x296c6c756e28;
/** The shortest Unix time. */
const MIN_TIME_LENGTH: usize = 9;

const RANKS = memory.data(16, 16);
const SPANS = memory.data(SLOTS * 8, 8);

/** The values, each with a line feed after it. There are none if the two are equal. */
export let valuesStart: usize = 0;
export let valuesEnd: usize = 0;
/** Where the field starts if it is on the tape already, and not yet among the values. Else 0. */
export let tapedField: usize = 0;

export function clearSlots(): void {
  v128.store(RANKS, i8x16.splat(0));
  setRegister(FILLED_HEADERS, 0);
  setValues(0, 0);
}

export function isFilled(slot: i32): bool {
  return load<u8>(RANKS + slot) !== 0;
}

export function slotRank(slot: i32): i32 {
  return <i32>load<u8>(RANKS + slot);
}

export function slotStart(slot: i32): usize {
  return <usize>load<u32>(SPANS + slot * 8);
}

export function slotEnd(slot: i32): usize {
  return <usize>load<u32>(SPANS + slot * 8, 4);
}

export function isBlankText(start: usize, end: usize): bool {
  const length = end - start;
  return (
    length === 0 ||
    (length === 1 && byteAt(start) === DASH) ||
    (length === 6 && load<u64>(start) << 16 === NULL_TEXT << 16)
  );
}

/** Whether the text of another slot fits it is checked when it is used. If not, the line is for the host. */
export function offer(slot: i32, rank: u32, start: usize, end: usize): void {
  if (rank <= <u32>load<u8>(RANKS + slot) || isBlankText(start, end)) return;
  if (
    slot === STATUS_SLOT
      ? !isCode(start, end)
      : slot === TIME_SLOT && end - start < MIN_TIME_LENGTH && byteAt(end) !== 0x20
  )
    return;
  store<u8>(RANKS + slot, rank);
  store<u32>(SPANS + slot * 8, start);
  store<u32>(SPANS + slot * 8, end, 4);
}

export function hasHeader(header: i32): bool {
  return (register(FILLED_HEADERS) & (1 << header)) !== 0;
}

/** Fills an open slot with text that has no escapes. The first text holds. */
export function offerHeader(header: i32, start: usize, end: usize): void {
  if (hasHeader(header) || isBlankText(start, end)) return;
  setBit(FILLED_HEADERS, header);
  store<u32>(HEADER_SPANS + header * 8, start);
  store<u32>(HEADER_SPANS + header * 8, end, 4);
}

export function setValues(start: usize, end: usize): void {
  valuesStart = start;
  valuesEnd = end;
  tapedField = 0;
}

/** Ends the one value that has been copied to VALUES. */
export function endValue(out: usize): void {
  store<u8>(out, LF);
  setValues(VALUES, out + 1);
}

export function setTapedField(start: usize, end: usize): void {
  setValues(start, end);
  tapedField = start;
}
