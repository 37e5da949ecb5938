// A JSON log that was exported as one array, or printed with indents. Each object becomes a line for `jsonl`.

import { LF } from "../../../bulk/line-splitter.ts";
import { BACKSLASH, COMMA, isSpace, QUOTE } from "../../../engine/grammar.ts";
import { asBuffer } from "../../chunks.ts";
import type { Format, Reader, ReaderOptions, RecordSink } from "../../reader.ts";
import { jsonl } from "./jsonl.ts";
import { LineReader } from "./line-reader.ts";

const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

class EntryReader implements Reader {
  readonly #lines: LineReader;
  #state: "between" | "entry" | "string" | "escape" | "lost" = "between";
  #depth = 0;
  /** The spaces at the start of this line so far, or -1 after other text; and those before the last entry. */
  #indent = 0;
  #entryIndent = 0;

  constructor(sink: RecordSink, options: ReaderOptions) {
    this.#lines = new LineReader(jsonl.fit([], options), sink, options);
  }

  get records(): number {
    return this.#lines.records;
  }

  push(chunk: Uint8Array): void {
    const lines = Buffer.allocUnsafe(chunk.length * 2);
    let length = 0;
    for (const byte of chunk) {
      const wasOpen = this.#isOpen();
      if (this.#keeps(byte)) lines[length++] = byte;
      // The mark makes invalid JSON of whatever was given up, so that it is reported.
      if (this.#state === "lost" && (wasOpen || this.#depth > 0)) {
        this.#depth = 0;
        length += lines.write("?\n", length);
      } else if (wasOpen && !this.#isOpen()) lines[length++] = LF;
      this.#indent = byte === LF ? 0 : this.#indent >= 0 && isSpace(byte) ? this.#indent + 1 : -1;
    }
    this.#lines.push(lines.subarray(0, length));
  }

  gap(): number {
    this.#state = "lost";
    this.#depth = 0;
    this.#indent = -1;
    return this.#lines.gap();
  }

  end(): void {
    this.#lines.end();
  }

  #isOpen(): boolean {
    return this.#state !== "between" && this.#state !== "lost";
  }

  /** Takes the next byte, and tells whether it belongs on the entry's line. */
  #keeps(byte: number): boolean {
    switch (this.#state) {
      case "string":
      case "escape":
        if (byte === LF) this.#state = "lost";
        else if (this.#state === "escape") this.#state = "string";
        else if (byte === QUOTE || byte === BACKSLASH) this.#state = byte === QUOTE ? "entry" : "escape";
        return byte !== LF;
      case "entry":
        if (byte === QUOTE) this.#state = "string";
        else if (byte === OPEN_BRACE) this.#depth++;
        else if (byte === CLOSE_BRACE && --this.#depth === 0) this.#state = "between";
        return !isSpace(byte);
      case "lost":
        // Any other brace may open the headers of a request, which must not pass for an entry.
        if (byte !== OPEN_BRACE || this.#indent < 0 || this.#indent !== this.#entryIndent) return false;
        break;
      case "between":
        if (isSpace(byte) || byte === COMMA || byte === OPEN_BRACKET || byte === CLOSE_BRACKET) return false;
    }
    this.#depth = 1;
    this.#state = byte === OPEN_BRACE ? "entry" : "lost";
    if (byte === OPEN_BRACE) this.#entryIndent = this.#indent;
    return byte === OPEN_BRACE;
  }
}

export const jsonEntries: Format = {
  name: "jsonl",
  whenEmpty: jsonl.whenEmpty,
  bid: (head) => (/^\s*(?:\[\s*\{\s*|\{[ \t\r]*\n\s*)"/.test(asBuffer(head).toString("latin1", 0, 1024)) ? 60 : 0),
  open: (sink, options) => new EntryReader(sink, options),
};
