// Walks JSON of any size as it streams by, and holds only the strings that are asked for.

import { decodeText, replaceAll } from "../../engine/text.ts";
import { ByteBuffer } from "../byte-buffer.ts";
import { indexOf, latin1 } from "../bytes.ts";

export const MAX_JSON_DEPTH = 512;

/** The scope of a value of which nothing is wanted. */
export const SKIPPED = 0;
/** The scope around a document. */
export const TOP = 1;

/** A scope is the visitor's own number for an object or array. In an array, `key` is empty. */
export interface JsonVisitor {
  enter(scope: number, key: string, isArray: boolean): number;
  leave(scope: number): void;
  wants(scope: number, key: string): boolean;
  /** A string, or the text of a number or literal; `undefined` if it is over the limit. */
  value(scope: number, key: string, text: string | undefined): void;
}

const [VALUE, KEY, COLON, COMMA, IN_STRING, IN_WORD] = [0, 1, 2, 3, 4, 5];
const [QUOTE, BACKSLASH] = [0x22, 0x5c];
const MAX_KEY_LENGTH = 256;
/** After this many plain bytes, a native search is worth its call. */
const SHORT_RUN = 48;

const IS_WORD = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\w.+-]/.test(String.fromCharCode(byte))));

const recent: string[] = new Array(512).fill("");

/** Keys and header names repeat, and comparing them costs less than making them. */
function shortText(bytes: Uint8Array, start: number, end: number): string | undefined {
  let hash = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] > 0x7f || bytes[at] === BACKSLASH) return undefined;
    hash = (hash * 31 + bytes[at]) | 0;
  }
  const known = recent[hash & 511];
  let isSame = known.length === end - start;
  for (let at = start; isSame && at < end; at++) isSame = known.charCodeAt(at - start) === bytes[at];
  if (!isSame) recent[hash & 511] = latin1(bytes, start, end);
  return recent[hash & 511];
}

/** Throws a `SyntaxError` for a bad escape. Raw control characters pass. */
function decodeString(bytes: Uint8Array, start: number, end: number): string {
  const short = end - start <= 32 ? shortText(bytes, start, end) : undefined;
  if (short !== undefined) return short;
  const text = decodeText(bytes.subarray(start, end));
  if (!text.includes("\\")) return text;
  return JSON.parse(`"${replaceAll(text, /[\0-\x1f]/g, (char) => JSON.stringify(char).slice(1, -1))}"`);
}

/** Reads documents one after another. It tolerates harmless errors, such as a trailing comma or `NaN`. */
export class JsonWalker {
  /** Why scanning stopped for good. */
  error: string | undefined;
  readonly #visitor: JsonVisitor;
  readonly #maxLength: number;
  /** For each open value, the scope around it and whether that is an object. */
  readonly #stack: number[] = [];
  #state = VALUE;
  #scope = TOP;
  #inObject = false;
  #key = "";
  #isKey = false;
  #isWanted = false;
  #isEscaped = false;
  /** A wanted token that spans chunks. */
  readonly #held = new ByteBuffer();
  #heldLength = 0;

  constructor(visitor: JsonVisitor, maxLength: number) {
    this.#visitor = visitor;
    this.#maxLength = maxLength;
  }

  /** Whether a document has begun and not ended. */
  get isOpen(): boolean {
    return this.#stack.length > 0 || this.#state === IN_STRING;
  }

  /** Returns where it stopped: at the end of the bytes, or at an error. */
  scan(bytes: Uint8Array, from: number): number {
    const { length } = bytes;
    let at = this.#state >= IN_STRING ? this.#readToken(bytes, from) : from;
    while (at < length && this.error === undefined) {
      let byte = bytes[at];
      while (byte <= 0x20 && at + 1 < length) byte = bytes[++at];
      const state = this.#state;
      if (byte === QUOTE && state <= KEY) {
        this.#begin(IN_STRING);
        at = this.#readToken(bytes, at + 1);
        continue;
      }
      if (byte === 0x3a && state === COLON) this.#state = VALUE;
      else if (byte === 0x2c && state === COMMA) this.#state = this.#inObject ? KEY : VALUE;
      else if ((byte === 0x7b || byte === 0x5b) && state === VALUE) this.#open(byte === 0x5b);
      else if (byte === 0x7d && this.#inObject && (state === COMMA || state === KEY)) this.#close();
      else if (byte === 0x5d && !this.#inObject && this.#stack.length > 0) this.#close();
      else if (IS_WORD[byte] && state === VALUE && this.#stack.length > 0) {
        this.#begin(IN_WORD);
        at = this.#readToken(bytes, at);
        continue;
      }
      // Between documents there may be a byte order mark.
      else if (byte > 0x20 && (this.#stack.length > 0 || (byte !== 0xef && byte !== 0xbb && byte !== 0xbf))) {
        this.error = "is not valid";
      }
      if (this.error === undefined) at++;
    }
    return at;
  }

  #open(isArray: boolean): void {
    if (this.#stack.length === MAX_JSON_DEPTH) {
      this.error = `is nested deeper than ${MAX_JSON_DEPTH} levels`;
      return;
    }
    this.#stack.push(this.#scope * 2 + Number(this.#inObject));
    if (this.#scope !== SKIPPED) this.#scope = this.#visitor.enter(this.#scope, this.#key, isArray);
    this.#inObject = !isArray;
    this.#key = "";
    this.#state = isArray ? VALUE : KEY;
  }

  #close(): void {
    if (this.#scope !== SKIPPED) this.#visitor.leave(this.#scope);
    const outer = this.#stack.pop() ?? 0;
    this.#scope = outer >> 1;
    this.#inObject = (outer & 1) === 1;
    this.#key = "";
    this.#state = this.#stack.length > 0 ? COMMA : VALUE;
  }

  #begin(state: number): void {
    this.#isKey = this.#state === KEY;
    this.#isWanted = this.#scope !== SKIPPED && (this.#isKey || this.#visitor.wants(this.#scope, this.#key));
    this.#state = state;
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

  #readToken(bytes: Uint8Array, start: number): number {
    const isString = this.#state === IN_STRING;
    let end = isString ? this.#stringEnd(bytes, start) : start;
    if (!isString) while (end < bytes.length && IS_WORD[bytes[end]]) end++;
    if (this.#isWanted) this.#take(bytes, start, end);
    if (end === bytes.length) return end;
    this.#state = this.#isKey ? COLON : this.#stack.length > 0 ? COMMA : VALUE;
    return isString ? end + 1 : end;
  }

  #take(bytes: Uint8Array, start: number, end: number): void {
    const before = this.#heldLength;
    const length = before + end - start;
    const fits = length <= (this.#isKey ? MAX_KEY_LENGTH : this.#maxLength);
    const isWhole = before === 0 && end < bytes.length;
    if (fits && !isWhole) this.#held.append(bytes.subarray(start, end));
    this.#heldLength = end === bytes.length ? length : 0;
    if (end === bytes.length) return;
    let text: string | undefined;
    try {
      if (fits) text = isWhole ? decodeString(bytes, start, end) : decodeString(this.#held.bytes, 0, length);
    } catch {
      this.error = "has a bad escape";
    }
    if (!isWhole) this.#held.drop();
    if (this.#isKey) this.#key = text ?? "";
    else if (this.error === undefined) this.#visitor.value(this.#scope, this.#key, text);
  }
}
