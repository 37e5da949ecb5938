// Cuts JSON of any size into tokens as it streams by. json-walker.ts gives them structure, and json-splitter.ts gathers
// them into objects. It checks no grammar, so that each can recover from damage in its own way.

import { indexOf } from "../bytes.ts";

export const MAX_JSON_DEPTH = 512;

/** A mark is one byte, such as a brace. A word is a number or a literal. NOTHING is space up to the end of the bytes. */
export const [NOTHING, MARK, STRING, WORD] = [0, 1, 2, 3];

const [QUOTE, BACKSLASH] = [0x22, 0x5c];
/** After this many plain bytes, a native search is worth its call. */
const SHORT_RUN = 48;

const IS_WORD = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\w.+-]/.test(String.fromCharCode(byte))));

export class JsonStreamer {
  /** The last token, or as much of it as these bytes hold. A string's span has its quotes. */
  kind = NOTHING;
  start = 0;
  /** Whether it began in earlier bytes, and whether it goes on in later ones. */
  isContinued = false;
  isOpen = false;
  #isEscaped = false;

  /** Reads the token at or after `from`, which lies in the bytes, and returns its end. */
  next(bytes: Uint8Array, from: number): number {
    const { length } = bytes;
    let at = from;
    this.isContinued = this.isOpen;
    if (!this.isOpen) {
      while (at < length && bytes[at] <= 0x20) at++;
      this.kind = at === length ? NOTHING : bytes[at] === QUOTE ? STRING : IS_WORD[bytes[at]] ? WORD : MARK;
    }
    this.start = at;
    if (this.kind <= MARK) return Math.min(at + 1, length);
    if (this.kind === WORD) while (at < length && IS_WORD[bytes[at]]) at++;
    else at = this.#stringEnd(bytes, this.isContinued ? at : at + 1);
    this.isOpen = at === length;
    return this.kind === STRING && !this.isOpen ? at + 1 : at;
  }

  /** Forgets a token that is open. */
  reset(): void {
    this.isOpen = this.#isEscaped = false;
  }

  /** The closing quote, or the end of the bytes. */
  #stringEnd(bytes: Uint8Array, from: number): number {
    const { length } = bytes;
    let at = this.#isEscaped ? from + 1 : from;
    this.#isEscaped = false;
    for (let runEnd = at + SHORT_RUN; at < length; ) {
      const byte = bytes[at];
      if (byte === QUOTE) return at;
      if (byte === BACKSLASH) {
        at += 2;
        runEnd = at + SHORT_RUN;
      } else if (++at > runEnd) {
        const quote = indexOf(bytes, QUOTE, at);
        const plainEnd = at;
        at = quote < 0 ? length : quote;
        while (at > plainEnd && bytes[at - 1] === BACKSLASH) at--;
      }
    }
    this.#isEscaped = at > length;
    return length;
  }
}
