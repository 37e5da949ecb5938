// Splits a text line into parts, without knowing its format, and notes what is asked of each.
// Any line of the same literals that gives the same answers is read the same way. That is the line's layout.

import { findClosingQuote } from "../../framing/quoted.ts";
import { LINK_SLOT } from "../../record/slot-numbers.ts";
import type { Meaning } from "../../record/slots.ts";
import { findLinksEnd } from "./field-ends.ts";
import type { Layout, Step } from "./layout.ts";
import { IS_BRACED, IS_URL } from "./trait-bits.ts";
import { TRAITS } from "./traits.ts";

/** A `gap` is whatever stands between the first three kinds. It falls into words only if they are needed. */
type Kind = "quoted" | "capture" | "unquoted" | "gap" | "word";

const STOPS: Record<Kind, string> = { quoted: '"\\<', capture: "|}<\t", unquoted: "\t", gap: '"{<', word: ' \t|="{<' };

export const MAX_PARTS = 4096;

export class Part {
  readonly kind: Kind;
  readonly start: number;
  readonly end: number;
  /** The text. A rule that depends on more than its traits must say so, with `TextLine.hasNoLayout`. */
  readonly raw: string;
  /** The `name` of `name=value` or `name:"value"`. */
  label: string | undefined;
  /** For a capture, its group's place. */
  group = 0;
  meaning: Meaning | undefined;
  trims: Step["trims"];
  /** Whether it lies inside a cell of a client's text. */
  isClients = false;
  words: Part[] | undefined;
  asked = 0;
  traits = 0;

  constructor(kind: Kind, line: string, start: number, end: number) {
    this.kind = kind;
    this.start = start;
    this.end = end;
    this.raw = line.slice(start, end);
  }

  is(trait: number): boolean {
    if (!(this.asked & trait) && TRAITS[trait].test(this.raw)) this.traits |= trait;
    this.asked |= trait;
    return (this.traits & trait) !== 0;
  }
}

