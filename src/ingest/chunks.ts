// What passes between the stages of reading a file.

import { ByteBuffer } from "./byte-buffer.ts";

/** Bytes were lost at this point of the stream. */
export interface Gap {
  readonly cause: string;
}

/** Each chunk is valid until the next one is asked for. */
export type Chunks = AsyncGenerator<Uint8Array | Gap, void, undefined>;

export const CHUNK_SIZE = 256 << 10;

/** A file that cannot be read at all. The message does not name it. */
export class InputError extends Error {
  override name = "InputError";
}

export function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_SIZE) yield bytes.subarray(at, at + CHUNK_SIZE);
}

/** A stream that is read on demand, with the bytes that have been read and not yet dropped. */
export class Lookahead extends ByteBuffer {
  readonly #source: Chunks;
  #gap: Gap | undefined;

  constructor(source: Chunks) {
    super();
    this.#source = source;
  }

  /** A stream of just these bytes. */
  static of(bytes: Uint8Array): Lookahead {
    const input = new Lookahead((async function* () {})());
    input.append(bytes);
    return input;
  }

  /** Adds one chunk to `bytes`. False at the end, or at a gap. */
  async more(): Promise<boolean> {
    if (this.#gap) return false;
    const { done, value } = await this.#source.next();
    if (done) return false;
    if ("cause" in value) this.#gap = value;
    else this.append(value);
    return !this.#gap;
  }

  /** Reads until `bytes` has this length, and tells if it does. */
  async need(length: number): Promise<boolean> {
    while (this.bytes.length < length) if (!(await this.more())) return false;
    return true;
  }

  /** Drops bytes that need not have been read yet, and tells if there were that many. */
  async skip(length: number): Promise<boolean> {
    const end = this.offset + length;
    do this.drop(end - this.offset);
    while (this.offset < end && (await this.more()));
    return this.offset === end;
  }

  /** The stream from `bytes` on. Later chunks are not copied. */
  async *rest(): Chunks {
    yield* slices(this.bytes);
    if (this.#gap) yield this.#gap;
    yield* this.#source;
  }

  /** Runs a decoder on each stretch between gaps. */
  async *decode<Item = Uint8Array>(
    decoder: (input: Lookahead) => AsyncGenerator<Item | Gap, void, undefined>,
  ): AsyncGenerator<Item | Gap, void, undefined> {
    for (;;) {
      yield* decoder(this);
      const gap = this.#gap;
      if (!gap) return;
      this.#gap = undefined;
      this.drop();
      yield gap;
    }
  }
}
