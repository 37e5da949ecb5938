// Plays the host. `memoryBase` in asconfig.json keeps the specs' own data clear of the window and the tape.

import {
  HAS_REL,
  LINK_WORDS,
  NAME_START,
  PARAM_COUNT,
  PARAM_WORDS,
  REL_START,
  TAPE,
  TARGET_START,
  VALUE_START,
  VALUELESS,
  WINDOW,
} from "../../src/engine/tape";
import { tokenizeValue } from "../tokenizer/index";

/** Writes the text's UTF-8 to the window, and returns its length. */
export function write(text: string): i32 {
  return <i32>String.UTF8.encodeUnsafe(changetype<usize>(text), text.length, WINDOW);
}

export function word(index: i32): i32 {
  return load<i32>(TAPE + index * 4);
}

/** The text of the span whose start is the tape's word `index`. */
function span(index: i32, origin: i32): string {
  return String.UTF8.decodeUnsafe(WINDOW + origin + word(index), word(index + 1) - word(index));
}

/** The entries from `at` to `end`, as `<target>(rel)[name=value]`. */
export function show(at: i32, end: i32, origin: i32): string {
  let text = "";
  while (at < end) {
    text += `<${span(at + TARGET_START, origin)}>`;
    if (word(at) & HAS_REL) text += `(${span(at + REL_START, origin)})`;
    let count = word(at + PARAM_COUNT);
    for (at += LINK_WORDS; count > 0; count--) {
      const value = word(at) & VALUELESS ? "" : `=${span(at + VALUE_START, origin)}`;
      text += `[${span(at + NAME_START, origin)}${value}]`;
      at += PARAM_WORDS;
    }
  }
  return text;
}

/** Tokenizes one value, and shows its tape. */
export function read(value: string): string {
  const size = tokenizeValue(write(value));
  return size < 0 ? "irregular" : show(0, size, 0);
}
