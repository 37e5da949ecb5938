// Finds the cells of CSV rows (RFC 4180), and of what spreadsheets and databases write in its place.

import { decodeText, replaceAll } from "../../../engine/text.ts";
import { CR, LF, utf8 } from "../../bytes.ts";

export interface Dialect {
  readonly separator: number;
  /** Whether a quote in a quoted cell is written `\"`, as MySQL does. */
  readonly hasBackslashes: boolean;
}

const [QUOTE, BACKSLASH, SPACE] = [0x22, 0x5c, 0x20];
const [CELL_START, UNQUOTED, QUOTED, AFTER_BACKSLASH, AFTER_QUOTE, AFTER_CLOSE] = [0, 1, 2, 3, 4, 5];
export const MAX_CELLS = 1 << 16;
const MAX_PLAIN_CELL = 1 << 20;

/** Scans one row, in as many steps as it takes. Offsets count from the row's start. */
export class RowScanner {
  /** Where each cell ends. It stops growing once it is longer than `MAX_CELLS`. */
  ends: number[] = [];
  /** How much has been scanned. */
  length = 0;
  /** Line feeds inside cells. */
  breaks = 0;
  readonly #dialect: Dialect;
  #state = CELL_START;
  #cellBreaks = 0;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  reset(): void {
    this.ends = [];
    this.length = 0;
    this.breaks = 0;
    this.#state = CELL_START;
  }

  /**
   * `start` is negative if the row's first bytes are gone. A quote that closes nothing is text, unless its cell
   * has run over a line end: then the cell's own closing quote is missing.
   */
  scan(bytes: Uint8Array, start: number, isLast: boolean): "row" | "unclosed" | "more" {
    const { separator, hasBackslashes } = this.#dialect;
    const { length } = bytes;
    let state = this.#state;
    let at = start + this.length;
    for (; at < length; at++) {
      let byte = bytes[at];
      if (state === QUOTED) {
        while (byte !== QUOTE && byte !== LF && byte !== BACKSLASH && at + 1 < length) byte = bytes[++at];
        if (byte === QUOTE) state = AFTER_QUOTE;
        else if (byte === LF) this.breaks++;
        else if (byte === BACKSLASH && hasBackslashes) state = AFTER_BACKSLASH;
        continue;
      }
      if (state === AFTER_BACKSLASH) {
        if (byte === LF) this.breaks++;
        state = QUOTED;
        continue;
      }
      if (state === UNQUOTED) while (byte !== separator && byte !== LF && at + 1 < length) byte = bytes[++at];
      if (byte === separator || byte === LF) {
        if (this.ends.length <= MAX_CELLS) this.ends.push(at - start);
        state = CELL_START;
        if (byte !== LF) continue;
        this.length = at + 1 - start;
        return "row";
      }
      if (state === CELL_START) {
        this.#cellBreaks = this.breaks;
        if (byte !== SPACE) state = byte === QUOTE ? QUOTED : UNQUOTED;
      } else if (state !== UNQUOTED) {
        if (byte === SPACE || byte === CR) state = AFTER_CLOSE;
        else if (byte === QUOTE && state === AFTER_QUOTE) state = QUOTED;
        else if (this.breaks > this.#cellBreaks) {
          this.length = at - start;
          return "unclosed";
        } else state = byte === QUOTE ? AFTER_QUOTE : QUOTED;
      }
    }
    this.#state = state;
    this.length = at - start;
    if (!isLast) return "more";
    if (state === QUOTED || state === AFTER_BACKSLASH) return "unclosed";
    this.ends.push(this.length);
    return "row";
  }

  /** The cells `first` to `last` as they are written, with the separators between them. */
  raw(bytes: Uint8Array, start: number, first: number, last = first): string {
    if (last >= this.ends.length) return "";
    const from = start + (first > 0 ? this.ends[first - 1] + 1 : 0);
    const to = start + this.ends[last];
    // Most rows have no Link value, and decoding has a fixed cost.
    if (to - from === 2 && bytes[from] === QUOTE && bytes[from + 1] === QUOTE) return '""';
    const text = to > from ? utf8(bytes, from, to) : "";
    return (text.includes("\ufffd") ? decodeText(bytes.subarray(from, to)) : text).trim();
  }

  unquote(raw: string): string {
    if (raw[0] !== '"') return raw;
    const text = raw.slice(1, -1);
    const { hasBackslashes } = this.#dialect;
    // A replacement without a function is several times as fast, but holds all its matches at once.
    if (!hasBackslashes && text.length < MAX_PLAIN_CELL) return text.replaceAll('""', '"').trim();
    return replaceAll(text, hasBackslashes ? /\\["\\]/g : /""/g, (pair) => pair[1]).trim();
  }

  cell(bytes: Uint8Array, start: number, index: number): string {
    return this.unquote(this.raw(bytes, start, index));
  }
}
