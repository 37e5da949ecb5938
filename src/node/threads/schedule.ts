// The shared memory through which threads take tasks and keep their order.

import { turnIfDue } from "../source.ts";

const NEXT_TASK = 0;
/** The task whose rows are written now. */
const WRITING = 1;
/** The range, counted through all files, whose lines are numbered next. */
const NUMBERING = 2;
const FAILED = 3;
const WORDS = 4;
/** Lines before the range NUMBERING. Then, for each thread, bytes read, or -1 until it takes a task. */
const LINES = 0;
const FIRST_THREAD = 1;

const PAST_ALL_TASKS = 2 ** 30;

/** Another thread has failed, and says why. */
export class Cancelled extends Error {}

export class Schedule {
  readonly memory: SharedArrayBuffer;
  readonly #words: Int32Array;
  readonly #numbers: Float64Array;

  constructor(memory: SharedArrayBuffer) {
    this.memory = memory;
    this.#words = new Int32Array(memory, 0, WORDS);
    this.#numbers = new Float64Array(memory, WORDS * 4);
  }

  static create(threads: number): Schedule {
    const schedule = new Schedule(new SharedArrayBuffer(WORDS * 4 + (FIRST_THREAD + threads) * 8));
    schedule.#numbers.fill(-1, FIRST_THREAD);
    return schedule;
  }

  /** The next task, which may be past the last. */
  claim(thread: number): number {
    this.advance(thread, 0);
    return Atomics.add(this.#words, NEXT_TASK, 1);
  }

  hasClaimed(thread: number): boolean {
    return this.#numbers[FIRST_THREAD + thread] >= 0;
  }

  /** Hands out no more tasks. */
  close(): void {
    Atomics.store(this.#words, NEXT_TASK, PAST_ALL_TASKS);
  }

  advance(thread: number, bytes: number): void {
    this.#numbers[FIRST_THREAD + thread] = Math.max(this.#numbers[FIRST_THREAD + thread], 0) + bytes;
  }

  get bytesRead(): number {
    return this.#numbers.subarray(FIRST_THREAD).reduce((sum, bytes) => sum + Math.max(bytes, 0), 0);
  }

  get writingTask(): number {
    return Atomics.load(this.#words, WRITING);
  }

  waitToWrite(task: number): Promise<void> {
    return this.waitFor(this.#words, WRITING, task);
  }

  endWriting(): void {
    this.#increment(WRITING);
  }

  /** Trades a range's count of lines for the count of those before it in its file. */
  async numberLines(range: number, isFirst: boolean, lines: number): Promise<number> {
    await this.waitFor(this.#words, NUMBERING, range);
    const before = isFirst ? 0 : this.#numbers[LINES];
    this.#numbers[LINES] = before + lines;
    this.#increment(NUMBERING);
    return before;
  }

  cancel(): void {
    Atomics.store(this.#words, FAILED, 1);
    for (const word of [WRITING, NUMBERING]) Atomics.notify(this.#words, word);
  }

  throwIfCancelled(): void {
    if (Atomics.load(this.#words, FAILED)) throw new Cancelled();
  }

  #increment(word: number): void {
    Atomics.add(this.#words, word, 1);
    Atomics.notify(this.#words, word);
  }

  /** Resolves when a word of any shared memory has that value, unless the work is cancelled. */
  readonly waitFor = async (words: Int32Array, index: number, wanted: number): Promise<void> => {
    for (let now = Atomics.load(words, index); now !== wanted; now = Atomics.load(words, index)) {
      this.throwIfCancelled();
      Atomics.wait(words, index, now, 50);
      // Only its event loop tells the main thread that a worker has died.
      await turnIfDue();
    }
  };
}
