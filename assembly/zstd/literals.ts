// A block's literals (section 3.1.1.3.1), and their Huffman code (section 4.2).

import { bitsAt, bitsBefore, endOfStream, highestBit, lowBits, Position } from "./bits";
import { Code, ENTRY_SHIFT, readTable } from "./fse";
import { CORRUPT, LITERALS, MAX_BLOCK } from "./memory";

enum Kind {
  Raw,
  Run,
  WithTree,
}

const MAX_BITS: u32 = 11;
/** For each run of that many bits: the length of the code that it starts with, and then its literal. */
const TABLE = memory.data(2 << MAX_BITS, 2);
const WEIGHTS = memory.data(256 + 2);
/** Where the entries of each weight go next. */
const RANKS = memory.data(4 * (MAX_BITS + 1), 4);
const WEIGHT_TABLE = memory.data(8 << 6, 8);
const weightCode = new Code(WEIGHT_TABLE, 6, MAX_BITS + 1, 0, memory.data(MAX_BITS + 1));

/** The literals of the current block. */
export let literalsStart: usize = 0;
export let literalsEnd: usize = 0;
let hasTree = false;
export let slowLiterals: u32 = 0;

export function forgetTree(): void {
  hasTree = false;
}

/** Two states take turns, until one reads past the start. Returns the number of weights, or 0. */
function readCodedWeights(start: usize, end: usize): u32 {
  const stream = readTable(weightCode, start, end);
  if (stream === CORRUPT) return 0;
  const log: u32 = weightCode.log;
  let position = endOfStream(stream, end) - 2 * log;
  if (position < (<u32>stream) << 3) return 0;
  let state = bitsAt(position + log, log) << ENTRY_SHIFT;
  let other = bitsAt(position, log) << ENTRY_SHIFT;
  for (let count: u32 = 0; count < 254; ) {
    store<u8>(WEIGHTS + count++, load<u32>(WEIGHT_TABLE + state));
    const entry = load<u32>(WEIGHT_TABLE + state, 4);
    position -= entry & 0xff;
    if (position < (<u32>stream) << 3) {
      store<u8>(WEIGHTS + count++, load<u32>(WEIGHT_TABLE + other));
      return count;
    }
    state = other;
    other = (entry >> 16) + (bitsAt(position, entry & 0xff) << ENTRY_SHIFT);
  }
  return 0;
}

/** The last literal's weight is not given: it is what makes the code complete. */
function buildTable(given: u32): bool {
  memory.fill(RANKS, 0, 4 * (MAX_BITS + 1));
  let total: u32 = 0;
  for (let literal: u32 = 0; literal < given; literal++) total += (1 << load<u8>(WEIGHTS + literal)) >> 1;
  if (total === 0 || total >= 1 << MAX_BITS) return false;
  const log = highestBit(total) + 1;
  const rest = (1 << log) - total;
  if (popcnt(rest) !== 1) return false;
  store<u8>(WEIGHTS + given, highestBit(rest) + 1);

  for (let literal: u32 = 0; literal <= given; literal++) {
    const rank = RANKS + 4 * <usize>load<u8>(WEIGHTS + literal);
    store<u32>(rank, load<u32>(rank) + 1);
  }
  for (let weight: u32 = 1, at = TABLE; weight <= log; weight++) {
    const count = load<u32>(RANKS + 4 * weight);
    store<u32>(RANKS + 4 * weight, at);
    at += count << (MAX_BITS - log + weight);
  }
  for (let literal: u32 = 0; literal <= given; literal++) {
    const weight: u32 = load<u8>(WEIGHTS + literal);
    if (weight === 0) continue;
    let at = load<u32>(RANKS + 4 * weight);
    const end = at + (1 << (MAX_BITS - log + weight));
    store<u32>(RANKS + 4 * weight, end);
    for (const entry = (literal << 8) | (log + 1 - weight); at < end; at += 2) store<u16>(at, entry);
  }
  return true;
}

export function readTree(start: usize, end: usize): usize {
  const header: u32 = load<u8>(start);
  const isCoded = header < 128;
  let count = header - 127;
  const next = start + 1 + (isCoded ? header : (count + 1) >> 1);
  if (next > end) return CORRUPT;
  if (isCoded) count = readCodedWeights(start + 1, next);
  else {
    for (let index: u32 = 0; index < count; index++)
      store<u8>(WEIGHTS + index, (load<u8>(start + 1 + (index >> 1)) >> (index & 1 ? 0 : 4)) & 15);
  }
  hasTree = buildTable(count);
  return hasTree ? next : CORRUPT;
}

