// Cuts a log into lines, and has the shortcut or the parser read each.

import { lineEnd, textEnd, windowEnd } from "../../../bulk/line-splitter.ts";
import { WINDOW_SIZE } from "../../../engine/tape.ts";
import { ByteBuffer } from "../../byte-buffer.ts";
import { indexOf, LF, latin1 } from "../../bytes.ts";
import { JsonSplitter, MAX_ARRAY_LENGTH } from "../../framing/json-splitter.ts";
import { LineJoiner } from "../../framing/partial-lines.ts";
import { type Reader, type ReaderOptions, type Recorder, tooLong } from "../../reader.ts";
import type { LineParser } from "./line-parser.ts";

const isNul = (byte: number): boolean => byte === 0;

export class LineReader implements Reader {
  records: number;
  readonly #parser: LineParser;
  readonly #recorder: Recorder;
  readonly #options: ReaderOptions;
  readonly #joiner: LineJoiner;
  /** The line that has no line feed yet. */
  readonly #carry = new ByteBuffer();
  /** What takes the rest of that line, if it is too long to keep: JSON is read object by object. */
  #overflow: JsonSplitter | "skipped" | undefined;

  /** `linesBefore` is for a reader that starts in the middle of a file. */
  constructor(parser: LineParser, recorder: Recorder, options: ReaderOptions, linesBefore = 0) {
    this.records = linesBefore;
    this.#parser = parser;
    this.#recorder = recorder;
    this.#options = options;
    this.#joiner = new LineJoiner(options.maxLength);
  }

  get preamble(): string | undefined {
    return this.#joiner.isOpen ? undefined : this.#parser.directive;
  }

  resume(preamble: string): void {
    if (preamble !== this.#parser.directive) this.#parser.read(preamble);
  }

  push(chunk: Uint8Array): void {
    let start = 0;
    if (this.#carry.bytes.length > 0 || this.#overflow) {
      start = indexOf(chunk, LF) + 1;
      this.#keep(start > 0 ? chunk.subarray(0, start - 1) : chunk);
      if (start === 0) return;
      this.#endLine();
    }
    let end = chunk.length;
    while (end > start && chunk[end - 1] !== LF) end--;
    this.#readLines(chunk.subarray(start, end));
    this.#keep(chunk.subarray(end));
  }

  gap(): number {
    const record = this.records + 1;
    // Half a line would give half a target. It keeps its number.
    if (this.#carry.bytes.length > 0 || this.#overflow) this.records++;
    this.#carry.drop();
    this.#overflow = undefined;
    this.#joiner.abandon();
    return record;
  }

  end(): void {
    if (this.#carry.bytes.length > 0 || this.#overflow) this.#endLine();
    for (const number of this.#joiner.abandon())
      this.#recorder.damage(number, "the last part of this line is missing, so it was skipped");
  }

  /** Reads one line, or one object of a JSON document, under that number. */
  readOne(number: number, bytes: Uint8Array | string): void {
    const { shortcut } = this.#recorder;
    if (shortcut && typeof bytes !== "string" && bytes.length < WINDOW_SIZE && !this.#joiner.isOpen)
      shortcut.read(this.#parser, bytes, number - 1, this.#readSlowly);
    else this.#bypass(number, bytes);
  }

  #bypass(number: number, line: Uint8Array | string): void {
    this.#recorder.shortcut?.bypass(this.#joiner.isOpen ? "a partial line" : "a long line");
    if (typeof line === "string") this.#readText(number, line);
    else this.#readSlowly(number, line);
  }

  /** Tells whether the shortcut may go on with the next line. */
  readonly #readSlowly = (number: number, bytes: Uint8Array): boolean =>
    this.#readText(number, latin1(bytes, 0, textEnd(bytes, 0, bytes.length)));

  #readText(number: number, text: string): boolean {
    const joined = this.#joiner.add(number, text);
    if (joined?.text !== undefined) {
      this.#parser.number = joined.number;
      this.#parser.read(joined.text);
    } else if (joined) this.#recorder.damage(joined.number, tooLong("line", this.#options.maxLength));
    return !this.#joiner.isOpen;
  }

  #readLines(lines: Uint8Array): void {
    const { shortcut } = this.#recorder;
    for (let at = 0; at < lines.length; ) {
      const end = shortcut && !this.#joiner.isOpen ? windowEnd(lines, at, WINDOW_SIZE, this.#options.maxLength) : at;
      if (shortcut && end > at) {
        const passed = shortcut.read(this.#parser, lines.subarray(at, end), this.records, this.#readSlowly);
        this.records += passed.lines;
        at += passed.bytes;
        continue;
      }
      const stop = lineEnd(lines, at);
      if (stop - at <= Math.min(this.#options.maxLength, MAX_ARRAY_LENGTH))
        this.#bypass(++this.records, lines.subarray(at, stop));
      else {
        this.#keep(lines.subarray(at, stop));
        this.#endLine();
      }
      at = stop + 1;
    }
  }

  #keep(more: Uint8Array): void {
    if (this.#overflow) {
      if (this.#overflow !== "skipped") this.#overflow.push(more);
      return;
    }
    const carry = this.#carry;
    const { maxLength } = this.#options;
    // A run of NULs is as good as a short one, however many chunks it fills.
    const isInRun = more.length > 4 && more[0] === 0 && more.every(isNul);
    if (!isInRun || carry.bytes.at(-4) !== 0 || carry.bytes.at(-1) !== 0)
      carry.append(isInRun ? more.subarray(0, 4) : more);
    const { bytes } = carry;
    if (
      bytes.length > MAX_ARRAY_LENGTH &&
      this.#parser.expected === "log" &&
      /^\[? *\{ *"/.test(latin1(bytes, 0, 16))
    ) {
      const object = (_: number, json: Uint8Array | string): void => this.readOne(this.records + 1, json);
      const damage = (_: number, cause: string): void => this.#recorder.damage(this.records + 1, cause);
      const notice = (_: number, message: string): void => this.#recorder.notice(message, this.records + 1);
      this.#overflow = new JsonSplitter({ object, damage, notice }, maxLength);
      this.#overflow.push(bytes);
    } else if (textEnd(bytes, 0, bytes.length) > maxLength) this.#overflow = "skipped";
    if (this.#overflow) carry.drop();
  }

  #endLine(): void {
    const overflow = this.#overflow;
    const { bytes } = this.#carry;
    if (overflow === "skipped") this.#recorder.damage(this.records + 1, tooLong("line", this.#options.maxLength));
    else if (overflow) overflow.end();
    else this.readOne(this.records + 1, bytes);
    this.records++;
    this.#overflow = undefined;
    this.#carry.drop();
  }
}
