// Remembers the host's answers: what a JSON key means, and whether a text meets a condition.
// So the rules for both exist in TypeScript only.

import { ANSWERS, ANSWERS_SIZE } from "../../src/ingest/scanner/memory";
import { ask } from "./host";
import { copy, hash, isSame } from "./text";

const MAX_TEXT_LENGTH: usize = 96;

// An entry's byte offsets. The text comes last.
/** The question, the text's length and a bit that marks the entry as taken. */
const TAG = 0;
export const ANSWER = 4;
/** For a JSON key, the last record in which it mattered. */
export const STAMP = 8;
const TEXT = 32;
const ENTRY_SIZE = 128;
const ENTRIES: u32 = ANSWERS_SIZE / ENTRY_SIZE;

let taken: u32 = 0;

function addEntry(entry: usize, tag: u32, question: u32, start: usize, end: usize): usize {
  if (taken >= (ENTRIES * 3) / 4) return 0;
  store<u32>(entry, tag, TAG);
  store<u32>(entry, ask(question, start, end), ANSWER);
  copy(entry + TEXT, start, end - start);
  taken++;
  return entry;
}

/** The entry with the answer, or 0 if there is no room for it. */
export function findAnswer(question: u32, start: usize, end: usize): usize {
  const length = end - start;
  if (length > MAX_TEXT_LENGTH) return 0;
  const tag = (question << 8) | <u32>length | 0x80;
  let place = hash(start, length, question);
  while (true) {
    const entry = <usize>ANSWERS + (place++ & (ENTRIES - 1)) * ENTRY_SIZE;
    const found = load<u32>(entry, TAG);
    if (found === tag && isSame(entry + TEXT, start, length)) return entry;
    if (found === 0) return addEntry(entry, tag, question, start, end);
  }
}

export function answer(question: u32, start: usize, end: usize): u32 {
  const entry = findAnswer(question, start, end);
  return entry === 0 ? ask(question, start, end) : load<u32>(entry, ANSWER);
}

export function forgetAnswers(): void {
  if (taken > 0) memory.fill(ANSWERS, 0, ANSWERS_SIZE);
  taken = 0;
}

/** Called between lines, since a line's stamps must last. */
export function makeRoomForAnswers(): void {
  if (taken > ENTRIES / 2) forgetAnswers();
}
