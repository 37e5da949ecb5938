// Deflate's Huffman codes (RFC 1951, section 3.2.2), as tables that are indexed by the next bits of input.
//
// An entry holds, from its lowest byte up: the bits that the symbol takes together with its extra bits; the length
// of its code, and two flags; and in the upper half a literal, or the base of a length or distance.

export const LITERAL: u32 = 0x4000;
export const END_OF_BLOCK: u32 = 0x8000;
/** The sign bit marks what is neither a literal nor a match. As a distance, it reaches past any history. */
export const SPECIAL: u32 = 0x80000000;
/** Stands for the codes that are longer than the index. */
const LONG: u32 = SPECIAL;

const MAX_LENGTH: u32 = 15;

// A code's memory holds the count of codes of each length, all entries in the order of their codes, and the table.
const SORTED: usize = 64;
export const TABLE: usize = SORTED + 288 * 4;

export const LITERAL_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 9;
export const LENGTHS_BITS: u32 = 7;

/** The code of literals and lengths, that of distances, and that in which a block's header describes those two. */
export const LITERAL_CODE = memory.data(<i32>TABLE + (4 << LITERAL_BITS), 16);
export const DISTANCE_CODE = memory.data(<i32>TABLE + (4 << DISTANCE_BITS), 16);
export const LENGTHS_CODE = memory.data(<i32>TABLE + (4 << LENGTHS_BITS), 16);

const NEXT_PLACES = memory.data(64, 4);

/** The entry of a symbol, but for the length of its code (section 3.2.5). */
function meaningOf(code: usize, symbol: u32): u32 {
  if (code === LENGTHS_CODE) return symbol << 16;
  if (code === DISTANCE_CODE) {
    if (symbol < 4) return (symbol + 1) << 16;
    const extra = (symbol >> 1) - 1;
    return symbol < 30 ? ((((2 + (symbol & 1)) << extra) + 1) << 16) | extra : SPECIAL;
  }
  if (symbol < 256) return (symbol << 16) | LITERAL;
  if (symbol === 256) return SPECIAL | END_OF_BLOCK;
  if (symbol < 265) return (symbol - 254) << 16;
  if (symbol >= 285) return symbol === 285 ? 258 << 16 : SPECIAL;
  const extra = (symbol - 261) >> 2;
  return ((((4 + ((symbol - 261) & 3)) << extra) + 3) << 16) | extra;
}

/** Builds a code from the length of each symbol's. False if they make no prefix code that zlib would take. */
export function build(code: usize, indexBits: u32, lengths: usize, symbols: u32): bool {
  memory.fill(code, 0, SORTED);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = code + <usize>load<u8>(lengths + symbol) * 4;
    store<u32>(count, load<u32>(count) + 1);
  }
  let free: i32 = 1;
  let used: u32 = 0;
  for (let length: u32 = 1; length <= MAX_LENGTH; length++) {
    store<u32>(NEXT_PLACES + length * 4, code + SORTED + used * 4);
    used += load<u32>(code + length * 4);
    free = free * 2 - load<i32>(code + length * 4);
    if (free < 0) return false;
  }
  // Only a code of no symbols, or of one that takes one bit, may be incomplete.
  if (free > 0 && used > 0 && (code === LENGTHS_CODE || used > load<u32>(code + 4))) return false;

  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length = <u32>load<u8>(lengths + symbol);
    if (length === 0) continue;
    const place = load<u32>(NEXT_PLACES + length * 4);
    store<u32>(NEXT_PLACES + length * 4, place + 4);
    store<u32>(place, meaningOf(code, symbol) + length * 0x101);
  }

  // The table doubles with each length. Input comes lowest bit first, so the index counts up from its highest bit.
  const table = code + TABLE;
  let next = code + SORTED;
  let index: u32 = 0;
  store<u32>(table, LONG);
  for (let length: u32 = 1; length <= indexBits; length++) {
    memory.copy(table + (2 << length), table, 2 << length);
    for (let count = load<u32>(code + length * 4); count > 0; count--) {
      store<u32>(table + index * 4, load<u32>(next));
      next += 4;
      const highestZero: u32 = 0x80000000 >> clz(index ^ ((1 << length) - 1));
      index = (index & (highestZero - 1)) | highestZero;
    }
  }
  return true;
}

/** The entry of the code that `bits` start with. A code that no symbol has is special, and takes one bit. */
export function decode(code: usize, indexBits: u32, bits: u32): u32 {
  const entry = load<u32>(code + TABLE + (bits & ((1 << indexBits) - 1)) * 4);
  if (entry !== LONG) return entry;
  // `rank` is the place of the bits so far among the codes of their length.
  let rank: u32 = 0;
  let shorter: u32 = 0;
  for (let length: u32 = 1; length <= MAX_LENGTH; length++) {
    const count = load<u32>(code + length * 4);
    rank = rank * 2 + ((bits >> (length - 1)) & 1);
    if (rank < count) return load<u32>(code + SORTED + (shorter + rank) * 4);
    rank -= count;
    shorter += count;
  }
  return SPECIAL | 0x101;
}
