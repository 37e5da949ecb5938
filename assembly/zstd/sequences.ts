// A block's sequences (section 3.1.1.3.2): each is a number of literals, and then a match.
//
// They are decoded in batches, which window.ts then carries out. One loop for both would run out of registers, and
// would throw decoded sequences away at each copy whose length was mispredicted.

import { bitsAt, bitsBefore, endOfStream, lowBits, Position } from "./bits";
import { Code, ENTRY_SHIFT, readTable, useOneSymbol, usePredefined } from "./fse";
import { CORRUPT } from "./memory";

enum Mode {
  Predefined,
  OneSymbol,
  Described,
}

/** A sequence in a batch is three words: its number of literals, its match's length, and its offset value. */
export const SEQUENCE_SIZE: usize = 12;
const BATCH_LENGTH: u32 = 256;
export const BATCH = memory.data(<i32>(SEQUENCE_SIZE * BATCH_LENGTH), 4);

const LITERAL_TABLE = memory.data(8 << 9, 8);
const MATCH_TABLE = memory.data(8 << 9, 8);
const OFFSET_TABLE = memory.data(8 << 8, 8);

const LITERAL_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const MATCH_BITS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3,
  3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const OFFSET_BITS = memory.data(32);
for (let symbol: u32 = 0; symbol < 32; symbol++) store<u8>(OFFSET_BITS + symbol, symbol);

/** The predefined distributions (section 3.1.1.3.2.2). */
const LITERAL_SHARES = memory.data<i8>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const MATCH_SHARES = memory.data<i8>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
const OFFSET_SHARES = memory.data<i8>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);

const literalCode = new Code(LITERAL_TABLE, 9, 36, 0, LITERAL_BITS);
const matchCode = new Code(MATCH_TABLE, 9, 53, 3, MATCH_BITS);
const offsetCode = new Code(OFFSET_TABLE, 8, 32, 1, OFFSET_BITS);

export let sequencesLeft: u32 = 0;
export let slowSequences: u32 = 0;
let streamStart: Position = 0;
let position: Position = 0;
let literalState: u32 = 0;
let matchState: u32 = 0;
let offsetState: u32 = 0;

export function forgetTables(): void {
  literalCode.log = matchCode.log = offsetCode.log = -1;
}

/** As a dictionary holds them. */
export function readTables(start: usize, end: usize): usize {
  let at = readTable(offsetCode, start, end);
  if (at !== CORRUPT) at = readTable(matchCode, at, end);
  return at === CORRUPT ? CORRUPT : readTable(literalCode, at, end);
}

function chooseTable(code: Code, mode: i32, at: usize, end: usize, shares: usize, symbols: u32, log: i32): usize {
  if (at === CORRUPT) return CORRUPT;
  if (mode === Mode.Described) return readTable(code, at, end);
  if (mode === Mode.OneSymbol) return useOneSymbol(code, load<u8>(at)) ? at + 1 : CORRUPT;
  if (mode === Mode.Predefined) usePredefined(code, shares, symbols, log);
  return code.log < 0 ? CORRUPT : at;
}

function readBits(count: u32): u32 {
  position -= count;
  return bitsAt(position, count);
}

/** Reads the section's header and the first states. */
export function startSequences(start: usize, end: usize): bool {
  let at = start;
  const first: u32 = load<u8>(at++);
  if (first === 255) sequencesLeft = 0x7f00 + <u32>load<u16>(at, 0, 1);
  else sequencesLeft = first < 128 ? first : ((first - 128) << 8) + load<u8>(at);
  at += first === 255 ? 2 : first >> 7;
  if (sequencesLeft === 0) return at === end;

  const modes: i32 = load<u8>(at++);
  at = chooseTable(literalCode, modes >> 6, at, end, LITERAL_SHARES, 36, 6);
  at = chooseTable(offsetCode, (modes >> 4) & 3, at, end, OFFSET_SHARES, 29, 5);
  at = chooseTable(matchCode, (modes >> 2) & 3, at, end, MATCH_SHARES, 53, 6);
  if (at === CORRUPT || modes & 3) return false;
  streamStart = (<u32>at) << 3;
  position = endOfStream(at, end);
  literalState = readBits(literalCode.log) << ENTRY_SHIFT;
  offsetState = readBits(offsetCode.log) << ENTRY_SHIFT;
  matchState = readBits(matchCode.log) << ENTRY_SHIFT;
  return true;
}

