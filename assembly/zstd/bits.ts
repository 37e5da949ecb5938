// Bit streams (section 4.1). Most are read backward, from a marker in their last byte.

/** An address in bits. */
export type Position = u32;

export function highestBit(value: u32): u32 {
  return 31 - clz(value);
}

export function lowBits(value: u32, count: u32): u32 {
  return value & ~(-1 << count);
}

/** At most 25 bits. */
export function bitsAt(position: Position, count: u32): u32 {
  return lowBits(load<u32>(position >> 3, 0, 1) >> (position & 7), count);
}

/** The 56 bits before a position, at the top of a word. */
export function bitsBefore(position: Position): u64 {
  return load<u64>((position >> 3) - 7, 0, 1) << (8 - (position & 7));
}

/** Where the reading of a backward stream begins. Without a marker, that is before its start. */
export function endOfStream(start: usize, end: usize): Position {
  const last = end > start ? load<u8>(end - 1) : 0;
  return last ? ((<u32>(end - 1)) << 3) + highestBit(last) : ((<u32>start) << 3) - 1;
}
