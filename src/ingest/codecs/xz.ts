// xz, by XZ Embedded as the package xz-decompress compiles it.

import { fromBase64, indexOf, startsWith } from "../bytes.ts";
import type { Lookahead } from "../chunks.ts";
import type { Decoder } from "./index.ts";
import { CORRUPT, CUT, type Member, readMembers } from "./members.ts";
import { embedded } from "./modules.ts";

interface XzExports {
  memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, length: number): void;
  /** Returns an `xz_ret`. */
  get_next_output(context: number): number;
}

const MAGIC = Uint8Array.of(0xfd, 0x37, 0x7a, 0x58, 0x5a, 0);
/** The words at the start of a context: the size of its buffers, and an `xz_buf`. */
const [BUFFER_SIZE, INPUT, OUTPUT, OUTPUT_AT] = [0, 1, 4, 5];
const [OK, STREAM_END, NO_PROGRESS] = [0, 1, 8];
const EMPTY = new Uint8Array(0);
const UNPACK = "unpack it first, as with `xz -dc`";
const REFUSALS: Record<number, string> = {
  4: `needs a dictionary over 64 MiB; ${UNPACK}`,
  6: `uses SHA-256 or a filter, which is not read; ${UNPACK}`,
};

/** The output of a step that fails is lost. Steps of a fixed size lose little, and the same however chunks are cut. */
const STEP = 512;
/** A stream that was cut runs on into the next, for at most one LZMA2 chunk. This much is kept to go back to. */
const KEPT = 128 << 10;

class XzDecoder {
  status = OK;
  readonly memory: WebAssembly.Memory;
  readonly #exports: XzExports;
  #context = 0;
  #words = new Uint32Array(0);

  constructor(exports: XzExports) {
    this.#exports = exports;
    this.memory = exports.memory;
  }

  /** The view is empty once the memory has grown. */
  get #state(): Uint32Array {
    if (this.#words.length === 0 || this.#words.buffer !== this.memory.buffer) {
      this.#words = new Uint32Array(this.memory.buffer, this.#context, 6);
    }
    return this.#words;
  }

  reset(): void {
    if (this.#context) this.#exports.destroy_context(this.#context);
    this.#context = this.#exports.create_context();
    this.#words = new Uint32Array(0);
    this.status = OK;
  }

  take(): Uint8Array {
    const output = new Uint8Array(this.memory.buffer, this.#state[OUTPUT], this.#state[OUTPUT_AT]);
    this.#state[OUTPUT_AT] = 0;
    return output;
  }

  /** Gives the output each time that it is full. */
  *write(step: Uint8Array): Generator<Uint8Array> {
    new Uint8Array(this.memory.buffer).set(step, this.#state[INPUT]);
    this.#exports.supply_input(this.#context, step.length);
    for (;;) {
      this.status = this.#exports.get_next_output(this.#context);
      if (this.status === NO_PROGRESS) this.status = OK;
      if (this.status !== OK || this.#state[OUTPUT_AT] < this.#state[BUFFER_SIZE]) return;
      yield this.take();
    }
  }
}

/** A stream has a length that is a multiple of four, and ends in "YZ". */
const mayEndStream = (bytes: Uint8Array, end: number) => bytes[end - 2] === 0x59 && bytes[end - 1] === 0x5a;

async function* readStream(input: Lookahead, decoder: XzDecoder): Member {
  decoder.reset();
  let at = 0;
  while (decoder.status === OK) {
    if (at + STEP > input.bytes.length) await input.need(at + STEP);
    const { bytes } = input;
    if (at >= bytes.length) break;
    let end = at + 4;
    while (end < at + STEP && !mayEndStream(bytes, end)) end += 4;
    for (const output of decoder.write(bytes.subarray(at, end))) yield output;
    // Left alone, the decoder would run on into the next stream. An empty step asks it if this one has ended.
    if (decoder.status === OK && mayEndStream(bytes, end)) yield* decoder.write(EMPTY);
    at = Math.min(end, KEPT);
    input.drop(end - at);
  }
  const rest = decoder.take();
  if (rest.length > 0) yield rest;
  input.drop(decoder.status === STREAM_END ? at : 1);
  if (decoder.status === STREAM_END) return undefined;
  return decoder.status === OK
    ? CUT
    : (REFUSALS[decoder.status] ?? `${CORRUPT}, so what was read from it may be wrong`);
}

/** Its checksum holds only if the output is right. */
const KNOWN_STREAM =
  "/Td6WFoAAATm1rRGAgAhAQwAAACPmEGc4AA+ACJdAB4LyKTZDE/W3VB8WfExEMtRkHvw6k3qeOJmLNkxQvOQcAAAAAAKW/+3O5I1TAABPj9rgyXXH7bzfQEAAAAABFla";

const loadPool = embedded({
  name: "xz",
  wasm: () => import("../../generated/xz.ts"),
  translated: () => import("../../generated/xz-js.ts"),
  wrap: (exports: XzExports) => new XzDecoder(exports),
  selfTest(decoder) {
    decoder.reset();
    for (const step of [fromBase64(KNOWN_STREAM), EMPTY]) decoder.write(step).next();
    return decoder.status === STREAM_END;
  },
});

export async function load(): Promise<Decoder> {
  const pool = await loadPool();
  return async function* (input) {
    const decoder = pool.take();
    try {
      yield* readMembers(input, {
        codec: "xz",
        noun: "stream",
        isStart: (bytes) => startsWith(bytes, MAGIC),
        findStart: (bytes, from) => indexOf(bytes, MAGIC, from),
        read: () => readStream(input, decoder),
      });
    } finally {
      pool.release(decoder);
    }
  };
}
