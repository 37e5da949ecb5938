// The host's side of assembly/inflate.

import { fromBase64 } from "../bytes.ts";
import { embedded } from "./modules.ts";
import { loadNative } from "./native.ts";

/** Decodes one deflate stream (RFC 1951) after another. */
export interface Inflater {
  /** Set when the stream has ended: the number of bytes of the last write that follow it. */
  readonly unused: number | undefined;
  /** Set when the stream proved corrupt: the reason, in zlib's words. */
  readonly error: string | undefined;
  /** The length and the CRC-32 of the output so far. */
  readonly size: number;
  readonly crc: number;
  reset(): void;
  /** Gives at once the first chunk of output of the stream that these bytes begin. Reset before the next write. */
  start(bytes: Uint8Array): Uint8Array;
  /** Gives all the output that the input so far allows. Each chunk is valid until the next. */
  write(bytes: Uint8Array): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  /** Says that no more input follows. Only then does zlib tell that a stream ended with the last byte. */
  end?(): Promise<void>;
  close(): void;
}

interface InflateExports {
  memory: WebAssembly.Memory;
  reset(): void;
  reserve(length: number): number;
  run(): number;
  take(): number;
  outputEnd(): number;
  crc(): number;
  unused(): number;
}

const MAX_INPUT = 64 << 10;
const [NEEDS_INPUT, OUTPUT_FULL, DONE] = [0, 1, 2];
/** The statuses after `DONE`. */
const ERRORS = [
  "invalid block type",
  "invalid stored block lengths",
  "too many length or distance symbols",
  "invalid code lengths set",
  "invalid bit length repeat",
  "invalid code -- missing end-of-block",
  "invalid literal/lengths set",
  "invalid distances set",
  "invalid literal/length code",
  "invalid distance code",
  "invalid distance too far back",
];

class ModuleInflater implements Inflater {
  unused: number | undefined;
  error: string | undefined;
  size = 0;
  crc = 0;
  readonly memory: WebAssembly.Memory;
  readonly #exports: InflateExports;
  readonly #bytes: Uint8Array;
  #status = NEEDS_INPUT;
  /** How much of the current write the module has had. */
  #fed = 0;
  close = () => {};

  constructor(exports: InflateExports) {
    this.#exports = exports;
    this.memory = exports.memory;
    this.#bytes = new Uint8Array(exports.memory.buffer);
  }

  reset(): void {
    this.#exports.reset();
    this.unused = this.error = undefined;
    this.size = this.crc = this.#fed = 0;
    this.#status = NEEDS_INPUT;
  }

  start(bytes: Uint8Array): Uint8Array {
    this.reset();
    return this.#inflate(bytes);
  }

  *write(bytes: Uint8Array): Generator<Uint8Array> {
    this.#fed = 0;
    do {
      const output = this.#inflate(bytes);
      if (output.length > 0) yield output;
    } while (this.#status === OUTPUT_FULL);
  }

  /** Goes on until the bytes are used up, the output is full or the stream ends. */
  #inflate(bytes: Uint8Array): Uint8Array {
    const exports = this.#exports;
    do {
      if (this.#status === NEEDS_INPUT) {
        const part = bytes.length > MAX_INPUT ? bytes.subarray(this.#fed, this.#fed + MAX_INPUT) : bytes;
        this.#bytes.set(part, exports.reserve(part.length));
        this.#fed += part.length;
      }
      this.#status = exports.run();
    } while (this.#status === NEEDS_INPUT && this.#fed < bytes.length);
    if (this.#status === DONE) this.unused = exports.unused() + bytes.length - this.#fed;
    if (this.#status > DONE) this.error = ERRORS[this.#status - DONE - 1];
    const output = this.#bytes.subarray(exports.take(), exports.outputEnd());
    this.size += output.length;
    this.crc = exports.crc() >>> 0;
    return output;
  }
}

/** Has dynamic codes, near and far matches, and enough output for the fast CRC. */
const KNOWN_INPUT =
  "7dA7DoMwEAXAPqfgBnxiEFEc7pKCLkIIUXD80OJt0qUZl0+73qfJ9Vo307Pa5s9rmY/9ls+gLYNUBo+wMpRJ15fJPcyk8M8QTo2hTdvExl2cSimWvNx7//gyI0aMGDFixIgRI0aMGDFixIgRI0aMGDFixIgRI0aMGDFixIgRI0aMGDFixIgRI0aMGDFixIgRI0aMGDFixOgvRl8=";
const KNOWN_CRC = 0xe1e6a682;

const loadPool = embedded({
  name: "inflate",
  wasm: () => import("../../generated/inflate.ts"),
  translated: () => import("../../generated/inflate-js.ts"),
  wrap: (exports: InflateExports) => new ModuleInflater(exports),
  selfTest(inflater) {
    inflater.start(fromBase64(KNOWN_INPUT));
    return inflater.unused === 0 && inflater.crc === KNOWN_CRC;
  },
});

/**
 * Returns a function that opens an inflater. Reset it before each stream, and close it after the last.
 * With `isSync`, its `write` never gives an async iterable.
 */
export async function loadInflater(isSync = false): Promise<() => Inflater> {
  const pool = await loadPool();
  const native = pool.isWasm || isSync ? undefined : await loadNative();
  return () => {
    const inflater = pool.take();
    inflater.close = () => pool.release(inflater);
    return native?.speedUp(inflater) ?? inflater;
  };
}

export const isOpen = (inflater: Inflater): boolean => inflater.unused === undefined && !inflater.error;
