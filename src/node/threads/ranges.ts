// Reads a plain file of lines in ranges, each from one cut to the next.

import { readSync } from "node:fs";
import { indexOf, LF, latin1 } from "../../ingest/bytes.ts";
import type { Gap } from "../../ingest/chunks.ts";
import { endsInsideLine } from "../../ingest/framing/partial-lines.ts";
import { causeOf } from "../errors.ts";
import type { OpenFile } from "../files.ts";
import { hasShrunk, SHRANK } from "../open-files.ts";
import { SplitState } from "./split-state.ts";

/** Small enough that a range stays in the processor's cache, and that its rows can wait their turn. */
export const RANGE_SIZE = 1 << 20;
/** Most lines end well within this. */
const PROBE_SIZE = 4096;
const FIRST_LOOK = 1024;

/** A file that is read in ranges. */
export interface Split {
  file: OpenFile;
  /** Where its text starts, after any byte order mark, and its first bytes. */
  start: number;
  head: Uint8Array;
  /** A `SplitState`'s. */
  memory: SharedArrayBuffer;
}

export class RangeFile {
  readonly state: SplitState;
  readonly #file: OpenFile;
  readonly #start: number;
  readonly #buffer: Uint8Array;
  readonly #probe = new Uint8Array(PROBE_SIZE);

  constructor({ file, start, memory }: Split, buffer: Uint8Array = new Uint8Array(RANGE_SIZE + PROBE_SIZE)) {
    this.state = new SplitState(memory);
    this.#file = file;
    this.#start = start;
    this.#buffer = buffer;
  }

  /** Nearly every range is one chunk. */
  *read(range: number): Generator<Uint8Array | Gap> {
    try {
      const from = this.#start + range * RANGE_SIZE;
      const to = from + RANGE_SIZE;
      const start = range === 0 ? from : this.#findCut(from, to);
      // A range that lies inside a line is empty.
      const end = start < to ? this.#findCut(to, Number.POSITIVE_INFINITY) : start;
      let at = start;
      do {
        const chunk = this.#readAt(at, this.#buffer.subarray(0, Math.max(0, end - at)));
        if (hasShrunk(this.#file)) {
          // After a first chunk, only a gap keeps the reader from taking half a line for a whole one.
          if (this.state.isFirstToTell(range) || at > start) yield { cause: SHRANK };
          return;
        }
        if (chunk.length === 0) return;
        at += chunk.length;
        yield chunk;
      } while (at < end);
    } catch (error) {
      yield { cause: `a part cannot be read: ${causeOf(error)}` };
    }
  }

  /**
   * The first place from `from` on where a reader may start, or the end of the file. It gives up past `limit`.
   * Every cut is chosen here, so that two threads agree on the one between their ranges.
   */
  #findCut(from: number, limit: number): number {
    for (let at = from - 1; at < limit; ) {
      const bytes = this.#readAt(at, this.#probe);
      const lineEnd = indexOf(bytes, LF) + 1;
      at += lineEnd || bytes.length;
      if (bytes.length === 0 || (lineEnd > 0 && !endsInsideLine(this.#linesBefore(at)))) return at;
    }
    return limit;
  }

  /** The lines that end at `end` and before it, the last first. Of a very long one, only its start and its end. */
  *#linesBefore(end: number): Generator<string> {
    for (let line = "", at = end - 1; at > this.#start; ) {
      const size = Math.min(line === "" ? FIRST_LOOK : PROBE_SIZE, at - this.#start);
      const text = latin1(this.#readAt(at - size, this.#probe.subarray(0, size)));
      const start = text.lastIndexOf("\n") + 1;
      line =
        text.slice(start) + (line.length > 4 * PROBE_SIZE ? line.slice(0, PROBE_SIZE) + line.slice(-PROBE_SIZE) : line);
      at -= size - start;
      if (start === 0 && at > this.#start) continue;
      yield line;
      line = "";
      at--;
    }
  }

  #readAt(position: number, into: Uint8Array): Uint8Array {
    return into.subarray(0, readSync(this.#file.fd, into, 0, into.length, position));
  }
}
