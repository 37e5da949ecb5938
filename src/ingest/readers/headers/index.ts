// Dumps of curl and wget, and plain blocks of fields. A record is a response.
// This file cuts lines, removes collectors' prefixes and skips bodies; transcript.ts reads the lines.

import { CR, indexOf, LF, latin1 } from "../../bytes.ts";
import { prefixEnds, withoutColours } from "../../framing/prefixes.ts";
import { type Format, tooLong } from "../../reader.ts";
import { skipLineBreaks } from "../http-head.ts";
import { WindowReader } from "../window.ts";
import { bidForDump } from "./bid.ts";
import { Bodies } from "./bodies.ts";
import { FIELD_LINE, LINK_LIKE, PLAIN_HEAD, trimReturns } from "./lines.ts";
import { COMMAND } from "./requests.ts";
import { type Body, type Dump, Transcript } from "./transcript.ts";

/** Outside a head only the end of a line matters, so a body may be one line of any length. */
const MAX_OTHER_LINE = 16 << 10;
/** The longest body that is skipped by its Content-Length. */
const MAX_SKIPPED_BODY = 4 << 20;
/** How far to look past a body for the next head. */
const LOOKAHEAD = 256;
const TEXT_LENGTH = 2048;
/** The same for a run of plain heads. It is decoded anew when less than a long head is left. */
const [RUN_LENGTH, LONG_HEAD] = [MAX_OTHER_LINE, 2048];
const LETTER_H = 0x48;
/** How many programs may write to one log at a time. */
const MAX_STREAMS = 64;

const TIMES = /\d{4}-\d\d-\d\dT\S+|[A-Z][a-z]{2} [ \d]?\d \d\d:\S+/g;

class HeadersReader extends WindowReader {
  readonly #dump: Dump = {
    recorder: this.recorder,
    options: this.options,
    bodies: this.recorder.needs.pages ? new Bodies(this.recorder, () => this.#passed()) : undefined,
    heldLength: 0,
    nextRecord: () => ++this.records,
  };
  /** The lines without a prefix. */
  readonly #bare = new Transcript(this.#dump, false);
  /** By their prefix without its time. The one that wrote last comes last. */
  readonly #streams = new Map<string, Transcript>();
  /** Whether this dump shows bodies, once that is known. */
  #hasBodies: boolean | undefined;
  /** How much of the line at `at` is known to have no line feed. */
  #searched = 0;
  /** Whether the start of the line at `at` was dropped. */
  #isPartial = false;
  #hasNoticed = false;
  #passedFrom = 0;
  /** The bytes from `#textStart` in the stream on. One call decodes many lines. */
  #text = "";
  #textStart = 0;

  protected step(): boolean {
    this.#passedFrom = this.at;
    const goesOn = this.#readOn();
    this.#dump.bodies?.gather();
    return goesOn;
  }

