// Link-values as they were written: with their places, and with the repeats that `parse` leaves out.

import {
  FOLDED,
  HAS_REL,
  LINK_WORDS,
  MAX_PARAMS,
  MAX_RELS,
  NAME_END,
  NAME_START,
  PARAM_COUNT,
  PARAM_WORDS,
  REL_END,
  REL_START,
  TARGET_END,
  TARGET_START,
  VALUE_END,
  VALUE_START,
} from "../../engine/tape.ts";
import type { Tape } from "../../engine/tokenizer.ts";
import { linkOffset, readSpan } from "../builder.ts";

/** Longer text has its warning as a large field, and is spared the checks that take many times its size in memory. */
export const MAX_CHECKED = 1 << 20;

export interface Span {
  text: string;
  /** Where the character at `index` stands, or where the span starts if escapes have moved it. */
  at(index?: number): number;
}

export interface Parameter {
  /** In lower case. */
  name: string;
  offset: number;
  value: Span;
}

export interface LinkValue {
  offset: number;
  target: Span;
  rels: Span[];
  /** All but the first `rel`. */
  params: Parameter[];
}

/** A link-value without its target. */
export type Attributes = Omit<LinkValue, "target">;

function span(text: string, start: number, length = text.length): Span {
  return { text, at: (index = 0) => (text.length === length ? start + index : start) };
}

export function* readLinkValues(text: string, { words, length }: Tape): Generator<LinkValue> {
  const read = (start: number, end: number, flags: number, fold?: string): Span =>
    span(readSpan(text, start, end, flags, fold), start, end - start);

  for (let at = 0; at < length; ) {
    const flags = words[at];
    const start = words[at + TARGET_START];
    const target = read(start, words[at + TARGET_END], flags & FOLDED, "");
    const rel = flags & HAS_REL ? read(words[at + REL_START], words[at + REL_END], flags) : span("", 0);
    const end = at + LINK_WORDS + words[at + PARAM_COUNT] * PARAM_WORDS;
    const rels: Span[] = [];
    for (const { 0: name, index } of rel.text.matchAll(/[^ \t]+/g)) {
      if (rels.push({ text: name, at: (inner = 0) => rel.at(index + inner) }) > MAX_RELS) break;
    }
    // Such a link-value is left out, and has its error.
    if (rels.length > MAX_RELS || words[at + PARAM_COUNT] > MAX_PARAMS) {
      at = end;
      continue;
    }

    const params: Parameter[] = [];
    for (at += LINK_WORDS; at < end; at += PARAM_WORDS) {
      const offset = words[at + NAME_START];
      params.push({
        name: text.slice(offset, words[at + NAME_END]).toLowerCase(),
        offset,
        value: read(words[at + VALUE_START], words[at + VALUE_END], words[at]),
      });
    }
    yield { offset: linkOffset(text, start), target, rels, params };
  }
}

export function findParam({ params }: Attributes, name: string): Parameter | undefined {
  return params.find((param) => param.name === name);
}
