// zstd frames that need a dictionary, as the records of a `.warc.zst` do. The streaming build of the reference decoder
// takes no dictionary, and this one, from the package @bokuweb/zstd-wasm, takes only whole frames.

import { fromBase64 } from "../bytes.ts";
import { embedded } from "./modules.ts";
import type { FrameDecoder } from "./zstd.ts";
import { KNOWN_FRAME, MAX_BLOCK } from "./zstd-streaming.ts";

interface ZstdExports {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(address: number): void;
  ZSTD_createDCtx(): number;
  /** Takes a context, and the address and size of the output, frame and dictionary. Negative for an error. */
  ZSTD_decompress_usingDict(...args: number[]): number;
}

/** Of a larger frame we read this many blocks. The heads of its record are among them. */
const MAX_BLOCKS = 256;
const CAPACITY = MAX_BLOCKS * MAX_BLOCK;
const TOO_LARGE = "is too large to read with a dictionary (the limit is 32 MiB), so only its start was read";

const EMPTY = new Uint8Array(0);

class DictionaryDecoder implements FrameDecoder {
  refusal: string | undefined;
  readonly memory: WebAssembly.Memory;
  readonly #exports: ZstdExports;
  readonly #context: number;
  // Only the pages that a frame touches take up memory.
  readonly #frame: number;
  readonly #output: number;
  #dictionary = [0, 0];
  /** Where each part of the frame so far ends. The first is its header. */
  #ends: number[] = [];
  close = () => {};

  constructor(exports: ZstdExports) {
    this.#exports = exports;
    this.memory = exports.memory;
    this.#context = exports.ZSTD_createDCtx();
    this.#frame = exports.malloc(CAPACITY + 2 * MAX_BLOCK);
    this.#output = exports.malloc(CAPACITY + MAX_BLOCK);
  }

  use(dictionary: Uint8Array): void {
    this.#exports.free(this.#dictionary[0]);
    this.#dictionary = [this.#exports.malloc(dictionary.length), dictionary.length];
    new Uint8Array(this.memory.buffer).set(dictionary, this.#dictionary[0]);
  }

  #decode(start: number, end: number): Uint8Array | undefined {
    const { ZSTD_decompress_usingDict: decompress } = this.#exports;
    const size = decompress(this.#context, this.#output, CAPACITY + MAX_BLOCK, start, end - start, ...this.#dictionary);
    return size < 0 ? undefined : new Uint8Array(this.memory.buffer, this.#output, size);
  }

  write(part: Uint8Array, isLast: boolean): Uint8Array | undefined {
    if (this.#ends.length > MAX_BLOCKS + 1) {
      this.refusal = TOO_LARGE;
      return isLast ? undefined : EMPTY;
    }
    const at = this.#ends.at(-1) ?? this.#frame;
    new Uint8Array(this.memory.buffer).set(part, at);
    this.#ends.push(at + part.length);
    if (!isLast) return EMPTY;
    const output = this.#decode(this.#frame, at + part.length);
    if (output) this.#ends = [];
    return output;
  }

  /** Decodes as many of the first blocks as it can, as a frame that declares no size and no checksum. */
  abandon(): Uint8Array | undefined {
    const ends = this.#ends.splice(0);
    this.refusal = undefined;
    if (ends.length < 2) return undefined;
    const bytes = new Uint8Array(this.memory.buffer);
    const header = [0x28, 0xb5, 0x2f, 0xfd, 0, 17 << 3];
    bytes.set(header, ends[0] - header.length);
    for (let blocks = ends.length - 1, fewer = 1; blocks > 0; blocks -= Math.min(fewer, blocks >> 1 || 1), fewer *= 2) {
      // Marks the block as the last.
      bytes[ends[blocks - 1]] |= 1;
      const output = this.#decode(ends[0] - header.length, ends[blocks]);
      if (output) return output;
    }
    return undefined;
  }
}

const loadPool = embedded({
  name: "zstd-dictionary",
  wasm: () => import("../../generated/zstd-dictionary.ts"),
  translated: () => import("../../generated/zstd-dictionary-js.ts"),
  wrap: (exports: ZstdExports) => new DictionaryDecoder(exports),
  selfTest: (decoder) => decoder.write(fromBase64(KNOWN_FRAME), true) !== undefined,
});

/** The instance is too large to keep idle, so it never returns to the pool. */
export async function open(dictionary: Uint8Array): Promise<FrameDecoder> {
  const decoder = (await loadPool()).take();
  decoder.use(dictionary);
  return decoder;
}
