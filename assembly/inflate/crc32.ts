// The CRC-32 of gzip and zip (RFC 1952, section 8). Wasm has no carry-less multiplication, so long input is
// first shortened with XOR alone, by the method known as Chorba, and only the remainder goes through tables.

const TABLES = memory.data(8 * 1024, 16);

/** Table `n` gives the CRC of a byte that has `n` zero bytes after it. */
function lookUp(table: usize, byte: u32): u32 {
  return load<u32>(TABLES + table * 1024 + ((byte & 0xff) << 2));
}

for (let byte: u32 = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  store<u32>(TABLES + byte * 4, crc);
}
for (let at = TABLES; at < TABLES + 7 * 1024; at += 4) {
  store<u32>(at, (load<u32>(at) >> 8) ^ lookUp(0, load<u32>(at)), 1024);
}

let tableBytes: usize = 0;

/** For tests of the fast path. */
export function countTableBytes(): usize {
  return tableBytes;
}

function byTables(start: usize, end: usize, before: u32): u32 {
  tableBytes += end - start;
  let crc = before;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const low = load<u32>(at, 0, 1) ^ crc;
    const high = load<u32>(at, 4, 1);
    crc = lookUp(3, high) ^ lookUp(2, high >> 8) ^ lookUp(1, high >> 16) ^ lookUp(0, high >> 24);
    crc ^= lookUp(7, low) ^ lookUp(6, low >> 8) ^ (lookUp(5, low >> 16) ^ lookUp(4, low >> 24));
  }
  for (; at < end; at++) crc = (crc >> 8) ^ lookUp(0, crc ^ load<u8>(at));
  return crc;
}

// x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC's polynomial, and so is its 128th power. So the CRC
// stays the same if a 16-byte word is cleared, and XORed into the words that lie 145, 183, 211 and 300 after it.
const A: usize = 145 * 16;
const B: usize = 183 * 16;
const C: usize = 211 * 16;
const ROUND: usize = 300 * 16;

/** The last 300 words that were cleared. */
const RING = memory.data(<i32>ROUND, 16);

/** Clears the words of one round from `from` to `to`. Those that flow into the first lie at `a`, `b` and `c`. */
function fold(data: usize, from: usize, to: usize, a: usize, b: usize, c: usize): void {
  for (let at: usize = 0; at < to - from; at += 16) {
    const own = v128.xor(v128.load(data + at + from), v128.load(at + (RING + from)));
    const others = v128.xor(v128.load(at + (RING + a)), v128.load(at + (RING + b)));
    v128.store(at + (RING + from), v128.xor(v128.xor(own, others), v128.load(at + (RING + c))));
  }
}

/** Continues a CRC, which starts at 0. */
export function crc32(start: usize, end: usize, before: u32): u32 {
  if (ASC_FEATURE_SIMD) {
    if (end - start >= 2 * ROUND) {
      memory.fill(RING, 0, ROUND);
      store<u32>(RING, ~before);
      let data = start;
      for (; data + 2 * ROUND <= end; data += ROUND) {
        fold(data, 0, A, ROUND - A, ROUND - B, ROUND - C);
        fold(data, A, B, 0, ROUND - B + A, ROUND - C + A);
        fold(data, B, C, B - A, 0, ROUND - C + B);
        fold(data, C, ROUND, C - A, C - B, 0);
      }
      // The words of the last round are not cleared, so they take only from the round before.
      for (let at: usize = 0; at < ROUND; at += 16) {
        let word = v128.xor(v128.load(data + at), v128.load(RING + at));
        if (at < A) word = v128.xor(word, v128.load(RING + at + ROUND - A));
        if (at < B) word = v128.xor(word, v128.load(RING + at + ROUND - B));
        if (at < C) word = v128.xor(word, v128.load(RING + at + ROUND - C));
        v128.store(RING + at, word);
      }
      return ~byTables(data + ROUND, end, byTables(RING, RING + ROUND, 0));
    }
  }
  return ~byTables(start, end, ~before);
}
