// Has other threads unpack a stream of many members, such as a download, which can be read only once and only here.
//
// The stream is cut into batches where a member seems to start. A worker's output is used only if its batch begins
// where the last one ended, and unpacks without damage. Anything else is unpacked here, so the bytes are those of one thread.

import { type Chunks, type Gap, type Lookahead, slices } from "../../ingest/chunks.ts";
import { counters } from "../../ingest/codecs/counters.ts";
import type { Codec, CodecOptions, Decoder } from "../../ingest/codecs/index.ts";
import { nextTurn, untilAborted } from "../source.ts";
import { Thread } from "./thread.ts";
import { MAX_BACKLOG, MAX_WORKERS, RANGES_AHEAD_PER_THREAD } from "./unpack.ts";
import type { BatchReply } from "./unpack-batch.ts";

/** Of compressed bytes. A batch has up to twice as many. */
const BATCH_SIZE = 512 << 10;
/** For a batch and its output. Only the part that is used takes memory. */
const BUFFER_SIZE = 8 << 20;

class BatchWorker extends Thread<BatchReply> {
  /** Batches that it was given, and whose reply has not been taken. */
  batches = 0;

  get backlog(): number {
    return this.error ? MAX_BACKLOG : this.batches - this.replies.length;
  }
}

interface Batch {
  /** Places in the stream. */
  readonly from: number;
  readonly to: number;
  /** None stands for this thread. */
  readonly worker: BatchWorker | undefined;
}

/** Unpacks until the first member from `to` on, and tells if there is one. After damage it reads on to the end. */
async function* unpackHere(input: Lookahead, decoder: Decoder, to: number): AsyncGenerator<Uint8Array | Gap, boolean> {
  let [isSound, hasStopped] = [true, false];
  for await (const chunk of decoder(input, (offset) => (hasStopped = isSound && offset >= to))) {
    if ("cause" in chunk) isSound = false;
    else counters.unpackedHere += chunk.length;
    yield chunk;
  }
  return hasStopped;
}

export class StreamUnpacker {
  /** The threads whose work was used, with this one. */
  threads = 1;
  readonly #codec: Codec;
  readonly #options: CodecOptions;
  readonly #input: Lookahead;
  readonly #workers: BatchWorker[] = [];
  readonly #batches: Batch[] = [];
  readonly #spare: ArrayBuffer[] = [];

  constructor(input: Lookahead, codec: Codec, options: CodecOptions) {
    this.#input = input;
    this.#codec = codec;
    this.#options = options;
  }

  async *unpack(threads: number, signal: AbortSignal | undefined): Chunks {
    const input = this.#input;
    const decoder = await this.#codec.load(this.#options);
    const used = new Set<BatchWorker | undefined>([undefined]);
    try {
      // This thread begins, while the workers start. A stream that is short, or of one member, is left to it.
      let hasMore = await this.#addBatch(undefined);
      while (hasMore && this.#workers.length < Math.min(threads - 1, MAX_WORKERS))
        this.#workers.push(new BatchWorker());
      while (hasMore) {
        await this.#shareOut();
        const { from, to, worker } = this.#batches.shift() ?? { from: 0, to: input.offset + BATCH_SIZE };
        const reply = worker && (await untilAborted(worker.receive(), signal));
        if (worker) worker.batches--;
        if (reply?.end !== undefined && from === input.offset) {
          this.threads = used.add(worker).size;
          input.drop(to - from);
          yield* slices(new Uint8Array(reply.buffer).subarray(to - from, reply.end));
        } else if (input.offset < to) hasMore = yield* unpackHere(input, decoder, to);
        if (reply) this.#spare.push(reply.buffer);
      }
      // After the batches, at most a gap is left.
      yield* input.decode(decoder);
    } finally {
      for (const worker of this.#workers) worker.close();
    }
  }

  async #shareOut(): Promise<void> {
    // The replies that tell each worker's backlog.
    await nextTurn();
    while (this.#batches.length < RANGES_AHEAD_PER_THREAD * (this.#workers.length + 1)) {
      const idlest = this.#workers.reduce((a, b) => (b.backlog < a.backlog ? b : a));
      if (!(await this.#addBatch(idlest.backlog < MAX_BACKLOG ? idlest : undefined))) return;
    }
  }

  /** False near the end, and where a large member comes next. */
  async #addBatch(worker: BatchWorker | undefined): Promise<boolean> {
    const input = this.#input;
    const start = Math.max(0, (this.#batches.at(-1)?.to ?? 0) - input.offset);
    if (!(await input.need(start + 2 * BATCH_SIZE))) return false;
    const bytes = input.bytes.subarray(start, start + 2 * BATCH_SIZE);
    const length = this.#codec.findStart?.(bytes, BATCH_SIZE) ?? -1;
    if (length < 0) return false;
    this.#batches.push({ from: input.offset + start, to: input.offset + start + length, worker });
    if (!worker) return true;
    const buffer = this.#spare.pop() ?? new ArrayBuffer(BUFFER_SIZE);
    new Uint8Array(buffer).set(bytes.subarray(0, length));
    worker.send({ codec: this.#codec.name, options: this.#options, buffer, length }, [buffer]);
    worker.batches++;
    return true;
  }
}
