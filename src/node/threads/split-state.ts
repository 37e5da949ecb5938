// What the threads that read the ranges of one file tell each other.

import type { WaitFor } from "../output.ts";

/** The range whose lines are numbered next. */
const NUMBERING = 0;
/** The range that reports a truncation, plus 1. */
const TELLER = 1;
const WORDS = 2;

export class SplitState {
  readonly #words: Int32Array;
  /** How many stand before the range NUMBERING. */
  readonly #lines: Float64Array;

  constructor(memory: SharedArrayBuffer) {
    this.#words = new Int32Array(memory, 0, WORDS);
    this.#lines = new Float64Array(memory, WORDS * 4);
  }

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(WORDS * 4 + 8);
  }

  /** Trades a range's count of lines for the count of those before it. */
  async numberLines(range: number, lines: number, waitFor: WaitFor): Promise<number> {
    await waitFor(this.#words, NUMBERING, range);
    const [before] = this.#lines;
    this.#lines[0] += lines;
    Atomics.add(this.#words, NUMBERING, 1);
    Atomics.notify(this.#words, NUMBERING);
    return before;
  }

  /** Every range that is still to be read finds a truncation, and only the first to do so reports it. */
  isFirstToTell(range: number): boolean {
    return [0, range + 1].includes(Atomics.compareExchange(this.#words, TELLER, 0, range + 1));
  }
}
