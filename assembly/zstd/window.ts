// The output, and the carrying out of sequences in it (section 3.1.1.4).
//
// Blocks follow each other in a ring that is two blocks larger than the frame's window, so no byte is ever moved.
// What comes before the ring's start is the end of its last round, or in the first round the dictionary.

import { MAX_BLOCK, PADDING } from "./memory";
import { BATCH, SEQUENCE_SIZE } from "./sequences";

let windowSize: usize = 0;
let ringStart: usize = 0;
/** The end of what comes before the ring's start. */
let olderEnd: usize = 0;
/** How far a match at the start of the block may reach back. */
let history: usize = 0;
export let blockStart: usize = 0;
export let output: usize = 0;
let nextLiteral: usize = 0;
/** The last three offsets (section 3.1.1.5). */
const RECENT = memory.data(12, 4);

function ringEnd(): usize {
  return ringStart + windowSize + (MAX_BLOCK + PADDING) * 2;
}

/** Returns the memory that the frame needs. */
export function openWindow(size: usize, dictionaryStart: usize, dictionaryEnd: usize): usize {
  windowSize = size;
  olderEnd = dictionaryEnd;
  history = dictionaryEnd - dictionaryStart;
  output = blockStart = ringStart = dictionaryEnd + PADDING;
  return ringEnd();
}

export function useOffsets(address: usize): void {
  memory.copy(RECENT, address, 12);
}

export function startBlock(): void {
  history += output - blockStart;
  if (output + MAX_BLOCK + PADDING > ringEnd()) {
    olderEnd = output;
    output = ringStart;
  }
  if (olderEnd > ringStart) history = windowSize;
  blockStart = output;
}

export function append(from: usize, length: usize): bool {
  if (output + length > blockStart + MAX_BLOCK) return false;
  memory.copy(output, from, length);
  output += length;
  return true;
}

export function fill(byte: u8, length: usize): void {
  memory.fill(output, byte, length);
  output += length;
}

export function useLiterals(start: usize): void {
  nextLiteral = start;
}

/** Those that no sequence has taken. Sequences that took too many are noticed only here. */
export function appendLiterals(end: usize): bool {
  return nextLiteral <= end && append(nextLiteral, end - nextLiteral);
}

/** The slow path, which defines the answer. */
function copyBytes(start: usize, end: usize, offset: usize): void {
  for (let out = start; out < end; out++) {
    const from = out - offset;
    store<u8>(out, load<u8>(<isize>from < <isize>ringStart ? from - ringStart + olderEnd : from));
  }
}

function copyLiterals(start: usize, from: usize, length: usize): void {
  if (ASC_FEATURE_SIMD) {
    v128.store(start, v128.load(from));
    if (length > 16) for (let at: usize = 16; at < length; at += 16) v128.store(start + at, v128.load(from + at));
  } else for (let at: usize = 0; at < length; at++) store<u8>(start + at, load<u8>(from + at));
}

function copyMatch(start: usize, end: usize, offset: usize, ring: usize, wrap: usize): void {
  if (ASC_FEATURE_SIMD) {
    let from = start - offset;
    let out = start;
    const bytesBeforeRing = ring - from;
    // Half of all far matches lie in the last round, so a branch on that would be mispredicted.
    from += wrap & (<isize>(from - ring) >> 31);
    if (bytesBeforeRing < end - start) copyBytes(start, end, offset);
    else if (offset >= 16) {
      do {
        v128.store(out, v128.load(from));
        v128.store(out, v128.load(from, 16), 16);
        v128.store(out, v128.load(from, 32), 32);
        v128.store(out, v128.load(from, 48), 48);
        out += 64;
        from += 64;
      } while (out < end);
    } else for (const pattern = v128.load(from); out < end; out += offset) v128.store(out, pattern);
  } else copyBytes(start, end, offset);
}

/** The offset values up to 3 stand for recent offsets, and the others for new ones. */
function resolveOffset(value: u32, literals: usize): u32 {
  const latest = load<u32>(RECENT);
  if (value > 3) {
    store<u32>(RECENT, load<u32>(RECENT, 4), 8);
    store<u32>(RECENT, latest, 4);
    store<u32>(RECENT, value - 3);
    return value - 3;
  }
  const rank = value - <u32>(literals !== 0);
  if (rank === 0) return latest;
  const offset = rank === 3 ? latest - 1 : load<u32>(RECENT + 4 * rank);
  if (rank > 1) store<u32>(RECENT, load<u32>(RECENT, 4), 8);
  store<u32>(RECENT, latest, 4);
  store<u32>(RECENT, offset);
  return offset;
}

/** Carries out the sequences of a batch, and tells if each kept within the block and the history. */
export function execute(batchEnd: usize): bool {
  const limit = blockStart + MAX_BLOCK;
  const oldest = blockStart - history;
  const ring = ringStart;
  const wrap = olderEnd - ringStart;
  let literal = nextLiteral;
  let out = output;
  for (let at = BATCH; at < batchEnd; at += SEQUENCE_SIZE) {
    const literals: usize = load<u32>(at);
    const start = out + literals;
    const end = start + load<u32>(at, 4);
    const offset: usize = resolveOffset(load<u32>(at, 8), literals);
    if (end > limit) return false;
    if (offset - 1 >= start - oldest) return false;
    copyLiterals(out, literal, literals);
    literal += literals;
    copyMatch(start, end, offset, ring, wrap);
    out = end;
  }
  nextLiteral = literal;
  output = out;
  return true;
}
