// Cuts a stream of JSON into objects that can be parsed one by one: those of an array, indented or joined ones,
// and the parts of one that holds a huge array.

import { LF } from "../../bytes.ts";
import { tooLong } from "../../reader.ts";
import { MAX_JSON_DEPTH, TOO_DEEP } from "./json-text.ts";

const [QUOTE, COMMA, ZERO, BACKSLASH] = [0x22, 0x2c, 0x30, 0x5c];
const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [0x5b, 0x5d, 0x7b, 0x7d];

/** An array that is longer than this is handed over in parts. No list of headers is. */
export const MAX_ARRAY_LENGTH = 1 << 20;

const NOT_JSON = "the object is not valid JSON and was skipped";

export interface ObjectSink {
  /** The object on one line. `number` counts the objects at the top. The bytes are valid only during the call. */
  object(number: number, bytes: Uint8Array): void;
  damage(number: number, cause: string): void;
}

export class JsonSplitter {
  /** Objects at the top so far, and stretches of text that should have been one. */
  count = 0;
  readonly #sink: ObjectSink;
  readonly #maxLength: number;
  #state: "between" | "object" | "string" | "escape" | "lost" = "between";
  #bytes = new Uint8Array(4096);
  #length = 0;
  /** For each open object or array, where it starts and where its current member does. */
  #open: { start: number; member: number }[] = [];
  #isTooLong = false;
  /** The spaces at the start of this line so far, or -1 after other text; and those before the last object. */
  #indent = 0;
  #objectIndent = 0;

  constructor(sink: ObjectSink, maxLength: number) {
    this.#sink = sink;
    this.#maxLength = maxLength;
  }

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      const state = this.#state;
      if (state === "string" || state === "escape") {
        if (byte === LF) this.#lose(NOT_JSON);
        else this.#keep(byte);
        if (byte === LF) this.#indent = 0;
        else if (state === "escape") this.#state = "string";
        else if (byte === QUOTE || byte === BACKSLASH) this.#state = byte === QUOTE ? "object" : "escape";
      } else if (byte <= 0x20) {
        this.#indent = byte === LF ? 0 : this.#indent < 0 ? -1 : this.#indent + 1;
      } else {
        if (state === "object") this.#readInside(byte);
        else this.#readOutside(byte);
        this.#indent = -1;
      }
    }
  }

  /** Bytes were lost. Returns the object that they fall in. */
  gap(): number {
    const number = this.count + (this.#open.length > 0 ? 0 : 1);
    this.#open = [];
    this.#state = "lost";
    this.#indent = -1;
    return number;
  }

  end(): void {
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
    // After damage, any other brace may open the headers of a request, which must not pass for a record.
    if (this.#state === "lost" && (byte !== OPEN_BRACE || this.#indent < 0 || this.#indent !== this.#objectIndent))
      return;
    if (byte === COMMA || byte === OPEN_BRACKET || byte === CLOSE_BRACKET) return;
    this.count++;
    if (byte !== OPEN_BRACE) {
      this.#lose(NOT_JSON);
      return;
    }
    this.#objectIndent = this.#indent;
    this.#state = "object";
    this.#length = 0;
    this.#isTooLong = false;
    this.#readInside(byte);
  }

  #readInside(byte: number): void {
    const open = this.#open;
    this.#keep(byte);
    if (byte === QUOTE) this.#state = "string";
    else if (byte === COMMA) open[open.length - 1].member = this.#length;
    else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      if (open.push({ start: this.#length - 1, member: this.#length }) > MAX_JSON_DEPTH) this.#lose(TOO_DEEP);
    } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
      open.pop();
      const outer = open.at(-1);
      if (outer) {
        const isHuge = this.#length - outer.start > MAX_ARRAY_LENGTH && this.#bytes[outer.start] === OPEN_BRACKET;
        if (isHuge && !this.#isTooLong) this.#handOverMembers();
        return;
      }
      this.#state = "between";
      if (this.#isTooLong) this.#sink.damage(this.count, tooLong("the object", this.#maxLength));
      else this.#sink.object(this.count, this.#bytes.subarray(0, this.#length));
    }
  }

  /** Hands over what the open arrays hold so far, inside the keys that lead to them, and keeps the rest. */
  #handOverMembers(): void {
    const bytes = this.#bytes;
    const part = new Uint8Array(this.#length + this.#open.length);
    const closers: number[] = [];
    let [written, kept] = [0, 0];
    this.#open = this.#open.map(({ start, member }, depth, open) => {
      const end = open[depth + 1]?.start ?? this.#length;
      const isArray = bytes[start] === OPEN_BRACKET;
      part[written++] = bytes[start];
      part.set(bytes.subarray(isArray ? start + 1 : member, end), written);
      written += end - (isArray ? start + 1 : member);
      closers.unshift(isArray ? CLOSE_BRACKET : CLOSE_BRACE);
      const moved = { start: kept, member: kept + (isArray ? 1 : member - start) };
      bytes.copyWithin(kept, start, isArray ? start + 1 : end);
      kept += isArray ? 1 : end - start;
      return moved;
    });
    part.set(closers, written);
    this.#length = kept;
    // The comma that comes next needs a member before it.
    this.#keep(ZERO);
    this.#sink.object(this.count, part.subarray(0, written + closers.length));
  }
}
