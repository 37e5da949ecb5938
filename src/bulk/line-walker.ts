// Walks the `lines` format, with the kernel taking a window of lines in each call.

import { problem } from "../engine/problems.ts";
import { tokenize } from "../engine/state.ts";
import { IRREGULAR, LINE_INDEX, LINE_START } from "../engine/tape.ts";
import { decodeText } from "../engine/text.ts";
import { tokenizeText } from "../engine/tokenizer.ts";
import { LinkLimitError, LinkSyntaxError } from "../link/errors.ts";
import { Links } from "../link/links.ts";
import { parseValue } from "../link/parse.ts";
import type { Settings } from "../link/settings.ts";
import { countsRepairs, type LineKernel, lineKernel } from "./line-kernel.ts";
import { holdsNoValue, lineEnd, textEnd, windowEnd } from "./line-splitter.ts";
import { nextLine, TapedLines } from "./taped-lines.ts";

/** Small enough that the window and its tape stay in the processor's cache. */
const STRIDE = 65536;

export abstract class LineWalker {
  /** The number of lines passed. */
  lines = 0;
  /** The number of problems that the kernel repaired, in lines that came on the tape as usual ones. */
  repaired = 0;
  protected readonly settings: Settings;
  protected readonly taped = new TapedLines();
  readonly #mayRepair: boolean;

  /** The kernel counts repairs but does not record their offsets, so it `mayRepair` only where nobody asks for them. */
  constructor(settings: Settings, mayRepair = false) {
    this.settings = settings;
    this.#mayRepair = mayRepair;
  }

  /** Takes the usual lines from `line` on, and returns the place of the first other one, or `size`. */
  protected abstract onTape(line: number, size: number): number;

  /** Any other line that holds a value. */
  protected abstract onLinks(record: number, links: Links): void;

  /** Reads whole lines. */
  walk(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      const kernel = lineKernel();
      let end = kernel ? windowEnd(bytes, at, STRIDE, this.settings.maxLength) : at;
      if (kernel && end > at) {
        at += this.#walkWindow(kernel, bytes.subarray(at, end));
      } else {
        end = lineEnd(bytes, at);
        this.#readLine(++this.lines, bytes, at, textEnd(bytes, at, end));
        at = end + 1;
      }
    }
  }

  /** Reports a line that is over the limit. */
  skip(record: number): void {
    if (this.settings.strict) throw new LinkLimitError(this.settings.maxLength, `line ${record}`);
    this.onLinks(record, new Links([], [problem("too-long", 0)]));
  }

  #walkWindow(kernel: LineKernel, bytes: Uint8Array): number {
    kernel.window.set(bytes);
    const size = kernel.exports.tokenizeLines(bytes.length, this.#mayRepair);
    if (countsRepairs(kernel)) this.repaired += kernel.tape.words[size];
    const consumed = kernel.tape.words[size + LINE_START];
    const { taped } = this;
    if (size > taped.words.length) taped.words = new Int32Array(size * 2);
    const { words } = taped;
    words.set(kernel.tape.words.subarray(0, size));
    taped.reset(bytes, this.lines + 1);
    this.lines += kernel.tape.words[size + LINE_INDEX];

    for (let line = this.onTape(0, size); line < size; line = this.onTape(nextLine(words, line), size)) {
      this.#readLine(taped.record(line), bytes, taped.start(line), taped.end(line), words[line] === IRREGULAR);
    }
    return consumed;
  }

  #readLine(record: number, bytes: Uint8Array, start: number, end: number, isIrregular = false): void {
    if (end - start > this.settings.maxLength) {
      this.skip(record);
      return;
    }
    const text = decodeText(bytes.subarray(start, end));
    if (holdsNoValue(text)) return;
    let links: Links;
    try {
      links = parseValue(text, this.settings, isIrregular ? tokenizeText : tokenize);
    } catch (error) {
      if (error instanceof LinkSyntaxError) error.message = `line ${record}: ${error.message}`;
      throw error;
    }
    this.onLinks(record, links);
  }
}
