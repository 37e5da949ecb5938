// The TypeScript tokenizer: the whole grammar of RFC 8288 section 3, and every repair.

import {
  APOSTROPHE,
  BACKSLASH,
  COMMA,
  EQUALS,
  isSpace,
  LESS,
  PTOKENCHAR,
  QUOTE,
  SEMICOLON,
  skipSpace,
  TOKEN,
  trimEnd,
} from "./grammar.ts";
import { type Problem, problem } from "./problems.ts";
import {
  endsValue,
  findApostrophe,
  findStrayBracket,
  findTargetBound,
  isPlainText,
  overrunsTarget,
  repairQuoted,
  repairTarget,
  repairUnquoted,
  type Span,
  skipUnreadable,
  startsAssignment,
  startsLink,
  startsLoneName,
  startsUrl,
  startsWebUrl,
} from "./repairs.ts";
import {
  ESCAPED,
  FOLDED,
  HAS_REL,
  LINK_WORDS,
  MAX_PARAMS,
  MIXED,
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
  VALUELESS,
} from "./tape.ts";

/** The entries of one value. Valid until the next value is tokenized. */
export interface Tape {
  words: Int32Array;
  length: number;
}

const IN_TOKEN = 1;
const IN_PTOKEN = 2;
const ptoken = new RegExp(PTOKENCHAR);
const CLASSES = new Uint8Array(128).map((_, code) => {
  const char = String.fromCharCode(code);
  return (TOKEN.test(char) ? IN_TOKEN : 0) | (ptoken.test(char) ? IN_PTOKEN : 0) | (/[\sA-Z]/.test(char) ? MIXED : 0);
});
const classOf = (code: number): number => (code < 128 ? CLASSES[code] : MIXED);

const resting = new Int32Array(1024);
const tape: Tape = { words: resting, length: 0 };

// What the functions below share while one value is read.
/** The open link-value's place on the tape, or -1. */
let openLink = -1;
/** Whether its `rel` was in single quotes. */
let isSingleQuoted = false;
/** FOLDED if the value has a line break anywhere. */
let folded = 0;
/** The next ">", kept so that a run of "<" searches for it once. */
let nextGreater = -1;
/** The last result of `findTargetBound`, kept for the same reason. */
let targetBound = -1;
/** The last name or parameter value read. */
let lastFlags = 0;
let valueStart = 0;
let valueEnd = 0;

/** Adds an entry to the tape and returns its place. */
function append(size: number): number {
  const entry = tape.length;
  tape.length += size;
  if (tape.length > tape.words.length) {
    const words = new Int32Array(entry * 2);
    words.set(tape.words);
    tape.words = words;
  }
  return entry;
}

/** Reads a run of one class of characters, and notes whether it is MIXED. */
function readRun(text: string, at: number, kind: number): number {
  let kinds = 0;
  for (; at < text.length; at++) {
    const next = classOf(text.charCodeAt(at));
    if (!(next & kind)) break;
    kinds |= next;
  }
  lastFlags = kinds & MIXED;
  return at;
}

function readQuotedString(text: string, open: number, isRel: boolean, problems: Problem[]): number {
  let flags = 0;
  let control = text.length;
  let end = open + 1;
  for (; end < text.length; end++) {
    let code = text.charCodeAt(end);
    if (code === QUOTE) break;
    if (code === BACKSLASH && end + 1 < text.length) {
      flags |= ESCAPED;
      code = text.charCodeAt(++end);
    }
    flags |= classOf(code) & MIXED;
    if ((code < 0x20 || code === 0x7f) && !isSpace(code) && end < control) control = end;
  }
  let next = end + 1;
  const isClosed = next < text.length ? endsQuickly(text, next) || endsValue(text, next) : next === text.length;
  if (!isClosed) {
    [, end, next] = repairQuoted(text, open + 1, end, isRel, problems);
    flags = ESCAPED | MIXED;
  }
  if (control < end) problems.push(problem("unreadable", control));
  lastFlags = flags;
  valueStart = open + 1;
  valueEnd = end;
  return next;
}

/** Spares `endsValue` its regular expression before ";" and ", <". */
function endsQuickly(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  if (code !== COMMA) return code === SEMICOLON;
  const next = skipSpace(text, at + 1);
  return next < text.length && text.charCodeAt(next) === LESS;
}

