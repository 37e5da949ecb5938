// Remembers the host's answers: what a JSON key means, and whether a text meets a condition.
// So the rules for both exist in TypeScript only.

import { ANSWERS, ANSWERS_SIZE, SEARCHED_KEYS } from "../../src/ingest/scanner/memory";
import { byteAt, findQuotedStop, QUOTE } from "../bytes";
import { ask } from "./host";
import { addToRegister } from "./registers";
import { copy, hash, isSame } from "./text";

const MAX_TEXT_LENGTH: usize = 95;

// An entry's byte offsets. The text comes last.
/** The question, the text's length and a bit that marks the entry as taken. */
const TAG = 0;
export const ANSWER = 4;
/** For a JSON key, the last record in which it mattered. */
export const STAMP = 8;
/** For a JSON key, the entry of the key that last followed it. */
const NEXT = 12;
const TEXT = 32;
const ENTRY_SIZE = 128;
const ENTRIES: u32 = ANSWERS_SIZE / ENTRY_SIZE;

/** The places of the entries that are taken, so that forgetting costs no more than learning did. */
const TAKEN = memory.data(ENTRIES * 2, 2);
let taken: u32 = 0;

function addEntry(entry: usize, tag: u32, question: u32, start: usize, end: usize): usize {
  if (taken >= (ENTRIES * 3) / 4) return 0;
  store<u32>(entry, tag, TAG);
  store<u32>(entry, ask(question, start, end), ANSWER);
  store<u8>(copy(entry + TEXT, start, end - start), QUOTE);
  store<u16>(TAKEN + 2 * taken++, (entry - ANSWERS) / ENTRY_SIZE);
  return entry;
}

/** The entry with the answer, or 0 if there is no room for it. */
function findAnswer(question: u32, start: usize, end: usize): usize {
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

/** The entry of the last JSON key. At first it is a free one, whose NEXT does no harm. */
let lastKey: usize = ANSWERS;

/**
 * The entry of the JSON key whose text starts at `key`, or 0 if it is for the host. It bets that keys come in the
 * order that they last came in, which spares the search for the key's end and the hash.
 */
export function findKey(scope: u32, key: usize): usize {
  let entry = <usize>load<u32>(lastKey, NEXT);
  const tag = load<u32>(entry, TAG);
  const length = <usize>(tag & 0x7f);
  // The text has a quote after it, like the key.
  const differs = i8x16.bitmask(i8x16.ne(v128.load(key), v128.load(entry, TEXT)));
  const isRight = length < 16 ? <usize>ctz(differs) > length : isSame(entry + TEXT, key, length + 1);
  if (tag >> 7 !== scope * 2 + 1 || !isRight) {
    addToRegister(SEARCHED_KEYS, 1);
    const end = findQuotedStop(key);
    entry = byteAt(end) === QUOTE ? findAnswer(scope, key, end) : 0;
    if (entry === 0) return 0;
    store<u32>(lastKey, entry, NEXT);
  }
  lastKey = entry;
  return entry;
}

export function textLength(entry: usize): usize {
  return <usize>(load<u32>(entry, TAG) & 0x7f);
}

export function answer(question: u32, start: usize, end: usize): u32 {
  const entry = findAnswer(question, start, end);
  return entry === 0 ? ask(question, start, end) : load<u32>(entry, ANSWER);
}

export function forgetAnswers(): void {
  for (; taken > 0; taken--)
    v128.store(<usize>ANSWERS + <usize>load<u16>(TAKEN + 2 * (taken - 1)) * ENTRY_SIZE, i8x16.splat(0));
}

/** Called between lines, since a line's stamps must last. */
export function makeRoomForAnswers(): void {
  if (taken > ENTRIES / 2) forgetAnswers();
}