/** The slow path, which defines the answer. Tells if the stream ends with its last literal. */
function decodeRest(stream: usize, from: Position, start: usize, end: usize): bool {
  let position = from;
  for (let out = start; out < end; out++) {
    const entry = load<u16>(TABLE + 2 * bitsAt(position - MAX_BITS, MAX_BITS));
    store<u8>(out, entry >> 8);
    position -= entry & 0xff;
  }
  slowLiterals += <u32>(end - start);
  return position === (<u32>stream) << 3;
}

function entryOf(bits: u64): u32 {
  return load<u16>((<usize>(bits >> (64 - MAX_BITS))) << 1, TABLE);
}

/** One load holds five codes. A shift ignores all but the low bits of its count, so whole entries serve as counts. */
function decodeFive(position: Position, out: usize): Position {
  let bits = bitsBefore(position);
  const first = entryOf(bits);
  bits <<= first;
  const second = entryOf(bits);
  bits <<= second;
  const third = entryOf(bits);
  bits <<= third;
  const fourth = entryOf(bits);
  const fifth = entryOf(bits << fourth);
  store<u8>(out, first >> 8);
  store<u8>(out, second >> 8, 1);
  store<u8>(out, third >> 8, 2);
  store<u8>(out, fourth >> 8, 3);
  store<u8>(out, fifth >> 8, 4);
  return position - ((first + second + third + fourth + fifth) & 0xff);
}

function decodeFourStreams(start: usize, end: usize, size: usize): bool {
  const a = start + 6;
  const b = a + load<u16>(start, 0, 1);
  const c = b + load<u16>(start, 2, 1);
  const d = c + load<u16>(start, 4, 1);
  const quarter = (size + 3) >> 2;
  if (d >= end || quarter * 3 > size) return false;
  let inA = endOfStream(a, b);
  let inB = endOfStream(b, c);
  let inC = endOfStream(c, d);
  let inD = endOfStream(d, end);
  let out = LITERALS;
  if (ASC_FEATURE_SIMD) {
    // The streams do not wait for each other, so the processor overlaps them.
    for (const limit = LITERALS + size - quarter * 3 - 5; out <= limit; out += 5) {
      inA = decodeFive(inA, out);
      inB = decodeFive(inB, out + quarter);
      inC = decodeFive(inC, out + quarter * 2);
      inD = decodeFive(inD, out + quarter * 3);
    }
  }
  return (
    decodeRest(a, inA, out, LITERALS + quarter) &&
    decodeRest(b, inB, out + quarter, LITERALS + quarter * 2) &&
    decodeRest(c, inC, out + quarter * 2, LITERALS + quarter * 3) &&
    decodeRest(d, inD, out + quarter * 3, LITERALS + size)
  );
}

function readUncoded(start: usize, end: usize, isRun: bool, format: u32): usize {
  const header = load<u32>(start, 0, 1);
  const size: usize = format & 1 ? lowBits(header >> 4, format === 1 ? 12 : 20) : lowBits(header >> 3, 5);
  const data = start + (format & 1 ? 2 + (format >> 1) : 1);
  const next = data + (isRun ? 1 : size);
  if (size > MAX_BLOCK || next > end) return CORRUPT;
  if (isRun) memory.fill(LITERALS, load<u8>(data), size);
  literalsStart = isRun ? LITERALS : data;
  literalsEnd = literalsStart + size;
  return next;
}

export function readLiterals(start: usize, end: usize): usize {
  const header: Position = (<u32>start) << 3;
  const kind = <i32>bitsAt(header, 2);
  const format = bitsAt(header + 2, 2);
  if (kind === Kind.Raw || kind === Kind.Run) return readUncoded(start, end, kind === Kind.Run, format);

  const width: u32 = format < 2 ? 10 : 6 + 4 * format;
  const size: usize = bitsAt(header + 4, width);
  let data = start + ((4 + 2 * width) >> 3);
  const next = data + bitsAt(header + 4 + width, width);
  if (size > MAX_BLOCK || next > end) return CORRUPT;
  if (kind === Kind.WithTree) data = readTree(data, next);
  if (data === CORRUPT || !hasTree) return CORRUPT;
  literalsStart = LITERALS;
  literalsEnd = LITERALS + size;
  const isSound =
    format === 0
      ? decodeRest(data, endOfStream(data, next), LITERALS, literalsEnd)
      : decodeFourStreams(data, next, size);
  return isSound ? next : CORRUPT;
}
