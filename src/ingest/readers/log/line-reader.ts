// What the formats with one record on each line share.

import { type Block, LineSplitter, lineEnd, TOO_LONG, textEnd, windowEnd } from "../../../bulk/line-splitter.ts";
import { WINDOW_SIZE } from "../../../engine/tape.ts";
import { decodeText } from "../../../engine/text.ts";
import { withoutFragment } from "../../../link/resolve.ts";
import {
  type FormatName,
  type Reader,
  type ReaderOptions,
  type RecordSink,
  recordBase,
  tooLong,
} from "../../reader.ts";
import type { LineHandler, Locator } from "../../scanner/scanner.ts";

/** What one line holds. */
export interface LineFields {
  values: string[];
  url?: string | undefined;
  status?: number | undefined;
  /** Why the line could not be read, or not whole. */
  damage?: string | undefined;
  /** Why something in it that looks like the field was not taken. */
  doubt?: string | undefined;
}

/** A format, fitted to one file. `read` defines it; the kernel does the same for the lines it can. */
export interface LineLayout {
  readonly locator: Locator;
  read(line: Uint8Array): LineFields | undefined;
}

export interface LineFormat {
  readonly name: FormatName;
  /** What to tell the user about a file without any Link value. */
  readonly whenEmpty?: string;
  /** `lines` are the file's first ones that are neither blank nor comments. */
  detect(lines: readonly string[]): boolean;
  fit(lines: readonly string[], options: ReaderOptions): LineLayout;
}

/** Whether at least half of the lines pass. */
export function mostly(lines: readonly string[], test: (line: string) => boolean): boolean {
  return lines.length > 0 && lines.filter(test).length * 2 >= lines.length;
}

export function sampleLines(head: Uint8Array): string[] {
  return decodeText(head)
    .split(/\r?\n/)
    .filter((line) => !/^\s*(?:#|-?\s*$)/.test(line.trim()));
}

export class LineReader implements Reader, LineHandler {
  records: number;
  readonly #layout: LineLayout;
  readonly #sink: RecordSink;
  readonly #options: ReaderOptions;
  readonly #splitter: LineSplitter;
  #hasDoubted = false;

  /** `linesBefore` is for a reader that starts in the middle of a file. */
  constructor(layout: LineLayout, sink: RecordSink, options: ReaderOptions, linesBefore = 0) {
    this.records = linesBefore;
    this.#layout = layout;
    this.#sink = sink;
    this.#options = options;
    this.#splitter = new LineSplitter(options.maxLength);
  }

  push(chunk: Uint8Array): void {
    for (const block of this.#splitter.push(chunk)) this.#readBlock(block);
  }

  gap(): number {
    const record = this.records + 1;
    // Half a line would give half a target. It keeps its number.
    this.records += [...this.#splitter.end()].length;
    return record;
  }

  end(): void {
    for (const block of this.#splitter.end()) this.#readBlock(block);
  }

  line(number: number, line: Uint8Array): void {
    const length = textEnd(line, 0, line.length);
    if (length > this.#options.maxLength) {
      this.#sink.damage(number, tooLong("line", this.#options.maxLength));
      return;
    }
    const fields = this.#layout.read(length < line.length ? line.subarray(0, length) : line);
    if (!fields) return;
    if (fields.damage) this.#sink.damage(number, fields.damage);
    if (fields.doubt && !this.#hasDoubted) this.#sink.notice(fields.doubt);
    this.#hasDoubted ||= fields.doubt !== undefined;
    if (fields.values.length > 0) this.values(number, fields.values, fields.url, fields.status);
  }

  values(number: number, values: string[], url: string | undefined, status?: number): void {
    const base = recordBase(url, this.#options.base);
    this.#sink.record({
      number,
      values,
      base,
      context: base === undefined ? null : withoutFragment(base),
      url,
      status,
    });
  }

  #readBlock(block: Block): void {
    const { maxLength } = this.#options;
    const { scanner } = this.#sink;
    if (block === TOO_LONG) {
      this.#sink.damage(++this.records, tooLong("line", maxLength));
      return;
    }
    for (let at = 0; at < block.length; ) {
      const end = scanner ? windowEnd(block, at, WINDOW_SIZE, maxLength) : at;
      if (scanner && end > at) {
        this.records += scanner.read(block.subarray(at, end), this.records, this.#layout.locator, this);
        at = end;
      } else {
        const stop = lineEnd(block, at);
        this.line(++this.records, block.subarray(at, stop));
        at = stop + 1;
      }
    }
  }
}