const OPENER = /(?<![^\s=:,;|[('])["{<]/g;
const LABEL = /(?<![\w.@-])([\w.@-]{1,64})[=:]['[(]?$/;
const CLOSERS: Record<string, string> = { "\t": "\t", "[": "]", "(": ")", "'": "'" };

/** HAProxy's captures in quotes, and not JSON. */
const isCaptured = (text: string): boolean => text.endsWith("}") && text[1] !== "\\";

/** The closing quote of a field, also where the server did not escape the quotes of a Link value. */
function findQuotedEnd(line: string, start: number): number {
  const close = findClosingQuote(line, start);
  // A quote before a blank closes its field. Otherwise a client could join two of its fields, and shift the columns.
  if (line[start] !== "<" || line[close - 1] !== "=" || /[ \t]/.test(line.charAt(close + 1))) return close;
  const end = findLinksEnd(line, start);
  return end > close && /^[;,]?(?:"|$)/.test(line.slice(end, end + 2)) ? findClosingQuote(line, end) : close;
}

function findUnquotedEnd(line: string, start: number): number {
  const end = findLinksEnd(line, start);
  const closer = CLOSERS[line[start - 1]];
  if (end === start || !closer) return end;
  if (closer !== "\t") return line[end - 1] === closer ? end - 1 : end;
  // In a log of tab-separated columns, even a malformed value has a plain end.
  const tab = line.indexOf("\t", end);
  return tab < 0 ? line.length : tab;
}

export class TextLine {
  readonly text: string;
  /** In order. Blanks, delimiters and labels belong to none. */
  readonly parts: Part[] = [];
  readonly quoted: Part[] = [];
  /** The quoted and the captured parts, whose number no client can change. */
  readonly columns: readonly Part[];
  #groups = 0;
  #whyNoLayout: string | undefined;

  constructor(text: string) {
    this.text = text;
    let done = 0;
    const commonEnd = text.search(/\] "(?!\{)/);
    let [brace, tab] = [0, 0];
    OPENER.lastIndex = 0;
    for (let match = OPENER.exec(text); match && !this.isTooLarge; match = OPENER.exec(text)) {
      const { index: at, 0: opener } = match;
      if (opener === "{" && brace >= 0 && brace <= at) brace = text.indexOf("}", at);
      const start = opener === "<" ? at : at + 1;
      const end =
        opener === '"'
          ? findQuotedEnd(text, start)
          : opener === "<"
            ? findUnquotedEnd(text, at)
            : brace < 0
              ? text.length
              : brace;
      // No capture holds a tab, so this brace is text in a cell.
      if (opener === "{" && tab >= 0 && tab <= at) tab = text.indexOf("\t", at);
      if (end === at || (opener === "{" && tab >= 0 && tab < end)) continue;
      const label = this.#addGap(done, at);
      const part = new Part(opener === "<" ? "unquoted" : "quoted", text, start, end);
      part.label = label;
      const isBraced = opener === '"' && part.is(IS_BRACED);
      if (isBraced) this.hasNoLayout("braces in quotes");
      if (opener === "{") this.#addCaptures(start, end);
      // After the request of the common log format, such a field is a client's.
      else if (isBraced && isCaptured(part.raw) && !(commonEnd >= 0 && commonEnd + 2 < at))
        this.#addCaptures(start + 1, end - 1);
      else this.parts.push(part);
      if (this.parts.at(-1)?.kind === "quoted") this.quoted.push(part);
      if (opener === "<") this.hasNoLayout("a Link field without quotes");
      else if (end === text.length) this.hasNoLayout("a field that is not closed");
      OPENER.lastIndex = done = opener === "<" ? end : end + 1;
    }
    if (/\S/.test(text.slice(done))) this.parts.push(new Part("gap", text, done, text.length));
    this.columns =
      this.#groups === 0 ? this.quoted : this.parts.filter(({ kind }) => kind === "quoted" || kind === "capture");
  }

  get isTooLarge(): boolean {
    return this.parts.length > MAX_PARTS;
  }

  /** Notes that a rule has read more than a layout can stand for. The first reason is kept. */
  hasNoLayout(reason: string): void {
    this.#whyNoLayout ??= reason;
  }

  wordsOf(gap: Part | undefined): Part[] {
    if (gap?.kind !== "gap") return [];
    if (gap.words) return gap.words;
    gap.words = [];
    for (const { 0: whole, 1: label, index } of gap.raw.matchAll(/([\w.@-]{1,64})=[^ \t|]*|[^ \t|]+/g)) {
      const start = gap.start + index;
      const word = new Part("word", this.text, label ? start + label.length + 1 : start, start + whole.length);
      word.label = label;
      if (gap.words.push(word) > MAX_PARTS) break;
    }
    return gap.words;
  }

  /** The literal between two parts. */
  between(first: Part, second: Part | undefined): string {
    return this.text.slice(first.end, second?.start);
  }

  /** What the questions so far come to: a layout, or why there is none. */
  layout(): Layout | string {
    if (this.#whyNoLayout) return this.#whyNoLayout;
    const runs = this.parts.flatMap((part) => part.words ?? [part]);
    // What was asked of a whole gap must hold for its words.
    for (const run of runs) if (run.kind === "word") run.is(IS_URL);
    const steps: Step[] = [{ literal: this.text.slice(0, runs[0]?.start) }];
    for (const [index, run] of runs.entries()) {
      const { kind, meaning, asked, traits, trims } = run;
      // A header's text is taken as it lies, so it may hold no escape.
      const stops = STOPS[kind] + (meaning?.header ? (this.#groups > 0 ? "\\#" : "\\") : "");
      const isRequired = kind !== "capture" && kind !== "quoted";
      steps.push({ stops, literal: this.between(run, runs[index + 1]), meaning, asked, traits, isRequired, trims });
    }
    return { steps, lines: runs.some(({ meaning }) => meaning?.slot === LINK_SLOT) ? "with link" : "without link" };
  }

  /** Adds the gap before an opener, and returns the label that ends it. */
  #addGap(start: number, opener: number): string | undefined {
    const { text } = this;
    const label = /[=:'[(]/.test(text[opener - 1] ?? "")
      ? LABEL.exec(text.slice(Math.max(start, opener - 80), opener))
      : undefined;
    if (label === null) this.hasNoLayout("a field after punctuation");
    const end = opener - (label?.[0].length ?? 0) - 1;
    if (/\S/.test(text.slice(start, Math.max(start, end)))) this.parts.push(new Part("gap", text, start, end));
    return label?.[1];
  }

  /** HAProxy's captured headers, `a|b`. */
  #addCaptures(start: number, end: number): void {
    let at = start;
    for (const { length } of this.text.slice(start, end).split("|", MAX_PARTS + 1)) {
      const part = new Part("capture", this.text, at, at + length);
      part.group = this.#groups;
      this.parts.push(part);
      at += length + 1;
    }
    this.#groups++;
  }
}
