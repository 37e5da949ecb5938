// bzip2, by the block decoder of the package unbzip2-stream. A block stands by itself and has its own checksum,
// so damage costs only the blocks that it touches.

import bzip2 from "unbzip2-stream/lib/bzip2.js";
import { indexOf, startsWith } from "../bytes.ts";
import { type Lookahead, slices } from "../chunks.ts";
import type { Decoder } from "./index.ts";
import { CORRUPT, CUT, type Member, readMembers } from "./members.ts";

const MAGIC = Uint8Array.of(0x42, 0x5a, 0x68);
const HEADER_SIZE = 4;
/** What starts a block, and what ends a stream before its checksum. Neither is aligned to a byte. */
const BLOCK_MARK = 0x314159265359;
const END_MARK = 0x177245385090;
const MARK_BITS = 48;

const MAX_SYMBOLS = 900_000;
/** The library reads a block in one call, so all of it must be at hand: up to 20 bits a symbol, and the tables. */
const MAX_BLOCK = 2_400_000;

class BitReader {
  bytes: Uint8Array = new Uint8Array(0);
  position = 0;

  get isPastEnd(): boolean {
    return this.position > this.bytes.length * 8;
  }

  /** Highest bit first. Throws past the end. */
  readonly read = (count: number): number => {
    if (count > 24) return this.read(count - 24) * 2 ** 24 + this.read(24);
    const { bytes, position } = this;
    this.position += count;
    if (this.isPastEnd) throw new RangeError("the bzip2 block has no end");
    const at = position >> 3;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return (word << (position & 7)) >>> (32 - count);
  };

  peekMark(): number | undefined {
    if (this.position + MARK_BITS > this.bytes.length * 8) return undefined;
    const mark = this.read(MARK_BITS);
    this.position -= MARK_BITS;
    return mark;
  }
}

class Bzip2Decoder {
  readonly #bits = new BitReader();
  readonly #symbols = new Int32Array(MAX_SYMBOLS);
  #output = new Uint8Array(MAX_SYMBOLS);
  #length = 0;

  constructor() {
    // This sets up the library's scratch space. Every level is then read as the highest.
    const header = [0x425a68, 0x39];
    bzip2.header(() => header.shift() ?? 0);
  }

  readonly #put = (byte: number): void => {
    if (this.#length === this.#output.length) {
      const larger = new Uint8Array(this.#length * 4);
      larger.set(this.#output);
      this.#output = larger;
    }
    this.#output[this.#length++] = byte;
  };

  /** Drops the whole bytes that have been read, and brings a block's worth of input to hand. */
  async #advance(input: Lookahead): Promise<void> {
    input.drop(this.#bits.position >> 3);
    this.#bits.position &= 7;
    await input.need(MAX_BLOCK);
    this.#bits.bytes = input.bytes.subarray(0, MAX_BLOCK);
  }

  /** Goes to the next mark, and tells if there is one. */
  async #findMark(input: Lookahead): Promise<boolean> {
    const bits = this.#bits;
    for (let mark = bits.peekMark(); mark !== BLOCK_MARK && mark !== END_MARK; mark = bits.peekMark()) {
      if (mark !== undefined) bits.position++;
      else if (bits.bytes.length === MAX_BLOCK) await this.#advance(input);
      else return false;
    }
    return true;
  }

  async *readStream(input: Lookahead): Member {
    const bits = this.#bits;
    bits.position = HEADER_SIZE * 8;
    let checksum = 0;
    let isDamaged = false;
    for (let isAfterDamage = false; ; ) {
      await this.#advance(input);
      const start = bits.position;
      try {
        if (bits.peekMark() === END_MARK) {
          bits.position += MARK_BITS;
          const isWrong = (bits.read(32) | 0) !== checksum && !isDamaged;
          // A stream that was cut in its checksum has taken the start of the next.
          input.drop(isWrong ? MARK_BITS / 8 : (bits.position + 7) >> 3);
          return isWrong ? "fails its checksum, so whole blocks may be missing" : undefined;
        }
        this.#length = 0;
        checksum = bzip2.decompress(bits.read, this.#put, this.#symbols, MAX_SYMBOLS, checksum);
      } catch {
        const isCut = bits.isPastEnd && bits.bytes.length < MAX_BLOCK;
        const cause = `the bzip2 block at byte ${input.offset} ${CORRUPT}, and was skipped`;
        bits.position = start + 1;
        if (!(await this.#findMark(input))) {
          input.drop();
          return isCut ? CUT : CORRUPT;
        }
        if (!isAfterDamage) yield { cause };
        isDamaged = isAfterDamage = true;
        continue;
      }
      isAfterDamage = false;
      yield* slices(this.#output.subarray(0, this.#length));
    }
  }
}

const isStart = (bytes: Uint8Array, at = 0) =>
  startsWith(bytes, MAGIC, at) && /[1-9]/.test(String.fromCharCode(bytes[at + 3] ?? 0x39));

function findStart(bytes: Uint8Array, from: number): number {
  let at = indexOf(bytes, MAGIC, from);
  while (at >= 0 && !isStart(bytes, at)) at = indexOf(bytes, MAGIC, at + 1);
  return at;
}

export const decode: Decoder = (input) => {
  const decoder = new Bzip2Decoder();
  return readMembers(input, {
    codec: "bzip2",
    noun: "stream",
    isStart,
    findStart,
    read: () => decoder.readStream(input),
  });
};
