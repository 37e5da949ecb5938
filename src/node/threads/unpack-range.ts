// Unpacks one range of a compressed file: its members from the first at the range's start to the first past its end.
// A worker hands the bytes to the main thread in a ring of shared blocks.

import { type Chunks, type Gap, Lookahead } from "../../ingest/chunks.ts";
import { CODECS, type Codec, type CodecOptions, SIGNATURE_LENGTH } from "../../ingest/codecs/index.ts";
import { FileSource } from "../source.ts";

export const BLOCK_SIZE = 512 << 10;
const BLOCKS = 24;

/** Compressed bytes can look like the start of a member, as does a gzip file that is stored inside one. */
const MAX_ATTEMPTS = 8;
/** How far past its range an attempt may read. */
const MAX_OVERRUN = 32 << 20;

/** Blocks that one worker fills and the main thread reads, in the same order. */
export class Ring {
  readonly memory: SharedArrayBuffer;
  /** Counts of the blocks that have been filled, and read. */
  readonly #counts: Int32Array;

  constructor(memory = new SharedArrayBuffer(BLOCKS * BLOCK_SIZE + 8)) {
    this.memory = memory;
    this.#counts = new Int32Array(memory, BLOCKS * BLOCK_SIZE, 2);
  }

  /** Waits until the next block is free. */
  toFill(): Uint8Array {
    const [filled] = this.#counts;
    while (Atomics.wait(this.#counts, 1, filled - BLOCKS) !== "not-equal");
    return this.#block(filled);
  }

  toRead(): Uint8Array {
    return this.#block(this.#counts[1]);
  }

  markFilled(): void {
    Atomics.add(this.#counts, 0, 1);
  }

  markRead(): void {
    Atomics.add(this.#counts, 1, 1);
    Atomics.notify(this.#counts, 1);
  }

  #block(count: number): Uint8Array {
    return new Uint8Array(this.memory, (count % BLOCKS) * BLOCK_SIZE, BLOCK_SIZE);
  }
}

export interface UnpackRequest {
  path: string;
  codec: string;
  options: CodecOptions;
  from: number;
  to: number;
  /** For standard input: what has been read of it. */
  head: Uint8Array | undefined;
  /** A `Ring`'s. */
  memory: SharedArrayBuffer;
}

/** Each attempt has a start. If it meets no damage, or starts the file, it is the last, and has the next range's start. */
export type UnpackReply = { start: number } | { length: number; position: number } | Gap | { next: number | undefined };

/**
 * Decodes from a member's start until the first that starts at `to` or later, and returns that place.
 * After damage it reads on to the end, as one thread would. At the end it returns infinity.
 */
export async function* decodeRange(
  chunks: Chunks,
  codec: Codec,
  options: CodecOptions,
  start: number,
  to: number,
): AsyncGenerator<Uint8Array | Gap, number> {
  const decoder = await codec.load(options);
  const input = new Lookahead(chunks);
  input.offset = start;
  let isSound = true;
  let next = Number.POSITIVE_INFINITY;
  const stopsAt = (offset: number): boolean => {
    if (isSound && offset >= to) next = offset;
    return next === offset;
  };
  try {
    for await (const chunk of input.decode((bytes) => decoder(bytes, stopsAt))) {
      isSound &&= !("cause" in chunk);
      yield chunk;
    }
  } finally {
    await chunks.return();
  }
  return next;
}

/** The first places in a range where a member may start. */
async function findStarts({ path, from, to }: UnpackRequest, { findStart }: Codec): Promise<number[]> {
  const chunks = new FileSource(path, { start: from }).read();
  const input = new Lookahead(chunks);
  await input.need(to - from + SIGNATURE_LENGTH).finally(() => chunks.return());
  const starts: number[] = [];
  for (let at = -1; findStart && starts.length < MAX_ATTEMPTS; starts.push(from + at)) {
    at = findStart(input.bytes, at + 1);
    if (at < 0 || from + at >= to) break;
  }
  return starts;
}

async function* startingWith(head: Uint8Array | undefined, chunks: Chunks): Chunks {
  if (head) yield head;
  yield* chunks;
}

export async function unpackRange(request: UnpackRequest, reply: (message: UnpackReply) => void): Promise<void> {
  const { path, options, from, to, head } = request;
  const codec = CODECS.find(({ name }) => name === request.codec) as Codec;
  const ring = new Ring(request.memory);
  // A worker that cannot load the decoder dies before it takes anything from a pipe.
  await codec.load(options);
  for (const start of from === 0 ? [0] : await findStarts(request, codec)) {
    reply({ start });
    const source = new FileSource(path, { start: head?.length ?? start });
    const steps = decodeRange(startingWith(head, source.read()), codec, options, start, to);
    let length = 0;
    const send = (): void => {
      if (length === 0) return;
      ring.markFilled();
      reply({ length, position: source.position });
      length = 0;
    };
    for (;;) {
      const { done, value } = await steps.next();
      if (done) {
        send();
        return reply({ next: value });
      }
      if (from > 0 && ("cause" in value || source.position > to + MAX_OVERRUN)) break;
      for (let at = 0; !("cause" in value) && at < value.length; ) {
        const part = value.subarray(at, at + BLOCK_SIZE - length);
        ring.toFill().set(part, length);
        at += part.length;
        length += part.length;
        if (length === BLOCK_SIZE) send();
      }
      if (source.isLive || "cause" in value) send();
      if ("cause" in value) reply(value);
    }
    await steps.return(0);
  }
  reply({ next: undefined });
}
