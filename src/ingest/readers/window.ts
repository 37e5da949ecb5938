// What the readers of containers share: a window on the bytes that have come and are still needed.

import { ByteBuffer } from "../byte-buffer.ts";
import { indexOf, latin1 } from "../bytes.ts";
import type { Reader, ReaderOptions, Recorder } from "../reader.ts";

/** A place to resume at after damage: `pattern` starts with `needle`, and matches within `span` bytes. */
export interface Landmark {
  readonly needle: Uint8Array;
  readonly pattern: RegExp;
  readonly span: number;
}

/** The first landmark that starts in `from` to `to`, or -1. */
export function findLandmark(bytes: Uint8Array, from: number, to: number, { needle, pattern, span }: Landmark): number {
  const part = bytes.subarray(0, to + needle.length - 1);
  let at = indexOf(part, needle, from);
  while (at >= 0 && !pattern.test(latin1(bytes, at, at + span))) at = indexOf(part, needle, at + 1);
  return at;
}

/** A reader that works through `bytes` in steps. What a step leaves unread is kept for the next chunk. */
export abstract class WindowReader implements Reader {
  records = 0;
  protected readonly recorder: Recorder;
  protected readonly options: ReaderOptions;
  readonly #kept = new ByteBuffer();
  /** The chunk itself while nothing is kept, which saves a copy. */
  protected bytes = this.#kept.bytes;
  /** The first byte that is still needed. */
  protected at = 0;
  /** The place of `bytes` in the stream. */
  protected offset = 0;
  /** Why nothing will follow `bytes`, if that is so. */
  protected stop: "end" | "gap" | undefined;

  constructor(recorder: Recorder, options: ReaderOptions) {
    this.recorder = recorder;
    this.options = options;
  }

  /** Reads on from `at`. False if that takes more bytes. */
  protected abstract step(): boolean;

  /** The record that the next byte would belong to. */
  protected abstract currentRecord(): number;

  /** Called after the last step before a gap or the end. */
  protected abstract finish(): void;

  push(chunk: Uint8Array): void {
    const kept = this.#kept;
    const isJoined = kept.bytes.length > 0;
    if (isJoined) kept.append(chunk);
    this.bytes = isJoined ? kept.bytes : chunk;
    while (this.step());
    if (isJoined) kept.drop(this.at);
    else kept.append(chunk.subarray(this.at));
    this.#advance(this.at);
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
    this.#kept.drop();
    this.#advance(this.bytes.length);
    return record;
  }

  #advance(length: number): void {
    this.offset += length;
    this.bytes = this.#kept.bytes;
    this.at = 0;
  }
}
