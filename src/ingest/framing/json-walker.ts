// Walks JSON of any size as it streams by, and holds only the strings that are asked for.

import { decodeText, replaceAll } from "../../engine/text.ts";
import { ByteBuffer } from "../byte-buffer.ts";
import { latin1 } from "../bytes.ts";
import { JsonStreamer, MARK, MAX_JSON_DEPTH, NOTHING, STRING } from "./json-streamer.ts";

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

const [VALUE, KEY, COLON, COMMA] = [0, 1, 2, 3];
const BACKSLASH = 0x5c;
const MAX_KEY_LENGTH = 256;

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
  readonly #tokens = new JsonStreamer();
  #state = VALUE;
  #scope = TOP;
  #inObject = false;
  #key = "";
  #isWanted = false;
  /** A wanted token that spans chunks. */
  readonly #held = new ByteBuffer();
  #heldLength = 0;

  constructor(visitor: JsonVisitor, maxLength: number) {
    this.#visitor = visitor;
    this.#maxLength = maxLength;
  }

  /** Whether a document has begun and not ended. */
  get isOpen(): boolean {
    return this.#stack.length > 0 || this.#tokens.isOpen;
  }

  /** Returns where it stopped: at the end of the bytes, or at an error. */
  scan(bytes: Uint8Array, from: number): number {
    const tokens = this.#tokens;
    let at = from;
    while (at < bytes.length && this.error === undefined) {
      at = tokens.next(bytes, at);
      if (tokens.kind === NOTHING) break;
      const isFit = tokens.kind === MARK ? this.#readMark(bytes[tokens.start]) : this.#readValue(bytes, at);
      if (isFit) continue;
      this.error ??= "is not valid";
      return tokens.start;
    }
    return at;
  }

  /** Tells whether the mark may stand here. */
  #readMark(byte: number): boolean {
    const state = this.#state;
    if (byte === 0x3a && state === COLON) this.#state = VALUE;
    else if (byte === 0x2c && state === COMMA) this.#state = this.#inObject ? KEY : VALUE;
    else if ((byte === 0x7b || byte === 0x5b) && state === VALUE) this.#open(byte === 0x5b);
    else if (byte === 0x7d && this.#inObject && (state === COMMA || state === KEY)) this.#close();
    else if (byte === 0x5d && !this.#inObject && this.#stack.length > 0) this.#close();
    // Between documents there may be a byte order mark.
    else return this.#stack.length === 0 && (byte === 0xef || byte === 0xbb || byte === 0xbf);
    return this.error === undefined;
  }

  /** The same for a string or a word, or a piece of one. */
  #readValue(bytes: Uint8Array, end: number): boolean {
    const { kind, start, isContinued, isOpen } = this.#tokens;
    const isKey = this.#state === KEY;
    const quote = Number(kind === STRING);
    if (!isContinued) {
      if (quote ? this.#state > KEY : this.#state !== VALUE || this.#stack.length === 0) return false;
      this.#isWanted = this.#scope !== SKIPPED && (isKey || this.#visitor.wants(this.#scope, this.#key));
    }
    if (this.#isWanted) this.#take(bytes, isContinued ? start : start + quote, isOpen ? end : end - quote, isKey);
    if (!isOpen) this.#state = isKey ? COLON : this.#stack.length > 0 ? COMMA : VALUE;
    return true;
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

  #take(bytes: Uint8Array, start: number, end: number, isKey: boolean): void {
    const before = this.#heldLength;
    const length = before + end - start;
    const fits = length <= (isKey ? MAX_KEY_LENGTH : this.#maxLength);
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
    if (isKey) this.#key = text ?? "";
    else if (this.error === undefined) this.#visitor.value(this.#scope, this.#key, text);
  }
}