/** Returns -1 where the apostrophe at `open` is only text. */
function readSingleQuoted(text: string, open: number, isRel: boolean, problems: Problem[]): number {
  const close = findApostrophe(text, open);
  if (close < 0) return -1;
  const quoted = text.slice(open, close + 1);
  if (!isSingleQuoted && (!isRel || quoted.includes(";")) && isPlainText(quoted)) return -1;
  problems.push(problem("single-quotes", open));
  if (isRel) {
    isSingleQuoted = true;
    const { words } = tape;
    // The values that came before `rel` lose their quotes too.
    for (let param = openLink + LINK_WORDS; param < tape.length; param += PARAM_WORDS) {
      const start = words[param + VALUE_START];
      if (/^[^"']'.*'$/s.test(text.slice(start - 1, words[param + VALUE_END]))) {
        words[param + VALUE_START]++;
        words[param + VALUE_END]--;
      }
    }
  }
  lastFlags = MIXED;
  valueStart = open + 1;
  valueEnd = close;
  return close + 1;
}

function readParameterValue(text: string, afterEquals: number, isRel: boolean, problems: Problem[]): number {
  let start = skipSpace(text, afterEquals);
  if (folded && startsLink(text, start) && /[\r\n]/.test(text.slice(afterEquals, start))) start = afterEquals;
  const first = start < text.length ? text.charCodeAt(start) : 0;
  if (first === QUOTE) return readQuotedString(text, start, isRel, problems);
  let end = first === APOSTROPHE ? readSingleQuoted(text, start, isRel, problems) : -1;
  if (end >= 0) return end;

  end = readRun(text, start, IN_PTOKEN);
  const stop = end < text.length ? text.charCodeAt(end) : COMMA;
  const repaired = stop === SEMICOLON || stop === COMMA ? end : repairUnquoted(text, end);
  if (repaired > end) {
    problems.push(problem("unquoted-value", start));
    lastFlags = MIXED;
  }
  valueStart = start;
  valueEnd = repaired;
  return repaired;
}

/** Reads the rest of the parameter whose name was just read. */
function readParameter(text: string, nameStart: number, nameEnd: number, problems: Problem[]): number {
  const link = openLink;
  const nameFlags = lastFlags;
  const isRel =
    nameEnd - nameStart === 3 &&
    !(tape.words[link] & HAS_REL) &&
    (text.charCodeAt(nameStart) | 0x20) === 0x72 &&
    (text.charCodeAt(nameStart + 1) | 0x20) === 0x65 &&
    (text.charCodeAt(nameStart + 2) | 0x20) === 0x6c;
  const equals = skipSpace(text, nameEnd);
  let next = nameEnd;
  if (equals < text.length && text.charCodeAt(equals) === EQUALS) {
    next = readParameterValue(text, equals + 1, isRel, problems);
  } else {
    lastFlags = VALUELESS;
    valueStart = valueEnd = nameEnd;
  }

  const param = isRel ? -1 : append(PARAM_WORDS);
  const { words } = tape;
  if (isRel) {
    words[link] |= HAS_REL | (lastFlags & ~VALUELESS);
    words[link + REL_START] = valueStart;
    words[link + REL_END] = valueEnd;
  } else {
    // Such a link is left out, so the tape need not grow with the rest of it.
    if (words[link + PARAM_COUNT] > MAX_PARAMS) tape.length = param;
    else words[link + PARAM_COUNT]++;
    words[param] = (lastFlags & ~MIXED) | nameFlags | folded;
    words[param + NAME_START] = nameStart;
    words[param + NAME_END] = nameEnd;
    words[param + VALUE_START] = valueStart;
    words[param + VALUE_END] = valueEnd;
  }
  return next;
}

/** Whether the token after a ";" names a parameter, and does not begin a URL or `&lt;`. */
function endsName(text: string, start: number, end: number): boolean {
  const code = end < text.length ? text.charCodeAt(end) : COMMA;
  if (code === SEMICOLON) return !(text.startsWith("&lt", start) && startsUrl(text, end + 1));
  return code === EQUALS || code === COMMA || isSpace(code);
}

/** Whether text without brackets, where a parameter belongs, is rather the next link's target. */
function startsBareTarget(text: string, at: number): boolean {
  // A link that still lacks its `rel` would be lost to a wrong guess.
  return tape.words[openLink] & HAS_REL ? startsUrl(text, at) : startsWebUrl(text, at);
}

/** Reads a target whose brackets are wrong. `end` is its ">", if it has one and no second "<" before that. */
function readMalformedTarget(
  text: string,
  at: number,
  end: number,
  isSeparated: boolean,
  problems: Problem[],
): Span | undefined {
  const start = at + 1;
  if (text.charCodeAt(at) === LESS) {
    if (targetBound < start) targetBound = findTargetBound(text, start);
    const stray = findStrayBracket(text, start, targetBound);
    if (stray >= 0) {
      problems.push(problem("stray-bracket", stray));
      return [start, targetBound, targetBound + 1];
    }
  }
  if (end >= 0 && !overrunsTarget(text, start, end)) return [start, end, end + 1];
  const span = isSeparated || startsLink(text, at) || startsBareTarget(text, at) ? repairTarget(text, at) : undefined;
  problems.push(problem(span ? "missing-brackets" : "unreadable", at));
  return span;
}

/** Opens a link-value at `at`, or skips what cannot be one. */
function readTarget(text: string, at: number, isSeparated: boolean, problems: Problem[]): number {
  let start = at + 1;
  let end = -1;
  if (text.charCodeAt(at) === LESS) {
    if (nextGreater < at) {
      const greater = text.indexOf(">", at);
      nextGreater = greater < 0 ? text.length : greater;
    }
    const less = text.indexOf("<", start);
    if (nextGreater < (less < 0 ? text.length : less)) end = nextGreater;
  }
  let next = end + 1;
  if (end < 0 || (next < text.length && !endsQuickly(text, next) && !endsValue(text, next))) {
    const span = readMalformedTarget(text, at, end, isSeparated, problems);
    if (!span) {
      // In the place of a parameter, the text costs only itself, and the link stays open.
      if (isSeparated) openLink = -1;
      return skipUnreadable(text, at, !isSeparated);
    }
    [start, end, next] = span;
  }
  if (!isSeparated) problems.push(problem("missing-comma", at));

  const link = append(LINK_WORDS);
  const { words } = tape;
  start = Math.min(skipSpace(text, start), end);
  words[link] = folded;
  words[link + TARGET_START] = start;
  words[link + TARGET_END] = trimEnd(text, start, end);
  words[link + PARAM_COUNT] = 0;
  openLink = link;
  isSingleQuoted = false;
  return next;
}

/** Writes the tape of any text, and adds what is not well-formed to `problems`, in no order. */
export function tokenizeText(text: string, problems: Problem[]): Tape {
  tape.words = resting;
  tape.length = 0;
  openLink = nextGreater = targetBound = -1;
  folded = text.includes("\n") || text.includes("\r") ? FOLDED : 0;
  if (folded) {
    for (const { index } of text.matchAll(/[\r\n][ \t\r\n]*/g)) problems.push(problem("line-break", index));
  }

  for (let at = 0; at < text.length; ) {
    let startsLine = at === 0;
    let comma = false;
    let semicolons = 0;
    let firstSemicolon = 0;
    let code = 0;
    for (; at < text.length; at++) {
      code = text.charCodeAt(at);
      if (code === SEMICOLON) {
        if (semicolons++ === 0) firstSemicolon = at;
      } else if (code === COMMA) comma = true;
      else if (code === 0x0a || code === 0x0d) startsLine = true;
      else if (!isSpace(code)) break;
    }
    const isOpen = openLink >= 0;
    if (semicolons > 1 || (semicolons > 0 && (comma || !isOpen || at === text.length))) {
      problems.push(problem("empty-parameter", firstSemicolon));
    }
    if (at === text.length) break;

    const nameEnd = isOpen && code !== LESS ? readRun(text, at, IN_TOKEN) : at;
    if (nameEnd > at && semicolons > 0 && !comma && endsName(text, at, nameEnd)) {
      at = readParameter(text, at, nameEnd, problems);
    } else if (
      nameEnd > at &&
      (startsAssignment(text, at) || (!comma && startsLoneName(text, at) && !startsLink(text, at)))
    ) {
      problems.push(problem("missing-semicolon", at));
      at = readParameter(text, at, nameEnd, problems);
    } else if (code !== LESS && startsLine && (isOpen || !comma) && text.slice(at, at + 5).toLowerCase() === "link:") {
      openLink = -1;
      at += 5;
    } else {
      at = readTarget(text, at, !isOpen || comma || startsLine, problems);
    }
  }
  return tape;
}
