// Cuts a stream of JSON into objects that can be parsed one by one: those of an array, indented or joined ones,
// and the parts of one that holds a huge array or very many values.

import { CR, concat, LF, latin1 } from "../bytes.ts";
import { tooLong } from "../reader.ts";
import { JsonStreamer, MARK, MAX_JSON_DEPTH } from "./json-streamer.ts";

const [QUOTE, COMMA] = [0x22, 0x2c];
const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [0x5b, 0x5d, 0x7b, 0x7d];
const PUNCTUATION = [QUOTE, COMMA, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE];

export const TOO_DEEP = `JSON is nested deeper than ${MAX_JSON_DEPTH} levels and was skipped`;

/** An array that is longer than this is handed over in parts. No list of headers is. */
export const MAX_ARRAY_LENGTH = 1 << 20;

/** No more are parsed at once, since each can take 350 bytes of memory. */
export const MAX_VALUES = 1 << 18;

const FIRST_SIZE = 4096;

const IN_PARTS = `an object with over ${MAX_VALUES} values was read in parts, so a link in it may lack its URL and status`;
const NOT_JSON = "the object is not valid JSON and was skipped";

export interface ObjectSink {
  /** The object on one line. `number` counts the objects at the top. Bytes are valid only during the call. */
  object(number: number, json: Uint8Array | string): void;
  damage(number: number, cause: string): void;
  notice(number: number, message: string): void;
  /** Takes each line of other text that stands between the objects, which is otherwise damage. */
  line?(number: number, bytes: Uint8Array | string): void;
}

type State = "between" | "object" | "text" | "lost";

/** An object or an array that is open. */
interface Container {
  /** Where it starts, and where its current member does. */
  start: number;
  member: number;
  /** How many values stand before it. */
  before: number;
}

export class JsonSplitter {
  /** Objects at the top so far, with the lines of text and the damaged stretches between them. */
  count = 0;
  readonly #sink: ObjectSink;
  readonly #maxLength: number;
  readonly #tokens = new JsonStreamer();
  #state: State = "between";
  #beforeText: State = "between";
  #bytes = new Uint8Array(FIRST_SIZE);
  #length = 0;
  #values = 0;
  #open: Container[] = [];
  #isTooLong = false;
  /** Whether the members before this place have been handed over, so that no comma may follow. */
  #isEmptied = false;
  /** The spaces at the start of this line so far, or -1 after other text; and those before the last object. */
  #indent = 0;
  #objectIndent = 0;
  /** How many arrays are open around the objects, and whether the last byte opened the first, or else a line of text. */
  #arrays = 0;
  #followsBracket = false;

