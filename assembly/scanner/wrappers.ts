// Knows the JSON wrappers that the host has described: envelopes, and records that may have a raw message.

import {
  ENVELOPE_COUNT,
  ENVELOPE_END,
  ENVELOPE_FARTHEST,
  ENVELOPE_NEAREST,
  ENVELOPE_SIZE,
  ENVELOPE_START,
  ENVELOPES,
  MIN_PART_SIZE,
  RAW_SIGN_COUNT,
  RAW_SIGNS,
} from "../../src/ingest/scanner/memory";
import { BACKSLASH, byteAt, UNDERSCORE } from "../bytes";
import { word } from "./entries";
import { register } from "./registers";
import { contains } from "./text";

/** The envelope that a record starts like, or 0. */
export function findEnvelope(start: usize): usize {
  const end = <usize>ENVELOPES + register(ENVELOPE_COUNT) * ENVELOPE_SIZE;
  for (let envelope = <usize>ENVELOPES; envelope < end; envelope += ENVELOPE_SIZE) {
    if (load<u64>(start) === load<u64>(envelope, ENVELOPE_START)) return envelope;
  }
  return 0;
}

/** Whether the `\n` that ends a whole line in this envelope stands at `at`. */
export function endsWholeLine(envelope: usize, at: usize): bool {
  return load<u64>(at) === load<u64>(envelope, ENVELOPE_END) && byteAt(at - 1) !== BACKSLASH;
}

/** Whether a record without a sign is surely no part of a line. */
export function isWholeLine(envelope: usize, start: usize, end: usize): bool {
  if (envelope === 0) return end - start < register(MIN_PART_SIZE);
  const last = end - load<u32>(envelope, ENVELOPE_NEAREST);
  for (let at = max<usize>(start, end - load<u32>(envelope, ENVELOPE_FARTHEST)); at <= last; at++) {
    if (endsWholeLine(envelope, at)) return true;
  }
  return false;
}

/** Whether the record may have a message that is written as bytes, or left out. */
export function mayHideMessage(start: usize, end: usize): bool {
  if (byteAt(start + 3) - 0x41 > UNDERSCORE - 0x41) return false;
  for (let index = 0; index < <i32>register(RAW_SIGN_COUNT); index++) {
    if (contains(start, end, <u32>word(RAW_SIGNS, index))) return true;
  }
  return false;
}
