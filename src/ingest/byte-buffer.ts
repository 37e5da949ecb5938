const EMPTY = new Uint8Array(0);

/** The bytes of a stream that have come and are still needed: added at the end, and dropped from the start. */
export class ByteBuffer {
  /** Valid until the next `append`. */
  bytes: Uint8Array = EMPTY;
  /** The place of `bytes` in the stream. */
  offset = 0;
  #store: Uint8Array = EMPTY;

  append(more: Uint8Array): void {
    const kept = this.bytes;
    const length = kept.length + more.length;
    let start = kept.length > 0 ? kept.byteOffset : 0;
    // Going back to the front early, while that is cheap, keeps the bytes in the processor's cache.
    if (start + length > this.#store.length || (start > 0 && kept.length <= more.length)) {
      if (length * 1.25 > this.#store.length) this.#store = new Uint8Array(length * 2);
      this.#store.set(kept);
      start = 0;
    }
    this.#store.set(more, start + kept.length);
    this.bytes = this.#store.subarray(start, start + length);
  }

  /** Drops everything, unless a length is given. */
  drop(length = this.bytes.length): void {
    this.offset += Math.min(length, this.bytes.length);
    this.bytes = this.bytes.subarray(length);
  }
}