function readValue(entry: usize): u32 {
  // An offset has more bits than one read gives.
  const count: u32 = load<u8>(entry, 5);
  const high = readBits(count >> 1) << (count - (count >> 1));
  return load<u32>(entry) + high + readBits(count - (count >> 1));
}

function readState(entry: usize): u32 {
  return load<u16>(entry, 6) + (readBits(load<u8>(entry, 4)) << ENTRY_SHIFT);
}

/** The slow path, which defines the answer. */
function decodeOne(out: usize, isLast: bool): void {
  slowSequences++;
  store<u32>(out, readValue(OFFSET_TABLE + offsetState), 8);
  store<u32>(out, readValue(MATCH_TABLE + matchState), 4);
  store<u32>(out, readValue(LITERAL_TABLE + literalState));
  if (isLast) return;
  literalState = readState(LITERAL_TABLE + literalState);
  matchState = readState(MATCH_TABLE + matchState);
  offsetState = readState(OFFSET_TABLE + offsetState);
}

function nextState(entry: u32, bits: u32): u32 {
  return (entry >> 16) + (lowBits(bits, entry) << ENTRY_SHIFT);
}

/** The fast path. It stops before a sequence whose bits are more than one load gives. */
function decodeShortOnes(start: usize, end: usize): usize {
  let at = position;
  let literal = literalState;
  let match = matchState;
  let offset = offsetState;
  let out = start;
  for (; out < end; out += SEQUENCE_SIZE) {
    const literalEntry = load<u32>(literal, LITERAL_TABLE + 4);
    const matchEntry = load<u32>(match, MATCH_TABLE + 4);
    const offsetEntry = load<u32>(offset, OFFSET_TABLE + 4);
    const sum = literalEntry + matchEntry + offsetEntry;
    const count = (sum + (sum >> 8)) & 0xff;
    if (count > 56) break;
    // The last bits to be read come to lie at the bottom. Shifts ignore all but the low bits of their count.
    const bits = rotl<u64>(bitsBefore(at), count);
    at -= count;
    let values = bits >> sum;
    store<u32>(out, load<u32>(literal, LITERAL_TABLE) + lowBits(<u32>values, literalEntry >> 8));
    values >>= literalEntry >> 8;
    store<u32>(out, load<u32>(match, MATCH_TABLE) + lowBits(<u32>values, matchEntry >> 8), 4);
    values >>= matchEntry >> 8;
    store<u32>(out, load<u32>(offset, OFFSET_TABLE) + lowBits(<u32>values, offsetEntry >> 8), 8);
    offset = nextState(offsetEntry, <u32>bits);
    match = nextState(matchEntry, <u32>bits >> offsetEntry);
    literal = nextState(literalEntry, <u32>bits >> (offsetEntry + matchEntry));
  }
  position = at;
  literalState = literal;
  matchState = match;
  offsetState = offset;
  return out;
}

/** Returns the end of the batch. */
export function decodeBatch(): usize {
  const length = min(sequencesLeft, BATCH_LENGTH);
  sequencesLeft -= length;
  const last = BATCH + SEQUENCE_SIZE * (length - 1);
  for (let out = BATCH; out <= last; out += SEQUENCE_SIZE) {
    if (ASC_FEATURE_SIMD) out = decodeShortOnes(out, last);
    decodeOne(out, out === last && sequencesLeft === 0);
  }
  const isSound = sequencesLeft === 0 ? position === streamStart : position >= streamStart;
  return isSound ? last + SEQUENCE_SIZE : CORRUPT;
}
