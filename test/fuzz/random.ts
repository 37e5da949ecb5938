/** Seeded choices: the same seed gives the same inputs on every machine. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed | 0;
    // Neighbouring seeds must not give overlapping sequences.
    this.#state = this.below(2 ** 32) | 0;
  }

  /** An integer from 0 to `limit` - 1. */
  below(limit: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return Math.floor((((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * limit);
  }

  oneIn(times: number): boolean {
    return this.below(times) === 0;
  }

  pick<T>(choices: ArrayLike<T>): T {
    return choices[this.below(choices.length)];
  }

  /** From `min` to `max` results of `make`. */
  list<T>(min: number, max: number, make: () => T): T[] {
    const items: T[] = [];
    for (let count = min + this.below(max - min + 1); count > 0; count--) items.push(make());
    return items;
  }

  /** Up to `max` of the parts, joined. */
  text(parts: ArrayLike<string>, max: number): string {
    return this.list(0, max, () => this.pick(parts)).join("");
  }

  /** Cuts bytes into chunks, which may be empty. */
  chunks(bytes: Uint8Array): Uint8Array[] {
    const max = Math.max(this.pick([2, 17, 300, 70000]), bytes.length >> 9);
    const chunks: Uint8Array[] = [];
    for (let at = 0; at < bytes.length; ) {
      const end = at + this.below(max + 1);
      chunks.push(bytes.subarray(at, end));
      at = end;
    }
    return chunks;
  }
}
