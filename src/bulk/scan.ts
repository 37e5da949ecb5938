import type { Problem } from "../engine/problems.ts";
import {
  LINE_START,
  LINE_WORDS,
  LINK_WORDS,
  MIXED,
  PARAM_COUNT,
  PARAM_WORDS,
  REL_END,
  REL_START,
} from "../engine/tape.ts";
import { asBytes, encoder } from "../engine/text.ts";
import type { Links } from "../link/links.ts";
import { type ParseOptions, settle } from "../link/settings.ts";
import { Cursor, type LinkCursor } from "./cursor.ts";
import { MAX_LINE_LENGTH } from "./line-splitter.ts";
import { LineWalker } from "./line-walker.ts";
import { isUsual, nextLine } from "./taped-lines.ts";

export interface ScanOptions extends ParseOptions {
  /** Called for each problem, before the links of its line. */
  onProblem?: ((problem: Problem, record: number) => void) | undefined;
}

export interface ScanSummary {
  /** Lines that held a value. */
  values: number;
  links: number;
  problems: number;
}

const SPACE = 0x20;

class ScanWalker extends LineWalker {
  readonly summary: ScanSummary = { values: 0, links: 0, problems: 0 };
  readonly #cursor: Cursor;
  readonly #visit: (link: LinkCursor) => void;
  readonly #onProblem: ScanOptions["onProblem"];

  constructor(visit: (link: LinkCursor) => void, options: ScanOptions) {
    super(settle(options, MAX_LINE_LENGTH), !options.onProblem && !options.strict);
    this.#cursor = new Cursor(this.taped, this.settings);
    this.#visit = visit;
    this.#onProblem = options.onProblem;
  }

  protected onTape(line: number, size: number): number {
    const cursor = this.#cursor;
    const visit = this.#visit;
    const { words } = this.taped;
    let values = 0;
    let links = 0;
    for (; line < size && isUsual(words, line); values++) {
      const start = words[line + LINE_START];
      const next = nextLine(words, line);
      let index = 0;
      let at = line + LINE_WORDS;
      cursor.line = line;
      do {
        cursor.entry = at;
        cursor.index = index;
        cursor.relStart = start + words[at + REL_START];
        cursor.relEnd = start + words[at + REL_END];
        if (words[at] & MIXED) index = this.#visitEachRel();
        else {
          visit(cursor);
          index++;
        }
        at += LINK_WORDS + words[at + PARAM_COUNT] * PARAM_WORDS;
      } while (at < next);
      links += index;
      line = next;
    }
    this.summary.values += values;
    this.summary.links += links;
    return line;
  }

  /** Splits the cursor's relation types at their spaces. Returns the next link's index. */
  #visitEachRel(): number {
    const cursor = this.#cursor;
    const visit = this.#visit;
    const { bytes } = this.taped;
    for (let { relStart: start, relEnd: last } = cursor; start < last; start = cursor.relEnd + 1) {
      cursor.relStart = cursor.relEnd = start;
      while (cursor.relEnd < last && bytes[cursor.relEnd] !== SPACE) cursor.relEnd++;
      if (cursor.relEnd === start) continue;
      visit(cursor);
      cursor.index++;
    }
    return cursor.index;
  }

  protected onLinks(record: number, { all, problems }: Links): void {
    const cursor = this.#cursor;
    const visit = this.#visit;
    for (const problem of problems) this.#onProblem?.(problem, record);
    cursor.hold(record, all);
    for (cursor.index = 0; cursor.index < all.length; cursor.index++) visit(cursor);
    this.summary.values++;
    this.summary.links += all.length;
    this.summary.problems += problems.length;
  }
}

/**
 * Visits every link of bytes that hold one field value on each line. On Wasm, strings and objects
 * are made only when the visitor asks for them. The visitor may throw, parse or scan.
 */
export function scan(
  input: ArrayBufferView | ArrayBuffer | string,
  visit: (link: LinkCursor) => void,
  options?: ScanOptions,
): ScanSummary {
  const bytes = typeof input === "string" ? encoder.encode(input) : asBytes(input);
  if (!bytes) throw new TypeError("scan takes bytes or a string");
  if (typeof visit !== "function") throw new TypeError("scan needs a function to call for each link");
  const walker = new ScanWalker(visit, options ?? {});
  walker.walk(bytes);
  walker.summary.problems += walker.repaired;
  return walker.summary;
}
