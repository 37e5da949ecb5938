// The memory through which threads share out tasks and take turns.

const NEXT_TASK = 0;
/** The task whose rows are written now. */
const TURN = 1;
/** The last piece for which the number of lines before it is known. */
const NUMBERED = 2;
const STOPPED = 3;
const WORDS = 4;
/** Lines before the piece NUMBERED. Then, for each thread, bytes read, or -1 until it takes a task. */
const LINES = 0;
const FIRST_THREAD = 1;

/** Another thread has failed, and says why. */
export class Stopped extends Error {}

export class Board {
  readonly memory: SharedArrayBuffer;
  readonly #words: Int32Array;
  readonly #numbers: Float64Array;

  constructor(memory: SharedArrayBuffer) {
    this.memory = memory;
    this.#words = new Int32Array(memory, 0, WORDS);
    this.#numbers = new Float64Array(memory, WORDS * 4);
  }

  static create(threads: number): Board {
    const board = new Board(new SharedArrayBuffer(WORDS * 4 + (FIRST_THREAD + threads) * 8));
    board.#numbers.fill(-1, FIRST_THREAD);
    return board;
  }

  /** The next task, which may be past the last. */
  claim(thread: number): number {
    this.advance(thread, 0);
    return Atomics.add(this.#words, NEXT_TASK, 1);
  }

  hasClaimed(thread: number): boolean {
    return this.#numbers[FIRST_THREAD + thread] >= 0;
  }

  advance(thread: number, bytes: number): void {
    this.#numbers[FIRST_THREAD + thread] = Math.max(this.#numbers[FIRST_THREAD + thread], 0) + bytes;
  }

  get bytesRead(): number {
    return this.#numbers.subarray(FIRST_THREAD).reduce((sum, bytes) => sum + Math.max(bytes, 0), 0);
  }

  get turn(): number {
    return Atomics.load(this.#words, TURN);
  }

  passTurn(): void {
    Atomics.add(this.#words, TURN, 1);
    Atomics.notify(this.#words, TURN);
  }

  awaitTurn(task: number): Promise<void> {
    return this.#until(TURN, task);
  }

  /** The number of lines before a piece, of which `order` others come first in all files together. */
  async takeLines(order: number, isFirst: boolean, lines: number): Promise<number> {
    await this.#until(NUMBERED, order);
    const before = isFirst ? 0 : this.#numbers[LINES];
    this.#numbers[LINES] = before + lines;
    Atomics.add(this.#words, NUMBERED, 1);
    Atomics.notify(this.#words, NUMBERED);
    return before;
  }

  stop(): void {
    Atomics.store(this.#words, STOPPED, 1);
    for (const word of [TURN, NUMBERED]) Atomics.notify(this.#words, word);
  }

  throwIfStopped(): void {
    if (Atomics.load(this.#words, STOPPED)) throw new Stopped();
  }

  async #until(word: number, wanted: number): Promise<void> {
    for (let now = Atomics.load(this.#words, word); now !== wanted; now = Atomics.load(this.#words, word)) {
      this.throwIfStopped();
      // Only its event loop tells the main thread that a worker has died.
      if (Atomics.wait(this.#words, word, now, 50) === "timed-out") await new Promise(setImmediate);
    }
  }
}