  constructor(sink: ObjectSink, maxLength: number) {
    this.#sink = sink;
    this.#maxLength = maxLength;
  }

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; ) {
      if (this.#state === "object") {
        at = this.#readToken(chunk, at);
        continue;
      }
      const byte = chunk[at++];
      if (this.#state === "text") {
        if (byte === LF) this.#endText();
        else this.#keep(byte);
      } else if (byte <= 0x20) {
        this.#followsBracket = false;
        this.#indent = byte === LF ? 0 : this.#indent < 0 ? -1 : this.#indent + 1;
      } else {
        this.#readOutside(byte);
        this.#indent = -1;
      }
    }
  }

  /** Returns where to go on. */
  #readToken(chunk: Uint8Array, from: number): number {
    const tokens = this.#tokens;
    const end = tokens.next(chunk, from);
    if (tokens.kind === MARK) this.#readInside(chunk[tokens.start]);
    if (tokens.kind <= MARK) return end;
    this.#isEmptied = false;
    for (let at = tokens.start; at < end; at++) {
      if (chunk[at] === LF) {
        this.#lose(NOT_JSON);
        return at;
      }
      this.#keep(chunk[at]);
    }
    return end;
  }

  /** Bytes were lost. Returns the object that they fall in. */
  gap(): number {
    const number = this.count + (this.#open.length > 0 || this.#state === "text" ? 0 : 1);
    this.#open = [];
    this.#tokens.reset();
    this.#state = "lost";
    this.#indent = -1;
    return number;
  }

  end(): void {
    if (this.#state === "text") this.#endText();
    if (this.#open.length > 0) this.#lose(NOT_JSON);
  }

  #lose(cause: string): void {
    this.#sink.damage(this.count, cause);
    this.gap();
  }

  #keep(byte: number): void {
    this.#isTooLong ||= this.#length >= this.#maxLength;
    if (this.#isTooLong) return;
    if (this.#length === this.#bytes.length) {
      const grown = new Uint8Array(Math.min(this.#length * 2, this.#maxLength));
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes[this.#length++] = byte;
  }

  #readOutside(byte: number): void {
    const isLineStart = this.#indent === 0 && this.#arrays === 0;
    const isText = this.#sink.line && (isLineStart || this.#followsBracket) && !PUNCTUATION.includes(byte);
    // After damage, any other brace may open the headers of a request, which must not pass for a record.
    const mayResume = byte === OPEN_BRACE && this.#indent >= 0 && this.#indent === this.#objectIndent;
    if (this.#state === "lost" && !isText && !mayResume) return;
    this.#followsBracket = byte === OPEN_BRACKET && isLineStart;
    if (byte === OPEN_BRACKET) this.#arrays++;
    if (byte === CLOSE_BRACKET && this.#arrays > 0) this.#arrays--;
    if (byte === COMMA || byte === OPEN_BRACKET || byte === CLOSE_BRACKET) return;
    this.count++;
    [this.#length, this.#values, this.#isTooLong] = [0, 0, false];
    if (isText) this.#startText(byte);
    else if (byte !== OPEN_BRACE) this.#lose(NOT_JSON);
    else {
      this.#objectIndent = this.#indent;
      this.#state = "object";
      this.#readInside(byte);
    }
  }

  #startText(byte: number): void {
    [this.#beforeText, this.#state] = [this.#state, "text"];
    if (this.#arrays > 0) this.#keep(OPEN_BRACKET);
    this.#arrays = 0;
    this.#keep(byte);
  }

  #endText(): void {
    this.#state = this.#beforeText;
    this.#indent = 0;
    if (this.#bytes[this.#length - 1] === CR) this.#length--;
    if (this.#isTooLong) this.#sink.damage(this.count, tooLong("line", this.#maxLength));
    else this.#sink.line?.(this.count, this.#take());
  }

  #readInside(byte: number): void {
    const open = this.#open;
    if (byte === COMMA) {
      this.#endMember();
      return;
    }
    this.#isEmptied = false;
    this.#keep(byte);
    if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      if (open.push({ start: this.#length - 1, member: this.#length, before: this.#values++ }) > MAX_JSON_DEPTH)
        this.#lose(TOO_DEEP);
    } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
      open.pop();
      const outer = open.at(-1);
      if (outer) {
        if (this.#length - outer.start > MAX_ARRAY_LENGTH && this.#isArray(outer) && !this.#isTooLong)
          this.#handOver(open.map((container) => this.#isArray(container)));
        return;
      }
      this.#state = "between";
      if (this.#isTooLong) this.#sink.damage(this.count, tooLong("the object", this.#maxLength));
      else this.#sink.object(this.count, this.#take());
    }
  }

  /** A long object goes as a byte string, so that the buffer need not be kept while it is read. */
  #take(): Uint8Array | string {
    const bytes = this.#bytes.subarray(0, this.#length);
    if (bytes.length <= MAX_ARRAY_LENGTH) return bytes;
    this.#bytes = new Uint8Array(FIRST_SIZE);
    return latin1(bytes);
  }

  #isArray({ start }: Container): boolean {
    return this.#bytes[start] === OPEN_BRACKET;
  }

  #endMember(): void {
    const [open, values] = [this.#open, this.#values];
    if (values >= MAX_VALUES && !this.#isTooLong && !this.#isEmptied) {
      // Those that stay whole have under half of the values together.
      const isFull = open.map(
        ({ before }, depth) => ((open[depth + 1]?.before ?? values) - before) * 2 * open.length >= values,
      );
      if (open.some((container, depth) => isFull[depth] && !this.#isArray(container)))
        this.#sink.notice(this.count, IN_PARTS);
      this.#handOver(isFull);
    }
    if (this.#isEmptied) this.#isEmptied = false;
    else this.#keep(COMMA);
    this.#values++;
    this.#open[open.length - 1].member = this.#length;
  }

  /** Hands over the whole members of the open containers that are marked, and keeps the rest. */
  #handOver(isMarked: readonly boolean[]): void {
    const [bytes, open] = [this.#bytes, this.#open];
    const ends = open.map((_, depth) => open[depth + 1]?.start ?? this.#length);
    // They stand inside the keys that lead to them.
    const path = open.slice(0, isMarked.lastIndexOf(true) + 1);
    const part = concat([
      ...path.flatMap(({ start, member }, depth) => [
        bytes.subarray(start, start + 1),
        bytes.subarray(
          isMarked[depth] ? start + 1 : member,
          open[depth + 1] && !path[depth + 1] ? member - 1 : ends[depth],
        ),
      ]),
      Uint8Array.from(path, (container) => (this.#isArray(container) ? CLOSE_BRACKET : CLOSE_BRACE)).reverse(),
    ]);

    let [length, values] = [0, 0];
    this.#open = open.map(({ start, member, before }, depth) => {
      const from = !isMarked[depth] ? start + 1 : open[depth + 1] ? member : ends[depth];
      const kept = { start: length, member: length + 1 + Math.max(0, member - from), before: values };
      bytes[length++] = bytes[start];
      bytes.copyWithin(length, from, ends[depth]);
      length += ends[depth] - from;
      values += isMarked[depth] ? 1 : (open[depth + 1]?.before ?? this.#values) - before;
      return kept;
    });
    [this.#length, this.#values, this.#isEmptied] = [length, values, path.length === open.length];
    this.#sink.object(this.count, part);
  }
}
