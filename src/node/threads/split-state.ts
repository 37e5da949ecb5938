// What the threads that read the ranges of one file tell each other.

/** The range that reports a truncation, plus 1. */
const TELLER = 0;
const WORDS = 1;

export class SplitState {
  readonly #words: Int32Array;

  constructor(memory: SharedArrayBuffer) {
    this.#words = new Int32Array(memory, 0, WORDS);
  }

  static allocate(): SharedArrayBuffer {
    return new SharedArrayBuffer(WORDS * 4);
  }

  /** Every range that is still to be read finds a truncation, and only the first to do so reports it. */
  isFirstToTell(range: number): boolean {
    return [0, range + 1].includes(Atomics.compareExchange(this.#words, TELLER, 0, range + 1));
  }
}
