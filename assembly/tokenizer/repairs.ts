// Repairs the simplest forms of common problems, where a few nearby bytes decide the reading. A server repeats
// its mistake on every line, so bulk input needs a fast path for them. src/engine/repairs.ts defines each result.

import {
  EMPTY_PARAMETER,
  MISSING_BRACKETS,
  MISSING_COMMA,
  MISSING_SEMICOLON,
  REPAIR_KINDS,
  SINGLE_QUOTES,
  STRAY_QUOTE,
  UNQUOTED_VALUE,
} from "../../src/engine/tape";
import {
  APOSTROPHE,
  BACKSLASH,
  byteAt,
  COMMA,
  DEL,
  EQUALS,
  endsLine,
  GREATER,
  isBlank,
  isHttp,
  isTokenByte,
  LESS,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
  skipBlanks,
} from "../bytes";

/** asconfig.json leaves it unset for the module that must stay small. */
export const REPAIRS = isDefined(WITH_REPAIRS);

/** "tle" of `title`, "&lt", "&gt" and "/." */
const TITLE_END: u32 = 0x656c74;
const LESS_ENTITY: u32 = 0x746c26;
const GREATER_ENTITY: u32 = 0x746726;
const SLASH_DOT: u16 = 0x2e2f;

/** How many repairs were made since `forgetRepairs`. */
export let repairCount = 0;
const COUNTS = memory.data(REPAIR_KINDS * 4, 4);

export function repairsOfKind(kind: i32): i32 {
  return load<i32>(COUNTS + kind * 4);
}

export function forgetRepairs(): void {
  for (let kind = 0; repairCount !== 0; kind++) {
    repairCount -= repairsOfKind(kind);
    store<i32>(COUNTS + kind * 4, 0);
  }
}

function note(kind: i32): void {
  store<i32>(COUNTS + kind * 4, repairsOfKind(kind) + 1);
  repairCount++;
}

/** Passes printable ASCII up to a quote, a backslash, "<", "," or `stop`. */
function skipText(at: usize, stop: u32): usize {
  for (let byte = byteAt(at); byte >= SPACE && byte < DEL && byte !== stop; byte = byteAt(++at)) {
    if (byte === QUOTE || byte === BACKSLASH || byte === LESS || byte === COMMA) break;
  }
  return at;
}

function skipToken(at: usize): usize {
  while (isTokenByte(byteAt(at))) at++;
  return at;
}

/** The last byte before `at` that is no blank. */
function before(at: usize): usize {
  do at--;
  while (isBlank(byteAt(at)));
  return at;
}

function startsAssignment(at: usize): bool {
  const end = skipToken(at);
  return end > at && byteAt(skipBlanks(end)) === EQUALS;
}

/** Whether what follows a value ends it as the grammar asks. */
function endsValue(at: usize): bool {
  at = skipBlanks(at);
  if (byteAt(at) !== COMMA) return byteAt(at) === SEMICOLON || endsLine(at);
  while (byteAt(at) === COMMA || isBlank(byteAt(at))) at++;
  return byteAt(at) === LESS || endsLine(at);
}

/** Whether the byte is a quote that may open the next value, rather than close one. */
function mayOpen(at: usize): bool {
  return byteAt(at) === QUOTE && byteAt(before(at)) === EQUALS;
}

/** `rel="x" as="y"`, where `at` is the second name. */
export function lacksSemicolon(at: usize): bool {
  // In `<?a>b=1>`, the first ">" is part of the target.
  if (byteAt(at - 1) === GREATER || !startsAssignment(at) || mayOpen(before(at))) return false;
  note(MISSING_SEMICOLON);
  return true;
}

/** After a ";" that no name follows. Returns the next "<", the line's end, the ";" before the next name, or 0. */
export function skipEmptyParameters(at: usize): usize {
  let semicolon: usize = 0;
  let hasComma = false;
  for (; ; at++) {
    if (byteAt(at) === SEMICOLON) semicolon = at;
    else if (byteAt(at) === COMMA) hasComma = true;
    else if (!isBlank(byteAt(at))) break;
  }
  const startsLink = byteAt(at) === LESS;
  if (startsLink && !hasComma) note(MISSING_COMMA);
  if (!startsLink || hasComma || semicolon !== 0) note(EMPTY_PARAMETER);
  if (startsLink || endsLine(at)) return at;
  return hasComma ? 0 : semicolon;
}

/** `https://e.com/a; rel=x`, in a value that begins at `start`. Returns the ";", or 0. */
export function endBareTarget(start: usize, at: usize): usize {
  if (byteAt(at) !== SLASH && !isHttp(at)) return 0;
  let last = at;
  while (last > start && (isBlank(byteAt(last - 1)) || byteAt(last - 1) === COMMA)) last--;
  if (last > start && byteAt(--last) === QUOTE) {
    // After a title, the comma and the URL might be more of its text.
    if (mayOpen(last)) return 0;
    do last--;
    while (byteAt(last) !== QUOTE);
    if (byteAt(last - 1) !== EQUALS || isBlank(byteAt(last - 2))) return 0;
    if (((load<u32>(last - 4) & 0xffffff) | 0x202020) === TITLE_END) return 0;
  }
  const end = skipText(at, SEMICOLON);
  const ending = load<u32>(end - 4) >> 8;
  if (byteAt(end) !== SEMICOLON || ending === LESS_ENTITY || ending === GREATER_ENTITY) return 0;
  for (; at < end; at++) {
    if (byteAt(at) === SPACE || byteAt(at) === GREATER || load<u16>(at) === SLASH_DOT) return 0;
  }
  note(MISSING_BRACKETS);
  return end;
}

/** `rel='x'`, from after the first apostrophe. Returns the second, or 0. */
export function endSingleQuoted(start: usize): usize {
  const close = skipText(start, APOSTROPHE);
  if (byteAt(close) !== APOSTROPHE || skipText(start, SEMICOLON) < close || !endsValue(close + 1)) return 0;
  note(SINGLE_QUOTES);
  return close;
}

/** `type="a/b;profile="c""`, where `quote` is the second quote. Returns the last, or else `quote`. */
export function endNestedQuotes(start: usize, quote: usize): usize {
  let name = quote - 1;
  while (isTokenByte(byteAt(name - 1))) name--;
  if (name === quote - 1 || byteAt(before(name)) !== SEMICOLON || skipText(start, QUOTE) !== quote) return quote;
  if (!isTokenByte(byteAt(quote + 1))) return quote;
  const close = skipText(quote + 1, QUOTE) + 1;
  if (byteAt(close - 1) !== QUOTE || byteAt(close) !== QUOTE || !endsValue(close + 1)) return quote;
  note(STRAY_QUOTE);
  return close;
}

/** `media=(min-width: 40em)`, where `space` stopped the `ptoken`. Returns the value's end. */
export function endUnquoted(space: usize): usize {
  if (startsAssignment(skipBlanks(space))) return space;
  const stop = skipText(space, SEMICOLON);
  const end = before(stop) + 1;
  const isDelimited = byteAt(stop) === SEMICOLON || byteAt(stop) === COMMA || endsLine(stop);
  if (!isDelimited || end <= space) return space;
  note(UNQUOTED_VALUE);
  return end;
}
