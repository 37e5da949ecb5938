// A streaming inflate (RFC 1951). src/ingest/codecs/inflate.ts is the host's side.
//
// A step reads one block header or one symbol. If it turns out to have read past the input, it is taken back and
// waits for more. So the state between calls is little more than a bit position.
//
// No access leaves its buffer, whatever the input: a step starts within the input and below the output's limit,
// both buffers are padded by more than a step can take, and each distance is checked. Each step uses up input.

import {
  build,
  DISTANCE_BITS,
  DISTANCE_CODE,
  decode,
  END_OF_BLOCK,
  LENGTHS_BITS,
  LENGTHS_CODE,
  LITERAL,
  LITERAL_BITS,
  LITERAL_CODE,
  SPECIAL,
  TABLE,
} from "./codes";
import { crc32 } from "./crc32";

export { countTableBytes } from "./crc32";

/** What `run` returns. The host has the words for each kind of damage, in this order. */
enum Status {
  NeedsInput,
  OutputFull,
  Done,
  BlockType,
  StoredLength,
  TooManySymbols,
  LengthsCode,
  Repeat,
  NoEndOfBlock,
  LiteralCode,
  DistanceCode,
  Literal,
  Distance,
  TooFar,
  Running,
}

enum State {
  Header,
  Stored,
  Symbols,
}

/** More than the longest block header, which has under 600 bytes. */
const PADDING: usize = 1024;
const HISTORY: usize = 32 << 10;
const MAX_MATCH: usize = 258;

/** Holds what a step left unread, up to 64 KiB from the host, and padding. */
const INPUT: usize = 64 << 10;
const OUTPUT: usize = INPUT + (64 << 10) + 2 * PADDING;
const OUTPUT_LIMIT: usize = OUTPUT + (256 << 10) - 2 * MAX_MATCH;

const LENGTHS = memory.data(288 + 32);
const LENGTHS_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

/** Addresses in bits. */
let position: u32 = 0;
let inputEnd: u32 = 0;
/** The host has taken the output up to `taken`. */
let output: usize = 0;
let taken: usize = 0;
let checksum: u32 = 0;
let state = State.Header;
let isLastBlock = false;
let storedLeft: usize = 0;
let hasFixedCodes = false;
let slowSymbols: u32 = 0;

/** At least 25 bits. */
function peek(): u32 {
  return load<u32>(position >> 3, 0, 1) >> (position & 7);
}

function readBits(count: u32): u32 {
  const bits = peek() & ((1 << count) - 1);
  position += count;
  return bits;
}

function readSymbol(code: usize, indexBits: u32): u32 {
  const entry = decode(code, indexBits, peek());
  position += (entry >> 8) & 15;
  return entry;
}

/** A length or distance: the entry's base and the extra bits. */
function readValue(entry: u32): u32 {
  return (entry >> 16) + readBits((entry - (entry >> 8)) & 15);
}

function useFixedCodes(): void {
  if (hasFixedCodes) return;
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + 288, 5, 32);
  build(LITERAL_CODE, LITERAL_BITS, LENGTHS, 288);
  build(DISTANCE_CODE, DISTANCE_BITS, LENGTHS + 288, 32);
  hasFixedCodes = true;
}

/** Section 3.2.7. */
function readCodes(): Status {
  hasFixedCodes = false;
  const literals = readBits(5) + 257;
  const distances = readBits(5) + 1;
  const described = readBits(4) + 4;
  if (literals > 286 || distances > 30) return Status.TooManySymbols;
  for (let index: u32 = 0; index < 19; index++) {
    store<u8>(LENGTHS + load<u8>(LENGTHS_ORDER + index), index < described ? readBits(3) : 0);
  }
  if (!build(LENGTHS_CODE, LENGTHS_BITS, LENGTHS, 19)) return Status.LengthsCode;

  const end = LENGTHS + literals + distances;
  for (let at = LENGTHS; at < end; ) {
    const symbol = (readSymbol(LENGTHS_CODE, LENGTHS_BITS) >> 16) & 31;
    if (symbol < 16) {
      store<u8>(at++, symbol);
      continue;
    }
    const stop = at + (symbol === 18 ? 11 + readBits(7) : 3 + readBits(symbol - 14));
    if (stop > end || (symbol === 16 && at === LENGTHS)) return Status.Repeat;
    const length: u8 = symbol === 16 ? load<u8>(at - 1) : 0;
    while (at < stop) store<u8>(at++, length);
  }
  if (load<u8>(LENGTHS + 256) === 0) return Status.NoEndOfBlock;
  if (!build(LITERAL_CODE, LITERAL_BITS, LENGTHS, literals)) return Status.LiteralCode;
  return build(DISTANCE_CODE, DISTANCE_BITS, LENGTHS + literals, distances) ? Status.Running : Status.DistanceCode;
}

function readHeader(): Status {
  isLastBlock = readBits(1) === 1;
  const type = readBits(2);
  state = type === 0 ? State.Stored : State.Symbols;
  if (type === 3) return Status.BlockType;
  if (type === 2) return readCodes();
  if (type === 1) {
    useFixedCodes();
    return Status.Running;
  }
  position = (position + 7) & ~7;
  storedLeft = readBits(16);
  return (readBits(16) ^ <u32>storedLeft) === 0xffff ? Status.Running : Status.StoredLength;
}

function endBlock(): Status {
  state = State.Header;
  return isLastBlock ? Status.Done : Status.Running;
}

function copyStored(): Status {
  if (storedLeft === 0) return endBlock();
  const length = min(storedLeft, min<usize>((inputEnd - position) >> 3, OUTPUT_LIMIT - output));
  memory.copy(output, position >> 3, length);
  output += length;
  position += (<u32>length) << 3;
  storedLeft -= length;
  return length > 0 ? Status.Running : Status.NeedsInput;
}

