// Compresses to Snappy's raw format: the length, and then literals and copies of earlier bytes.
// The library's compressor compares byte by byte and makes a view for each literal, which took half of a run.

const TABLE_BITS = 14;
const MAX_OFFSET = 0xffff;
const MAX_COPY = 64;
const MIN_MATCH = 4;
/** A longer literal has its length in the four bytes after its tag. */
const MAX_SHORT_LITERAL = 60;
const LONG_LITERAL_TAG = 63 << 2;

/** By the hash of four bytes, where they were last seen. */
const table = new Int32Array(1 << TABLE_BITS);

/** Literals cost the most when they are just too long to be short. The rest is for the length. */
export const maxPackedSize = (length: number): number => length + (length >>> 3) + 32;

function putLiteral(output: DataView, out: number, input: DataView, start: number, end: number): number {
  const length = end - start;
  if (length === 0) return out;
  if (length <= MAX_SHORT_LITERAL) output.setUint8(out++, (length - 1) << 2);
  else {
    output.setUint8(out, LONG_LITERAL_TAG);
    output.setUint32(out + 1, length - 1, true);
    out += 5;
  }
  let at = 0;
  for (; at + 4 <= length; at += 4) output.setInt32(out + at, input.getInt32(start + at, true), true);
  for (; at < length; at++) output.setUint8(out + at, input.getUint8(start + at));
  return out + length;
}

function putCopy(output: DataView, out: number, offset: number, length: number): number {
  if (length < 12 && offset < 2048) {
    output.setUint16(out, 1 | ((length - 4) << 2) | ((offset >> 8) << 5) | ((offset & 0xff) << 8), true);
    return out + 2;
  }
  for (let left = length; left > 0; left -= MAX_COPY, out += 3) {
    output.setUint8(out, 2 | ((Math.min(left, MAX_COPY) - 1) << 2));
    output.setUint16(out + 1, offset, true);
  }
  return out;
}

function matchLength(input: DataView, earlier: number, at: number, end: number): number {
  let length = MIN_MATCH;
  while (at + length + 4 <= end && input.getInt32(at + length, true) === input.getInt32(earlier + length, true))
    length += 4;
  while (at + length < end && input.getUint8(at + length) === input.getUint8(earlier + length)) length++;
  return length;
}

/** Packs the first `end` bytes of `input`, and returns how many it wrote. */
export function compress(input: DataView, end: number, output: DataView): number {
  let out = 0;
  let size = end;
  for (; size > 0x7f; size >>>= 7) output.setUint8(out++, size | 0x80);
  output.setUint8(out++, size);

  table.fill(0);
  let literal = 0;
  for (let at = 1; at + MIN_MATCH <= end; ) {
    const word = input.getInt32(at, true);
    const place = Math.imul(word, 0x9e3779b1) >>> (32 - TABLE_BITS);
    const earlier = table[place];
    table[place] = at;
    if (at - earlier > MAX_OFFSET || input.getInt32(earlier, true) !== word) {
      // The longer nothing matches, the fewer places are tried.
      at += 1 + ((at - literal) >> 5);
      continue;
    }
    const length = matchLength(input, earlier, at, end);
    out = putCopy(output, putLiteral(output, out, input, literal, at), at - earlier, length);
    at += length;
    literal = at;
  }
  return putLiteral(output, out, input, literal, end);
}
