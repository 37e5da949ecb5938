// What the readers of containers share: a view of the bytes that are not yet used up.

import { asBuffer } from "../chunks.ts";
import type { Reader, ReaderOptions, RecordSink } from "../reader.ts";

const EMPTY = Buffer.alloc(0);

/** What marks a place to go on from: `pattern` starts with `needle`, and matches within `span` bytes. */
export interface Landmark {
  readonly needle: Buffer;
  readonly pattern: RegExp;
  readonly span: number;
}

/** The first landmark that starts in `from` to `to`, or -1. */
export function findLandmark(bytes: Buffer, from: number, to: number, { needle, pattern, span }: Landmark): number {
  const part = bytes.subarray(0, to + needle.length - 1);
  let at = part.indexOf(needle, from);
  while (at >= 0 && !pattern.test(bytes.toString("latin1", at, at + span))) at = part.indexOf(needle, at + 1);
  return at;
}

/** A reader that takes steps through `bytes`. What a step leaves waits there for the next chunk. */
export abstract class WindowReader implements Reader {
  records = 0;
  protected readonly sink: RecordSink;
  protected readonly options: ReaderOptions;
  protected bytes: Buffer = EMPTY;
  /** The first byte that is still needed. */
  protected at = 0;
  /** The place of `bytes` in the stream. */
  protected offset = 0;
  /** Why nothing will follow `bytes`, if that is so. */
  protected stop: "end" | "gap" | undefined;
  #store: Buffer = EMPTY;

  constructor(sink: RecordSink, options: ReaderOptions) {
    this.sink = sink;
    this.options = options;
  }

  /** Reads on from `at`. False if that takes more bytes. */
  protected abstract step(): boolean;

  /** The record that the next byte would belong to. */
  protected abstract currentRecord(): number;

  /** Called after the last step before a gap or the end. */
  protected abstract finish(): void;

  push(chunk: Uint8Array): void {
    const isKept = this.bytes.length > 0;
    if (isKept) this.#append(chunk);
    else this.bytes = asBuffer(chunk);
    while (this.step());
    const rest = this.bytes.subarray(this.at);
    this.offset += this.at;
    this.at = 0;
    this.bytes = isKept ? rest : EMPTY;
    if (!isKept) this.#append(rest);
  }

  gap(): number {
    return this.#drain("gap");
  }

  end(): void {
    this.#drain("end");
  }

  /** Moves to the next landmark, and tells if there is one yet. */
  protected seek(landmark: Landmark): boolean {
    const to = Math.max(this.at, this.bytes.length - (this.stop ? 0 : landmark.span));
    const found = findLandmark(this.bytes, this.at, to, landmark);
    this.at = found < 0 ? to : found;
    return found >= 0;
  }

  /** Whether the bytes before `end` are still to come. */
  protected awaits(end: number): boolean {
    return end > this.bytes.length && !this.stop;
  }

  #drain(stop: "end" | "gap"): number {
    this.stop = stop;
    while (this.step());
    const record = this.currentRecord();
    this.finish();
    this.stop = undefined;
    this.offset += this.bytes.length;
    this.bytes = EMPTY;
    this.at = 0;
    return record;
  }

  #append(more: Uint8Array): void {
    const kept = this.bytes;
    const length = kept.length + more.length;
    let start = kept.length > 0 ? kept.byteOffset - this.#store.byteOffset : 0;
    // Going back to the front early, while that is cheap, keeps the bytes in the processor's cache.
    if (start + length > this.#store.length || (start > 0 && kept.length <= more.length)) {
      if (length * 1.25 > this.#store.length) this.#store = Buffer.allocUnsafeSlow(length * 2);
      this.#store.set(kept);
      start = 0;
    }
    this.#store.set(more, start + kept.length);
    this.bytes = this.#store.subarray(start, start + length);
  }
}
