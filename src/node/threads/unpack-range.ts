// Unpacks one range of a compressed file: its members from the first at the range's start to the first past its end.
// A worker moves the bytes to the main thread in blocks, and gets each block back. Copying to and from shared memory
// would be several times slower.

import { type Chunks, type Gap, Lookahead } from "../../ingest/chunks.ts";
import { CODECS, type Codec, type CodecOptions, SIGNATURE_LENGTH } from "../../ingest/codecs/index.ts";
import type { ListedFile } from "../files.ts";
import { FileSource, nextTurn } from "../source.ts";

const BLOCK_SIZE = 512 << 10;
const MAX_BLOCKS = 32;
/** Little is read past the end of a range. */
const READ_SIZE = 128 << 10;

/** Compressed bytes can look like the start of a member, as does a gzip file that is stored inside one. */
const MAX_ATTEMPTS = 8;
/** How far past its range an attempt may read, while its start is still a guess. */
const MAX_OVERRUN = 32 << 20;

/** A worker's blocks. It waits while the main thread has them all. */
export class Blocks {
  readonly #free: ArrayBuffer[] = [];
  #count = 0;
  #wake = (): void => {};

  async take(): Promise<Uint8Array<ArrayBuffer>> {
    // Lets in the blocks that are on their way back.
    await nextTurn();
    if (this.#free.length === 0 && this.#count++ < MAX_BLOCKS) return new Uint8Array(BLOCK_SIZE);
    while (this.#free.length === 0) await new Promise<void>((resolve) => (this.#wake = resolve));
    return new Uint8Array(this.#free.pop() as ArrayBuffer);
  }

  giveBack(block: ArrayBuffer): void {
    this.#free.push(block);
    this.#wake();
  }
}

let readBuffer: Uint8Array | undefined;

/** A thread reads one range at a time, so they all share a buffer. */
export function readRange(source: FileSource): Chunks {
  readBuffer ??= new Uint8Array(READ_SIZE);
  return source.read(readBuffer);
}

export interface UnpackRequest {
  /** The main thread has it open. */
  file: ListedFile;
  codec: string;
  options: CodecOptions;
  from: number;
  to: number;
  /** For standard input: what has been read of it. */
  head: Uint8Array | undefined;
  /** In shared memory: the start of the member that the main thread has come to. */
  reached: BigInt64Array;
}

/** Each attempt has a start. If it meets no damage, or starts the file, it is the last, and has the next range's start. */
export type UnpackReply =
  { start: number } | { block: ArrayBuffer; length: number; position: number } | Gap | { next: number | undefined };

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

/** The first place from `from` on, and before `to`, where a member may start; or -1. */
export async function findStart(file: ListedFile, codec: Codec, from: number, to: number): Promise<number> {
  const chunks = readRange(new FileSource(file, { start: from }));
  const input = new Lookahead(chunks);
  let at = -1;
  while (at < 0 && from + input.offset < to && (await input.more())) {
    at = codec.findStart?.(input.bytes, 0) ?? -1;
    if (at < 0) input.drop(Math.max(0, input.bytes.length - SIGNATURE_LENGTH));
  }
  await chunks.return();
  return at >= 0 && from + input.offset + at < to ? from + input.offset + at : -1;
}

async function* startingWith(head: Uint8Array | undefined, chunks: Chunks): Chunks {
  if (head) yield head;
  yield* chunks;
}

export async function unpackRange(
  { file, codec: name, options, from, to, head, reached }: UnpackRequest,
  blocks: Blocks,
  reply: (message: UnpackReply, transfer?: ArrayBuffer[]) => void,
): Promise<void> {
  const codec = CODECS.find((codec) => codec.name === name) as Codec;
  // A worker that cannot load the decoder dies before it takes anything from a pipe.
  await codec.load(options);
  const mainStart = (): number => Number(Atomics.load(reached, 0));
  for (let attempt = 0, start = from - 1; attempt < MAX_ATTEMPTS; attempt++) {
    start = from === 0 ? 0 : await findStart(file, codec, Math.max(start + 1, mainStart()), to);
    if (start < 0) break;
    reply({ start });
    const source = new FileSource(file, { start: head?.length ?? start });
    const steps = decodeRange(startingWith(head, readRange(source)), codec, options, start, to);
    let block: Uint8Array<ArrayBuffer> | undefined;
    let length = 0;
    const send = (): void => {
      if (block) reply({ block: block.buffer, length, position: source.position }, [block.buffer]);
      [block, length] = [undefined, 0];
    };
    for (;;) {
      const { done, value } = await steps.next();
      if (done) {
        send();
        return reply({ next: value });
      }
      const isDoubtful = source.position > to + MAX_OVERRUN && mainStart() !== start;
      if (from > 0 && ("cause" in value || isDoubtful)) break;
      for (let at = 0; !("cause" in value) && at < value.length; ) {
        const part = value.subarray(at, at + BLOCK_SIZE - length);
        block ??= await blocks.take();
        block.set(part, length);
        at += part.length;
        length += part.length;
        if (length === BLOCK_SIZE) send();
      }
      if (source.isLive || "cause" in value) send();
      if ("cause" in value) reply(value);
    }
    send();
    await steps.return(0);
  }
  reply({ next: undefined });
}
