// XXH64 with seed 0, whose low half ends a zstd frame. fzstd does not check it.

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;
const STRIPE = 32;

const wrap = (value: bigint) => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint) => wrap(value << bits) | (value >> (64n - bits));
const round = (sum: bigint, lane: bigint) => wrap(rotate(wrap(sum + lane * P2), 31n) * P1);

/** The high half of the product of two 32-bit numbers. */
function multiplyHigh(a: number, b: number): number {
  const middle = (Math.imul(a >>> 16, b & 0xffff) + (Math.imul(a & 0xffff, b & 0xffff) >>> 16)) | 0;
  const carry = (Math.imul(a & 0xffff, b >>> 16) + (middle & 0xffff)) >>> 16;
  return (Math.imul(a >>> 16, b >>> 16) + (middle >>> 16) + carry) | 0;
}

/** `round` over whole stripes, on 32-bit halves because BigInt is too slow for the bulk. */
function mixStripes(sums: DataView, data: DataView, length: number): void {
  for (let lane = 0; lane < STRIPE; lane += 8) {
    let low = sums.getInt32(lane, true);
    let high = sums.getInt32(lane + 4, true);
    for (let at = lane; at < length; at += STRIPE) {
      const word = data.getInt32(at, true);
      const cross = Math.imul(word, 0xc2b2ae3d) + Math.imul(data.getInt32(at + 4, true), 0x27d4eb4f);
      const product = Math.imul(word, 0x27d4eb4f);
      const sumLow = (low + product) | 0;
      const carry = ((low & product) | ((low | product) & ~sumLow)) >>> 31;
      const sumHigh = (high + multiplyHigh(word, 0x27d4eb4f) + cross + carry) | 0;
      const turnedLow = (sumLow << 31) | (sumHigh >>> 1);
      const turnedHigh = (sumHigh << 31) | (sumLow >>> 1);
      low = Math.imul(turnedLow, 0x85ebca87);
      high =
        (multiplyHigh(turnedLow, 0x85ebca87 | 0) +
          Math.imul(turnedLow, 0x9e3779b1) +
          Math.imul(turnedHigh, 0x85ebca87)) |
        0;
    }
    sums.setInt32(lane, low, true);
    sums.setInt32(lane + 4, high, true);
  }
}

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export class Xxh64 {
  readonly #sums = new DataView(new ArrayBuffer(STRIPE));
  #tail: Uint8Array = new Uint8Array(0);
  #length = 0;

  constructor() {
    for (const [lane, sum] of [P1 + P2, P2, 0n, -P1].entries()) this.#sums.setBigUint64(lane * 8, sum, true);
  }

  update(chunk: Uint8Array): void {
    const bytes = this.#tail.length > 0 ? Buffer.concat([this.#tail, chunk]) : chunk;
    const whole = bytes.length - (bytes.length % STRIPE);
    mixStripes(this.#sums, viewOf(bytes), whole);
    this.#tail = Uint8Array.from(bytes.subarray(whole));
    this.#length += chunk.length;
  }

  lowHalf(): number {
    let hash = P5;
    if (this.#length >= STRIPE) {
      const sums = [0, 8, 16, 24].map((at) => this.#sums.getBigUint64(at, true));
      hash = wrap(rotate(sums[0], 1n) + rotate(sums[1], 7n) + rotate(sums[2], 12n) + rotate(sums[3], 18n));
      for (const sum of sums) hash = wrap((hash ^ round(0n, sum)) * P1 + P4);
    }
    hash = wrap(hash + BigInt(this.#length));
    const tail = viewOf(this.#tail);
    let at = 0;
    for (; at + 8 <= tail.byteLength; at += 8) {
      hash = wrap(rotate(hash ^ round(0n, tail.getBigUint64(at, true)), 27n) * P1 + P4);
    }
    for (; at + 4 <= tail.byteLength; at += 4) {
      hash = wrap(rotate(hash ^ wrap(BigInt(tail.getUint32(at, true)) * P1), 23n) * P2 + P3);
    }
    for (const byte of this.#tail.subarray(at)) hash = wrap(rotate(hash ^ wrap(BigInt(byte) * P5), 11n) * P1);
    hash = wrap((hash ^ (hash >> 33n)) * P2);
    hash = wrap((hash ^ (hash >> 29n)) * P3);
    return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
  }
}