/** The slow path, which defines the answer. */
function inflateSymbol(): Status {
  slowSymbols++;
  const entry = readSymbol(LITERAL_CODE, LITERAL_BITS);
  if (entry & SPECIAL) return entry & END_OF_BLOCK ? endBlock() : Status.Literal;
  if (entry & LITERAL) {
    store<u8>(output++, entry >> 16);
    return Status.Running;
  }
  const end = output + readValue(entry);
  const distanceEntry = readSymbol(DISTANCE_CODE, DISTANCE_BITS);
  if (distanceEntry & SPECIAL) return Status.Distance;
  const distance: usize = readValue(distanceEntry);
  if (distance > output - OUTPUT) return Status.TooFar;
  for (let at = output; at < end; at++) store<u8>(at, load<u8>(at - distance));
  output = end;
  return Status.Running;
}

function literalEntry(bits: u64): u32 {
  return load<u32>((<usize>(<u32>bits & ((1 << LITERAL_BITS) - 1))) << 2, LITERAL_CODE + TABLE);
}

function withExtraBits(entry: u32, bits: u64): u32 {
  return <u32>(<i32>entry >> 16) + ((<u32>bits & ~(-1 << entry)) >> (entry >> 8));
}

/**
 * The fast path. It stops near the end of either buffer, and before any symbol that is rare or wrong.
 * Shifts ignore all but the low bits of their count, so whole entries serve as counts.
 */
function inflateCommonSymbols(): void {
  const inputLimit: usize = (inputEnd >> 3) - 16;
  let input: usize = (position >> 3) + 7;
  let out = output;
  // `input` is the first byte that `count` does not cover. Only the low six bits of `count` mean anything.
  let bits = load<u64>(input - 7) >> (position & 7);
  let count: u32 = 56 - (position & 7);
  let entry = literalEntry(bits);
  while (input < inputLimit && out < OUTPUT_LIMIT) {
    // This fills all 64 bits, without a branch. One turn takes at most 49, and looks at 11 more.
    bits |= load<u64>(input) << count;
    input += (~count >> 3) & 7;
    count |= 56;
    if (entry & LITERAL) {
      store<u8>(out++, entry >> 16);
      bits >>= entry;
      count -= entry;
      entry = literalEntry(bits);
      if (entry & LITERAL) {
        store<u8>(out++, entry >> 16);
        bits >>= entry;
        count -= entry;
        entry = literalEntry(bits);
        continue;
      }
    }
    if (<i32>entry < 0) break;
    const end = out + withExtraBits(entry, bits);
    bits >>= entry;
    const distanceEntry = load<u32>((<usize>(<u32>bits & ((1 << DISTANCE_BITS) - 1))) << 2, DISTANCE_CODE + TABLE);
    const distance: usize = withExtraBits(distanceEntry, bits);
    if (distance > out - OUTPUT) break;
    bits >>= distanceEntry;
    count -= entry + distanceEntry;
    // Loaded before the copy, so that it is ready if the copy's branch is mispredicted.
    entry = literalEntry(bits);

    let from = out - distance;
    if (distance >= 16) {
      do {
        v128.store(out, v128.load(from));
        v128.store(out, v128.load(from, 16), 16);
        out += 32;
        from += 32;
      } while (out < end);
    } else {
      const pattern = v128.load(from);
      do {
        v128.store(out, pattern);
        out += distance;
      } while (out < end);
    }
    out = end;
  }
  position = <u32>(input << 3) - (count & 63);
  output = out;
}

/** Starts a new stream. */
export function reset(): void {
  position = inputEnd = (<u32>INPUT) << 3;
  output = taken = OUTPUT;
  checksum = 0;
  state = State.Header;
}

/** Where the host must write `length` more bytes, at most 64 KiB. Only after `reset` or `NeedsInput`. */
export function reserve(length: usize): usize {
  const left: usize = (inputEnd >> 3) - (position >> 3);
  memory.copy(INPUT, position >> 3, left);
  position = ((<u32>INPUT) << 3) + (position & 7);
  inputEnd = (<u32>(INPUT + left + length)) << 3;
  return INPUT + left;
}

/** Inflates as far as it can. After `OutputFull`, the host must take the output before it runs again. */
export function run(): Status {
  if (taken >= OUTPUT_LIMIT) {
    memory.copy(OUTPUT, output - HISTORY, HISTORY);
    output = taken = OUTPUT + HISTORY;
  }
  let status = Status.Running;
  while (status === Status.Running) {
    if (ASC_FEATURE_SIMD) {
      if (state === State.Symbols) inflateCommonSymbols();
    }
    if (output >= OUTPUT_LIMIT) return Status.OutputFull;
    const lastPosition = position;
    const lastOutput = output;
    const lastState = state;
    status = state === State.Symbols ? inflateSymbol() : state === State.Stored ? copyStored() : readHeader();
    if (position > inputEnd) {
      position = lastPosition;
      output = lastOutput;
      state = lastState;
      return Status.NeedsInput;
    }
  }
  return status;
}

/** Adds the new output to the CRC, and returns where it starts. */
export function take(): usize {
  const start = taken;
  checksum = crc32(start, output, checksum);
  taken = output;
  return start;
}

export function outputEnd(): usize {
  return output;
}

export function crc(): u32 {
  return checksum;
}

/** After `Done`, the bytes of input that follow the stream. */
export function unused(): u32 {
  return (inputEnd - position) >> 3;
}

/** For tests of the fast path. */
export function countSlowSymbols(): u32 {
  return slowSymbols;
}