  /** The bytes that this step has passed, each once. The line at hand may begin a body, or end one. */
  #passed(): Uint8Array {
    const from = this.#passedFrom;
    this.#passedFrom = this.at;
    return this.bytes.subarray(from, this.at);
  }

  #readOn(): boolean {
    const bare = this.#bare;
    if (bare.body) return this.#skipBody(bare.body);
    if (this.#readPlainHead()) return true;
    const { bytes, at } = this;
    const { maxLength } = this.options;
    const lineFeed = this.#findLineFeed(at + this.#searched);
    const end = lineFeed < 0 ? bytes.length : lineFeed;
    const mayBeField = bare.takesField || bare.mayHavePrefix;
    this.#isPartial ||= end - at > (mayBeField ? maxLength + 1 : MAX_OTHER_LINE);
    const start = this.#isPartial ? Math.max(at, end - MAX_OTHER_LINE) : at;
    if (lineFeed < 0 && (this.stop !== "end" || (end === at && !this.#isPartial))) {
      this.at = start;
      this.#searched = end - start;
      return false;
    }
    const isPartial = this.#isPartial;
    this.at = Math.min(end + 1, bytes.length);
    this.#searched = 0;
    this.#isPartial = false;
    if (isPartial && bare.takesField) {
      this.recorder.damage(this.records + (bare.isInHead ? 0 : 1), tooLong("a line", maxLength));
      bare.loseLine();
      return true;
    }
    const line = withoutColours(trimReturns(this.#textOf(start, end)));
    if (!this.#readLine(line, bytes[end - 1] === CR) && !this.#hasNoticed && LINK_LIKE.test(line)) {
      this.#hasNoticed = true;
      const message = `the line at byte ${this.offset + start} looks like a Link field, but is in a body or outside any response, and was skipped`;
      this.recorder.notice(message, this.records);
    }
    return true;
  }

  #readPlainHead(): boolean {
    const { bytes, at } = this;
    if (bytes[at] !== LETTER_H || this.#searched > 0 || this.#isPartial || !this.#bare.awaitsPlainHead) return false;
    let from = this.offset + at - this.#textStart;
    if (from < 0 || this.#text.length - from < Math.min(LONG_HEAD, bytes.length - at)) {
      this.#text = latin1(bytes, at, at + RUN_LENGTH);
      this.#textStart = this.offset + at;
      from = 0;
    }
    PLAIN_HEAD.lastIndex = from;
    const length = PLAIN_HEAD.test(this.#text) ? PLAIN_HEAD.lastIndex - from : 0;
    if (length === 0 || 2 * length + this.#dump.heldLength > this.options.maxLength) return false;
    this.at += length;
    this.#bare.readPlainHead(this.#text.slice(from, from + length));
    return true;
  }

  protected currentRecord(): number {
    return this.records + (this.#bare.isInHead || this.#bare.isInBody ? 0 : 1);
  }

  protected finish(): void {
    for (const transcript of [this.#bare, ...this.#streams.values()]) transcript.stop(this.stop === "end");
    this.#dump.bodies?.end(this.stop === "gap");
    if (this.stop === "end" && this.records === 0 && this.offset + this.at > 0) {
      this.recorder.notice("no response found in this dump; if it is another kind of file, name it with --format");
    }
    this.#searched = 0;
    this.#isPartial = false;
  }

  #findLineFeed(from: number): number {
    const start = this.#textStart - this.offset;
    const found = this.#text.indexOf("\n", from - start);
    if (found >= 0) return start + found;
    this.#text = latin1(this.bytes, from, from + TEXT_LENGTH);
    this.#textStart = this.offset + from;
    return indexOf(this.bytes, LF, from);
  }

  #textOf(start: number, end: number): string {
    const from = this.offset + start - this.#textStart;
    const to = from + end - start;
    return from >= 0 && to <= this.#text.length ? this.#text.slice(from, to) : latin1(this.bytes, start, end);
  }

  /** False if the line means nothing here. */
  #readLine(line: string, endsInCrLf: boolean): boolean {
    const length = this.#bare.mayHavePrefix ? prefixEnds(line).at(-1) : undefined;
    if (length === undefined) return this.#bare.read(line, endsInCrLf, "");
    const prefix = line.slice(0, length);
    const stream = this.#streamOf(prefix.replace(TIMES, "").trimEnd());
    // rsyslog writes a CR in octal.
    const text = line.slice(length, line.endsWith("#015") ? -4 : undefined);
    return stream.read(stream.isInHead ? text : text.slice(-MAX_OTHER_LINE), endsInCrLf, prefix);
  }

  #streamOf(key: string): Transcript {
    const streams = this.#streams;
    const stream = streams.get(key) ?? new Transcript(this.#dump, true);
    streams.delete(key);
    streams.set(key, stream);
    if (streams.size > MAX_STREAMS) {
      const [[oldKey, oldest]] = streams;
      oldest.stop(false);
      streams.delete(oldKey);
    }
    return stream;
  }

  /** A length holds only if the next head or the end follows: `-D` and `-I` show no body, and `--compressed` a longer. */
  #skipBody({ length, mayBeHttp }: Body): boolean {
    const { bytes, at } = this;
    const bare = this.#bare;
    if (length > MAX_SKIPPED_BODY) {
      bare.body = undefined;
      return true;
    }
    if (this.awaits(at + LOOKAHEAD)) return false;
    const startsAsHead = this.#startsHead(at);
    if (!startsAsHead || this.#hasBodies !== false) {
      if (this.awaits(at + length + 2 * LOOKAHEAD)) return false;
      const end = at + length;
      const next = skipLineBreaks(bytes, end, end + LOOKAHEAD);
      const fits = end <= bytes.length && (next === bytes.length || this.#startsHead(next));
      // Heads without bodies may add up to the length by chance. They end in a blank line.
      const mayBeHeads = fits && startsAsHead && /\n\r?\n$/.test(latin1(bytes, Math.max(at, next - 3), next));
      if (fits && (!mayBeHeads || mayBeHttp || this.#hasBodies)) {
        this.at = end;
        this.#hasBodies = true;
        bare.requests.sawBody();
      }
    }
    // A redirect that was followed has no body in any dump.
    if (this.at === at && startsAsHead && bare.requests.url === undefined) this.#hasBodies ??= false;
    bare.body = undefined;
    return true;
  }

  #startsHead(at: number): boolean {
    const [line] = latin1(this.bytes, at, at + LOOKAHEAD).split(/\r*\n/, 1);
    if (this.#bare.style === "plain" && FIELD_LINE.test(line)) return true;
    return /^(?:HTTP\/\d(?:\.\d)? +\d{3}|[A-Z]{3,9} [/h]\S*(?: HTTP\/|$))/.test(line) || COMMAND.test(line);
  }
}

export const headers: Format = {
  name: "headers",
  hasBodies: true,
  bid: bidForDump,
  open: (recorder, options) => new HeadersReader(recorder, options),
};
