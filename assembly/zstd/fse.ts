// Finite State Entropy tables (section 4.1.1).
//
// A state is the offset of its entry, which has two words. The first is the least value of the state's symbol. The
// second has the number of bits for the next state in its low byte, the number of extra bits of the value in its
// second byte, and the least next state in its high half. So the sum of three such words adds up their bits.

import { bitsAt, highestBit, lowBits, Position } from "./bits";
import { CORRUPT } from "./memory";

export const ENTRY_SHIFT: u32 = 3;

const MAX_SYMBOLS = 64;
/** The share of each symbol, or -1 for "less than one". */
const SHARES = memory.data(2 * MAX_SYMBOLS, 2);
const NEXT_STATES = memory.data(2 * MAX_SYMBOLS, 2);
/** The two words of each symbol's entries, without the next state. */
const SYMBOLS = memory.data(8 * MAX_SYMBOLS, 8);
const SPREAD = memory.data(512);

/** One kind of symbol, and its current table. Each symbol's values follow those of the one before. */
export class Code {
  /** The binary logarithm of the table's size, or -1 if the frame has had no table yet. */
  log: i32 = -1;

  constructor(
    readonly table: usize,
    readonly maxLog: i32,
    readonly symbols: u32,
    readonly firstValue: u32,
    /** The address of each symbol's number of extra bits. */
    readonly extraBits: usize,
  ) {}
}

function listSymbols(code: Code): void {
  for (let symbol: u32 = 0, value = code.firstValue; symbol < code.symbols; symbol++) {
    const extraBits: u32 = load<u8>(code.extraBits + symbol);
    store<u32>(SYMBOLS + symbol * 8, value);
    store<u32>(SYMBOLS + symbol * 8, extraBits << 8, 4);
    value += 1 << extraBits;
  }
}

function build(code: Code, symbols: u32, log: i32): void {
  const size: u32 = 1 << log;
  let free = size;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const share = load<i16>(SHARES + symbol * 2);
    if (share < 0) store<u8>(SPREAD + --free, symbol);
    store<u16>(NEXT_STATES + symbol * 2, abs(share));
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol: u32 = 0, state: u32 = 0; symbol < symbols; symbol++) {
    for (let left: i32 = load<i16>(SHARES + symbol * 2); left > 0; left--) {
      store<u8>(SPREAD + state, symbol);
      do state = (state + step) & (size - 1);
      while (state >= free);
    }
  }
  listSymbols(code);
  for (let state: u32 = 0, entry = code.table; state < size; state++, entry += 8) {
    const symbol: usize = load<u8>(SPREAD + state);
    const next: u32 = load<u16>(NEXT_STATES + symbol * 2);
    store<u16>(NEXT_STATES + symbol * 2, next + 1);
    const bits = log - highestBit(next);
    store<u32>(entry, load<u32>(SYMBOLS + symbol * 8));
    store<u32>(entry, load<u32>(SYMBOLS + symbol * 8, 4) | bits | (((next << bits) - size) << (16 + ENTRY_SHIFT)), 4);
  }
  code.log = log;
}

/** `shares` has one byte for each symbol. */
export function usePredefined(code: Code, shares: usize, symbols: u32, log: i32): void {
  for (let symbol: u32 = 0; symbol < symbols; symbol++) store<i16>(SHARES + symbol * 2, load<i8>(shares + symbol));
  build(code, symbols, log);
}

export function useOneSymbol(code: Code, symbol: u32): bool {
  if (symbol >= code.symbols) return false;
  listSymbols(code);
  memory.copy(code.table, SYMBOLS + symbol * 8, 8);
  code.log = 0;
  return true;
}

export function readTable(code: Code, start: usize, end: usize): usize {
  let position: Position = (<u32>start) << 3;
  const log = <i32>bitsAt(position, 4) + 5;
  if (log > code.maxLog) return CORRUPT;
  position += 4;
  memory.fill(SHARES, 0, 2 * MAX_SYMBOLS);
  let symbol: u32 = 0;
  for (let left: u32 = 1 << log; left > 0; ) {
    if (symbol >= code.symbols) return CORRUPT;
    // The numbers from 0 to `left + 1` do not fill their bits, so the smallest take one bit less.
    const width = highestBit(left + 1) + 1;
    const unused: u32 = (1 << width) - 2 - left;
    const whole = bitsAt(position, width);
    const low = lowBits(whole, width - 1);
    const share = <i32>(low < unused || whole === low ? low : whole - unused) - 1;
    position += low < unused ? width - 1 : width;
    store<i16>(SHARES + symbol++ * 2, share);
    left -= abs(share);
    for (let zeros: u32 = share === 0 ? 3 : 0; zeros === 3 && symbol < code.symbols; position += 2) {
      zeros = bitsAt(position, 2);
      symbol += zeros;
    }
  }
  const next: usize = (position + 7) >> 3;
  if (next > end) return CORRUPT;
  build(code, symbol, log);
  return next;
}
