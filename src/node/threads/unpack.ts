// Has other threads unpack a compressed file, while this one reads what they give.
//
// A file of one member is a single range, for one worker. The ranges of a file of many are shared out among all
// threads. A worker only guesses where its range's first member starts, so its bytes are used only if the range
// before ended just there. Whatever is missing is unpacked here, and so the bytes are always those of one thread.
// A large member is always a worker's, since this thread would otherwise both unpack and read it while the others wait.

import type { Chunks, Gap } from "../../ingest/chunks.ts";
import { counters } from "../../ingest/codecs/counters.ts";
import type { Codec, CodecOptions } from "../../ingest/codecs/index.ts";
import { FileSource, nextTurn, untilAborted } from "../source.ts";
import { Thread } from "./thread.ts";
import { decodeRange, findStart, readRange, type UnpackReply } from "./unpack-range.ts";

/** Of compressed bytes. */
const RANGE_SIZE = 1 << 20;
/** A worker with this many unfinished ranges is behind, and this thread takes the next itself. */
export const MAX_BACKLOG = 3;
export const RANGES_AHEAD_PER_THREAD = 4;
/** More would only wait for the thread that reads. */
export const MAX_WORKERS = 6;

export interface UnpackTask {
  readonly source: FileSource;
  /** Absent for standard input, of which `head` has been read. */
  readonly size: number | undefined;
  readonly head: Uint8Array | undefined;
  /** Whether a second member seems to start in the first bytes. */
  readonly hasManyMembers: boolean;
  readonly codec: Codec;
  readonly options: CodecOptions;
}

class Unpacker extends Thread<UnpackReply> {
  /** Ranges that it was given, and whose last reply has not been taken. */
  ranges = 0;
  isUsed = false;

  get backlog(): number {
    return this.error ? MAX_BACKLOG : this.ranges - this.replies.filter((reply) => "next" in reply).length;
  }
}

/** Workers that serve one file after another. */
export class Unpackers {
  /** The most threads that worked on a file, with this one. */
  threads = 1;
  readonly #most: number;
  readonly #signal: AbortSignal | undefined;
  #workers: Unpacker[] = [];

  constructor(threads: number, signal: AbortSignal | undefined) {
    this.#most = Math.min(threads - 1, MAX_WORKERS);
    this.#signal = signal;
  }

  /** The file's unpacked bytes. `own` is this thread's way to them, in case no worker starts. */
  async *unpack(task: UnpackTask, own: () => Chunks): Chunks {
    const { size = 0, source, codec } = task;
    const isSplit = task.size !== undefined && codec.findStart !== undefined;
    const end = (range: number): number => (isSplit ? (range + 1) * RANGE_SIZE : Number.POSITIVE_INFINITY);
    const reached = new BigInt64Array(new SharedArrayBuffer(8));
    const assign = (range: number, worker: Unpacker | undefined): Unpacker | undefined => {
      if (!worker) return undefined;
      const { head, options } = task;
      worker.send({
        file: source.file,
        codec: codec.name,
        options,
        head,
        reached,
        from: range * RANGE_SIZE,
        to: end(range),
      });
      worker.ranges++;
      return worker;
    };
    /** Who unpacks each range from the current one on. A missing worker stands for this thread. */
    const owners: (Unpacker | undefined)[] = [];
    const endsSoon = async (range: number): Promise<boolean> =>
      end(range + 1) >= size || (await findStart(source.file, codec, end(range), end(range + 1))) >= 0;
    const shareOut = async (range: number): Promise<void> => {
      while (this.#workers.length < this.#most) this.#workers.push(new Unpacker());
      while (owners.length < RANGES_AHEAD_PER_THREAD * (this.#most + 1) && end(range + owners.length - 1) < size) {
        const idlest = this.#workers.reduce((a, b) => (b.backlog < a.backlog ? b : a));
        const isOwn = idlest.backlog >= MAX_BACKLOG && (idlest.error || (await endsSoon(range + owners.length)));
        owners.push(assign(range + owners.length, isOwn ? undefined : idlest));
      }
    };
    try {
      if (isSplit && task.hasManyMembers && (await endsSoon(0))) {
        // This thread begins, while the workers start.
        owners.push(undefined);
        await shareOut(0);
      } else {
        this.#workers[0] ??= new Unpacker();
        owners.push(assign(0, this.#workers[0]));
      }
      for (let range = 0, next = 0; ; ) {
        const worker = owners.shift();
        const taken = worker ? yield* this.#take(worker, next, source) : { length: 0, next: undefined };
        if (worker && range === 0 && taken.next === undefined) {
          if (worker.isUsed) throw worker.error;
          return yield* own();
        }
        if (taken.next !== undefined) next = taken.next;
        else if (next < end(range)) next = yield* this.#decode(task, next, end(range), taken.length);
        if (next === Number.POSITIVE_INFINITY) return;

        Atomics.store(reached, 0, BigInt(next));
        // Ranges that lie inside the last member have nothing to give, so no more of them are shared out.
        range = owners.length > 0 ? range + 1 : Math.floor(next / RANGE_SIZE);
        if (next >= end(range)) continue;
        // The replies that tell each worker's backlog.
        await nextTurn();
        await shareOut(range);
      }
    } finally {
      this.threads = Math.max(this.threads, 1 + this.#workers.filter(({ isUsed }) => isUsed).length);
      // A worker that is still at this file cannot be called back.
      if (this.#workers.some(({ ranges }) => ranges > 0)) this.close();
    }
  }

  close(): void {
    for (const worker of this.#workers.splice(0)) worker.close();
  }

  /** Gives the bytes of the worker's attempt that began at `start`, and the next start if that attempt succeeded. */
  async *#take(
    worker: Unpacker,
    start: number,
    source: FileSource,
  ): AsyncGenerator<Uint8Array | Gap, { length: number; next: number | undefined }> {
    let [length, isRight] = [0, false];
    for (;;) {
      const reply = await untilAborted(worker.receive(), this.#signal);
      if (!reply) return { length, next: undefined };
      if ("next" in reply) {
        worker.ranges--;
        return { length, next: isRight ? reply.next : undefined };
      }
      if ("start" in reply) {
        isRight = reply.start === start;
        worker.isUsed ||= isRight;
      } else if ("cause" in reply) yield reply;
      else {
        if (isRight) {
          length += reply.length;
          source.position = Math.max(source.position, reply.position);
          yield new Uint8Array(reply.block, 0, reply.length);
        }
        worker.send(reply.block);
      }
    }
  }

  /** Unpacks a range here, less the bytes that a worker has given of it. */
  async *#decode(task: UnpackTask, start: number, to: number, given: number): AsyncGenerator<Uint8Array | Gap, number> {
    const file = new FileSource(task.source.file, { start, signal: this.#signal });
    const steps = decodeRange(readRange(file), task.codec, task.options, start, to);
    try {
      for (let toDrop = given; ; ) {
        const { done, value } = await steps.next();
        if (done) return value;
        task.source.position = Math.max(task.source.position, file.position);
        if ("cause" in value) yield value;
        else {
          counters.unpackedHere += value.length;
          if (value.length > toDrop) yield value.subarray(toDrop);
          toDrop = Math.max(0, toDrop - value.length);
        }
      }
    } finally {
      await steps.return(0);
    }
  }
}
