// The shared memory through which threads take tasks and keep their order.

import { turnIfDue } from "../source.ts";

const NEXT_TASK = 0;
/** The task whose rows are written now. */
const WRITING = 1;
const FAILED = 2;
/** Set if it has failed because ranges do not give the answer. */
const MUST_START_AGAIN = 3;
const WORDS = 4;

const PAST_ALL_TASKS = 2 ** 30;

/** Another thread has failed, and says why. */
export class Cancelled extends Error {}

export class Schedule {
  readonly memory: SharedArrayBuffer;
  readonly #words: Int32Array;
  /** For each thread, the bytes that it has read, or -1 until it takes a task. */
  readonly #bytesRead: Float64Array;

  constructor(memory: SharedArrayBuffer) {
    this.memory = memory;
    this.#words = new Int32Array(memory, 0, WORDS);
    this.#bytesRead = new Float64Array(memory, WORDS * 4);
  }

  static create(threads: number): Schedule {
    const schedule = new Schedule(new SharedArrayBuffer(WORDS * 4 + threads * 8));
    schedule.#bytesRead.fill(-1);
    return schedule;
  }

  /** The next task, which may be past the last. */
  claim(thread: number): number {
    this.advance(thread, 0);
    return Atomics.add(this.#words, NEXT_TASK, 1);
  }

  hasClaimed(thread: number): boolean {
    return this.#bytesRead[thread] >= 0;
  }

  /** Hands out no more tasks. */
  close(): void {
    Atomics.store(this.#words, NEXT_TASK, PAST_ALL_TASKS);
  }

  /** Hands out no task below `end`. Returns the one that would have been next. */
  skipTo(end: number): number {
    for (;;) {
      const next = Atomics.load(this.#words, NEXT_TASK);
      if (next >= end || Atomics.compareExchange(this.#words, NEXT_TASK, next, end) === next) return next;
    }
  }

  advance(thread: number, bytes: number): void {
    this.#bytesRead[thread] = Math.max(this.#bytesRead[thread], 0) + bytes;
  }

  get bytesRead(): number {
    return this.#bytesRead.reduce((sum, bytes) => sum + Math.max(bytes, 0), 0);
  }

  get writingTask(): number {
    return Atomics.load(this.#words, WRITING);
  }

  waitToWrite(task: number): Promise<void> {
    return this.waitFor(this.#words, WRITING, task);
  }

  /** Gives the turn to the task `next`. */
  endWriting(next: number): void {
    Atomics.store(this.#words, WRITING, next);
    Atomics.notify(this.#words, WRITING);
  }

  cancel(): void {
    Atomics.store(this.#words, FAILED, 1);
    Atomics.notify(this.#words, WRITING);
  }

  /** Cancels the work, so that it can be done without ranges. */
  startAgain(): never {
    Atomics.store(this.#words, MUST_START_AGAIN, 1);
    this.cancel();
    throw new Cancelled();
  }

  get mustStartAgain(): boolean {
    return Atomics.load(this.#words, MUST_START_AGAIN) === 1;
  }

  throwIfCancelled(): void {
    if (Atomics.load(this.#words, FAILED)) throw new Cancelled();
  }

  /** Resolves when a word of any shared memory has reached that value, unless the work is cancelled. */
  readonly waitFor = async (words: Int32Array, index: number, wanted: number): Promise<void> => {
    for (let now = Atomics.load(words, index); now < wanted; now = Atomics.load(words, index)) {
      this.throwIfCancelled();
      Atomics.wait(words, index, now, 50);
      // Only its event loop tells the main thread that a worker has died.
      await turnIfDue();
    }
  };
}
