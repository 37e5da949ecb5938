import { LINE_END, LINE_INDEX, LINE_SIZE, LINE_START, LINE_WORDS, NON_ASCII } from "../engine/tape.ts";
import { decodeText } from "../engine/text.ts";
import { collect } from "../link/collect.ts";
import type { Link } from "../link/link.ts";
import { parseValue } from "../link/parse.ts";
import type { Settings } from "../link/settings.ts";
import { textEnd } from "./line-splitter.ts";

/**
 * Lines are decoded this many bytes at a time, because a call to the decoder costs more than a line's bytes do.
 * It is small, since a kept link's target keeps the text alive that it was cut from.
 */
const SPAN_BYTES = 2048;

export function nextLine(words: Int32Array, line: number): number {
  return line + LINE_WORDS + words[line + LINE_SIZE];
}

/** Whether the line has links, all of which the tape tells. It then has no problem. */
export function isUsual(words: Int32Array, line: number): boolean {
  return (words[line] & ~NON_ASCII) === 0 && words[line + LINE_SIZE] > 0;
}

/** The lines of one window, as the kernel left them. A line is known by its place on the tape. */
export class TapedLines {
  /** A copy of the kernel's tape, because user code may parse. */
  words: Int32Array = new Int32Array(0);
  bytes: Uint8Array = new Uint8Array(0);
  firstRecord = 0;
  /** The text of a span of `bytes`, unless its offsets differ from theirs. */
  #span: string | undefined;
  #spanStart = 0;
  #spanEnd = 0;

  /** Moves on to another window. */
  reset(bytes: Uint8Array, firstRecord: number): void {
    this.bytes = bytes;
    this.firstRecord = firstRecord;
    this.#spanStart = this.#spanEnd = 0;
  }

  record(line: number): number {
    return this.firstRecord + this.words[line + LINE_INDEX];
  }

  start(line: number): number {
    return this.words[line + LINE_START];
  }

  end(line: number): number {
    return textEnd(this.bytes, this.start(line), this.words[line + LINE_END]);
  }

  text(line: number): string {
    const start = this.start(line);
    const end = this.end(line);
    if (this.words[line] & NON_ASCII) return decodeText(this.bytes.subarray(start, end));
    if (start < this.#spanStart || end > this.#spanEnd) this.#decodeSpan(start, end);
    const span = this.#span;
    if (span === undefined) return decodeText(this.bytes.subarray(start, end));
    return span.slice(start - this.#spanStart, end - this.#spanStart);
  }

  #decodeSpan(start: number, lineEnd: number): void {
    const bytes = this.bytes.subarray(start, Math.max(lineEnd, start + SPAN_BYTES));
    const text = decodeText(bytes);
    this.#span = text.length === bytes.length ? text : undefined;
    this.#spanStart = start;
    this.#spanEnd = start + bytes.length;
  }

  /** The links of a usual line. */
  links(line: number, text: string, settings: Settings): readonly Link[] {
    const { words } = this;
    const at = line + LINE_WORDS;
    // The tape counts bytes, and the builder UTF-16 units.
    if (words[line] & NON_ASCII) return parseValue(text, settings).all;
    return collect(text, words, at, at + words[line + LINE_SIZE], settings, []);
  }
}
