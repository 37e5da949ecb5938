// The host's side of assembly/zstd.

import { fromBase64 } from "../bytes.ts";
import { readNumber } from "./members.ts";
import { embedded } from "./modules.ts";
import { BLOCK_HEADER, type FrameHeader, parseHeader } from "./zstd-header.ts";

interface ZstdExports {
  memory: WebAssembly.Memory;
  input(): number;
  reserveDictionary(length: number): number;
  startFrame(window: number, hasChecksum: boolean): number;
  decodeBlock(type: number, size: number): number;
  outputEnd(): number;
  checksum(): number;
}

const [READY, NO_MEMORY] = [0, 2];
const TOO_LITTLE_MEMORY = "needs more memory than there is; unpack it first, as with `zstd -dc`";
const EMPTY = new Uint8Array(0);

export class FrameDecoder {
  /** Set if the last write failed for another reason than damage. */
  refusal: string | undefined;
  readonly memory: WebAssembly.Memory;
  readonly #exports: ZstdExports;
  #bytes = EMPTY;
  #dictionaryId = 0;
  /** Absent between frames. */
  #frame: FrameHeader | undefined;
  #size = 0;
  #hasAllBlocks = false;
  close = () => {};

  constructor(exports: ZstdExports) {
    this.#exports = exports;
    this.memory = exports.memory;
  }

  /** A dictionary that there is no memory for leaves the frames that name it corrupt. */
  use(dictionary: Uint8Array = EMPTY): void {
    const at = this.#exports.reserveDictionary(dictionary.length);
    if (at) new Uint8Array(this.memory.buffer).set(dictionary, at);
    this.#dictionaryId = at && readNumber(dictionary, 4, 4);
  }

  /**
   * Takes a frame's header, one block, or its checksum, and is told which part is the last.
   * Gives the output, which is valid until the next call, or `undefined` if the part is wrong.
   */
  write(part: Uint8Array, isLast: boolean): Uint8Array | undefined {
    const frame = this.#frame;
    if (!frame) return this.#start(parseHeader(part));
    if (isLast) this.#frame = undefined;
    const exports = this.#exports;
    if (this.#hasAllBlocks) return readNumber(part, 0, part.length) === exports.checksum() >>> 0 ? EMPTY : undefined;

    const header = readNumber(part, 0, BLOCK_HEADER);
    this.#hasAllBlocks = (header & 1) === 1;
    this.#bytes.set(part, exports.input() - BLOCK_HEADER);
    const start = exports.decodeBlock((header >> 1) & 3, header >> 3);
    if (start === 0) return undefined;
    const output = this.#bytes.subarray(start, exports.outputEnd());
    this.#size += output.length;
    const { size = this.#size } = frame;
    return (this.#hasAllBlocks ? this.#size === size : this.#size <= size) ? output : undefined;
  }

  #start(frame: FrameHeader): Uint8Array | undefined {
    if (frame.hasReservedFlag || (frame.dictionaryId !== 0 && frame.dictionaryId !== this.#dictionaryId))
      return undefined;
    const status = this.#exports.startFrame(
      Math.min(frame.window, frame.size ?? frame.window),
      frame.checksumLength > 0,
    );
    if (status === NO_MEMORY) this.refusal = TOO_LITTLE_MEMORY;
    if (status !== READY) return undefined;
    // The memory may have grown.
    if (this.#bytes.buffer !== this.memory.buffer) this.#bytes = new Uint8Array(this.memory.buffer);
    [this.#frame, this.#size, this.#hasAllBlocks] = [frame, 0, false];
    return EMPTY;
  }

  /** Gives up the frame. */
  abandon(): void {
    this.#frame = this.refusal = undefined;
  }
}

/** A frame with a compressed block, and where its parts end. Its checksum holds only if the output is right. */
const KNOWN_FRAME = "KLUv/QRYJQEA0DwvYT47IHJlbD1uZXh0LCA8L2JjZHByZXYKAwAgE9Dd080w2MdMqQ==";
const KNOWN_ENDS = [6, 45, 49];

const loadPool = embedded({
  name: "zstd",
  wasm: () => import("../../generated/zstd.ts"),
  translated: () => import("../../generated/zstd-js.ts"),
  wrap: (exports: ZstdExports) => new FrameDecoder(exports),
  selfTest(decoder) {
    const frame = fromBase64(KNOWN_FRAME);
    return KNOWN_ENDS.every((end, index) =>
      decoder.write(frame.subarray(KNOWN_ENDS[index - 1], end), end === frame.length),
    );
  },
});

export async function loadDecoder(): Promise<(dictionary?: Uint8Array) => FrameDecoder> {
  const pool = await loadPool();
  return (dictionary) => {
    const decoder = pool.take();
    decoder.abandon();
    decoder.use(dictionary);
    decoder.close = () => pool.release(decoder);
    return decoder;
  };
}
