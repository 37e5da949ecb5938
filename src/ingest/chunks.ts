// What passes between the stages of reading a file.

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

/** A view with Buffer's native searches. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_SIZE) yield bytes.subarray(at, at + CHUNK_SIZE);
}

let nowhere: MessagePort | undefined;

/**
 * Frees a buffer's memory, by a transfer to a closed port. Left to the collector, such buffers
 * pile up by tens of megabytes, and each new one costs fresh pages.
 */
export function release(bytes: Buffer): void {
  // A small buffer shares its memory with others.
  if (bytes.buffer.byteLength <= Buffer.poolSize) return;
  try {
    if (!nowhere) {
      nowhere = new MessageChannel().port1;
      nowhere.close();
    }
    nowhere.postMessage(null, [bytes.buffer as ArrayBuffer]);
  } catch {
    // Where a runtime refuses, the collector does it.
  }
}

/** Gives a buffer in slices, and then frees it. */
export function* lend(bytes: Buffer): Generator<Uint8Array> {
  yield* slices(bytes);
  release(bytes);
}

/** The bytes of a stream that have been read and are still needed. */
export class Lookahead {
  /** Valid until the next read. */
  bytes: Buffer = Buffer.alloc(0);
  /** The place of `bytes` in the stream. */
  offset = 0;
  readonly #source: Chunks;
  #store: Buffer = this.bytes;
  #damage: Gap | undefined;

  constructor(source: Chunks) {
    this.#source = source;
  }

  /** Adds one chunk to `bytes`. False at the end, or where the source is damaged. */
  async more(): Promise<boolean> {
    if (this.#damage) return false;
    const { done, value } = await this.#source.next();
    if (done) return false;
    if ("cause" in value) {
      this.#damage = value;
      return false;
    }
    const kept = this.bytes;
    const length = kept.length + value.length;
    let start = kept.length > 0 ? kept.byteOffset - this.#store.byteOffset : 0;
    if (start + length > this.#store.length) {
      if (length * 2 > this.#store.length) this.#store = Buffer.allocUnsafeSlow(length * 3);
      this.#store.set(kept);
      start = 0;
    }
    this.#store.set(value, start + kept.length);
    this.bytes = this.#store.subarray(start, start + length);
    return true;
  }

  /** Reads until `bytes` has this length, and tells if it does. */
  async need(length: number): Promise<boolean> {
    while (this.bytes.length < length) if (!(await this.more())) return false;
    return true;
  }

  drop(length: number): void {
    this.offset += Math.min(length, this.bytes.length);
    this.bytes = this.bytes.subarray(length);
  }

  /** The stream from `bytes` on. Later chunks are not copied. */
  async *rest(): Chunks {
    yield* slices(this.bytes);
    if (this.#damage) yield this.#damage;
    yield* this.#source;
  }

  /** Runs a decoder on each undamaged stretch of the stream. */
  async *decode(decoder: (input: Lookahead) => Chunks): Chunks {
    for (;;) {
      yield* decoder(this);
      const damage = this.#damage;
      if (!damage) return;
      this.#damage = undefined;
      this.drop(this.bytes.length);
      yield damage;
    }
  }
}
