// zstd's own streaming decoder, as the package zstddec compiles it. The calls are those of zstd.h.

import { fromBase64 } from "../bytes.ts";
import { embedded } from "./modules.ts";
import type { FrameDecoder } from "./zstd.ts";

export const MAX_BLOCK = 128 << 10;

interface ZstdExports {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): number;
  /** Negative for an error, and 0 at the end of a frame. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** `ZSTD_inBuffer` and `ZSTD_outBuffer` each hold an address, a size and a position. */
const BUFFER_SIZE = 12;

class StreamingDecoder implements FrameDecoder {
  readonly memory: WebAssembly.Memory;
  readonly #exports: ZstdExports;
  readonly #buffers: number;
  readonly #input: number;
  readonly #output: number;
  #context: number;
  #isInFrame = false;
  close = () => {};

  constructor(exports: ZstdExports) {
    this.#exports = exports;
    this.memory = exports.memory;
    this.#buffers = exports.malloc(2 * BUFFER_SIZE);
    this.#input = exports.malloc(MAX_BLOCK + 3);
    this.#output = exports.malloc(MAX_BLOCK);
    this.#context = exports.ZSTD_createDCtx();
  }

  write(part: Uint8Array, isLast: boolean): Uint8Array | undefined {
    const at = this.#buffers;
    new Uint8Array(this.memory.buffer).set(part, this.#input);
    new Uint32Array(this.memory.buffer, at).set([this.#input, part.length, 0, this.#output, MAX_BLOCK, 0]);
    const result = this.#exports.ZSTD_decompressStream(this.#context, at + BUFFER_SIZE, at);
    this.#isInFrame = result !== 0;
    if (result < 0 || isLast === this.#isInFrame) return undefined;
    // The memory may have grown.
    const { buffer } = this.memory;
    return new Uint8Array(buffer, this.#output, new Uint32Array(buffer, at)[5]);
  }

  abandon(): undefined {
    if (!this.#isInFrame) return;
    this.#exports.ZSTD_freeDCtx(this.#context);
    this.#context = this.#exports.ZSTD_createDCtx();
    this.#isInFrame = false;
  }
}

/** A frame with a compressed block. Its checksum holds only if the output is right. */
export const KNOWN_FRAME = "KLUv/QRYJQEA0DwvYT47IHJlbD1uZXh0LCA8L2JjZHByZXYKAwAgE9Dd080w2MdMqQ==";

const loadPool = embedded({
  name: "zstd",
  wasm: () => import("../../generated/zstd.ts"),
  translated: () => import("../../generated/zstd-js.ts"),
  wrap: (exports: ZstdExports) => new StreamingDecoder(exports),
  selfTest: (decoder) => decoder.write(fromBase64(KNOWN_FRAME), true) !== undefined,
});

export async function loadStreaming(): Promise<() => FrameDecoder> {
  const pool = await loadPool();
  return () => {
    const decoder = pool.take();
    decoder.abandon();
    decoder.close = () => pool.release(decoder);
    return decoder;
  };
}
