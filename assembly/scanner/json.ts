// Finds the Link field and the request URL in one line of JSON.
// src/logs/readers/jsonl.ts defines the answer, and gets every line that is in any doubt.

import {
  FIND_LINES,
  HOST_LINE,
  HOST_ROLE,
  HOST_VALUES,
  IGNORED_SCOPE,
  KEY_SCOPE,
  LINK_ROLE,
  MODE,
  NO_ROLE,
  PATH_ROLE,
  PLAIN_ROLE,
  ROLES,
  ROOT_SCOPE,
  SCHEME_ROLE,
  SPAN_END,
  SPAN_START,
  STATUS_ROLE,
  TLS_ROLE,
  UNKNOWN_KEY,
  URL_ROLE,
  URL_TEXT,
  VALUES,
} from "../../src/ingest/scanner/memory";
import {
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DASH,
  DEL,
  endsLine,
  findQuotedStop,
  isHttp,
  LF,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SLASH,
  SPACE,
} from "../bytes";
import {
  findKey,
  forgetKeys,
  hasRoomForKey,
  INNER_SCOPE,
  isKnown,
  MAX_KEY_LENGTH,
  RANK,
  ROLE,
  STAMP,
} from "./json-keys";
import { canSkip, isAscii } from "./json-skip";
import { copyString, findStringEnd, skipScalar } from "./json-text";
import { lineEnd, SKIP, setUrlLength, setValuesEnd } from "./located";
import { register, setRegister } from "./registers";
import { isPlainUtf8 } from "./text";

const MAX_DEPTH = 32;
/** "https://" and "http://" */
const HTTPS: u64 = 0x2f2f3a7370747468;
const HTTP: u64 = 0x2f2f3a70747468;

/** For each role, where its best value starts, and that value's rank. */
const FOUND = memory.data(ROLES * 8, 8);
let stamp: u32 = 0;
let failure: i32 = HOST_LINE;

function found(role: i32): usize {
  return <usize>load<u32>(FOUND + role * 8);
}

function skipSpaces(at: usize): usize {
  while (byteAt(at) === SPACE) at++;
  return at;
}

/** Notes the value at `at` if its key outranks the others of its role. Returns false on a tie. */
function offer(entry: usize, at: usize): bool {
  const role = <i32>load<u8>(entry, ROLE);
  const first = byteAt(at);
  if (role === STATUS_ROLE) return true;
  if (role === PLAIN_ROLE || role === TLS_ROLE) {
    if (first === OPEN_BRACE) store<u32>(FOUND + role * 8, at);
    return true;
  }
  if (first === QUOTE) {
    const isEmpty = byteAt(at + 1) === QUOTE || (byteAt(at + 1) === DASH && byteAt(at + 2) === QUOTE);
    if (isEmpty) return true;
  } else if (first !== OPEN_BRACKET || role !== LINK_ROLE) {
    return true;
  }
  const rank = <u32>load<u8>(entry, RANK);
  const best = load<u32>(FOUND + role * 8, 4);
  if (rank > best) store<u64>(FOUND + role * 8, ((<u64>rank) << 32) | at);
  return rank !== best;
}

/** Checks the object at `at`, and notes the values that have a role. Returns its end, or 0. */
function readObject(at: usize, scope: u32, depth: i32): usize {
  if (depth > MAX_DEPTH) return 0;
  at = skipSpaces(at + 1);
  if (byteAt(at) === CLOSE_BRACE) return at + 1;
  while (true) {
    if (byteAt(at) !== QUOTE) return 0;
    const key = at + 1;
    const keyEnd = findQuotedStop(key);
    if (byteAt(keyEnd) !== QUOTE) return 0;
    at = skipSpaces(keyEnd + 1);
    if (byteAt(at) !== COLON) return 0;
    at = skipSpaces(at + 1);
    const first = byteAt(at);

    let inner: u32 = IGNORED_SCOPE;
    if (scope !== IGNORED_SCOPE) {
      if (keyEnd - key > MAX_KEY_LENGTH) return 0;
      const entry = findKey(scope, key, keyEnd - key);
      if (!isKnown(entry)) return askForKey(scope, key, keyEnd);
      // Of a repeated key JSON.parse keeps the last value, and we have acted on the first.
      if (load<u32>(entry, STAMP) === stamp) return 0;
      const hasRole = load<u8>(entry, ROLE) !== NO_ROLE;
      if (hasRole || first === OPEN_BRACE) store<u32>(entry, stamp, STAMP);
      if (hasRole && !offer(entry, at)) return 0;
      inner = load<u8>(entry, INNER_SCOPE);
    }

    if (first === QUOTE) {
      at = findStringEnd(at + 1);
      if (at++ === 0) return 0;
    } else {
      at =
        first === OPEN_BRACE
          ? readObject(at, inner, depth + 1)
          : first === OPEN_BRACKET
            ? readArray(at, inner, depth + 1)
            : skipScalar(at);
      if (at === 0) return 0;
    }
    at = skipSpaces(at);
    if (byteAt(at) !== COMMA) return byteAt(at) === CLOSE_BRACE ? at + 1 : 0;
    at = skipSpaces(at + 1);
  }
}

function readArray(at: usize, scope: u32, depth: i32): usize {
  at = skipSpaces(at + 1);
  if (byteAt(at) === CLOSE_BRACKET) return at + 1;
  while (true) {
    const first = byteAt(at);
    if (first === QUOTE) {
      at = findStringEnd(at + 1);
      if (at++ === 0) return 0;
    } else {
      // Objects in an array may be name and value pairs, which are for the host.
      at = first === OPEN_BRACE && scope === IGNORED_SCOPE ? readObject(at, scope, depth + 1) : skipScalar(at);
      if (at === 0) return 0;
    }
    at = skipSpaces(at);
    if (byteAt(at) !== COMMA) return byteAt(at) === CLOSE_BRACKET ? at + 1 : 0;
    at = skipSpaces(at + 1);
  }
}

function askForKey(scope: u32, start: usize, end: usize): usize {
  if (hasRoomForKey()) failure = UNKNOWN_KEY;
  else forgetKeys();
  setRegister(KEY_SCOPE, scope);
  setRegister(SPAN_START, start);
  setRegister(SPAN_END, end);
  return 0;
}

/** Copies a string, or an array of strings, none of which is empty or "-". */
function copyValues(at: usize): bool {
  const isArray = byteAt(at) === OPEN_BRACKET;
  let out = <usize>VALUES;
  while (true) {
    if (isArray) at = skipSpaces(at + 1);
    if (byteAt(at) !== QUOTE) return false;
    const end = copyString(out, at + 1);
    if (end <= out || byteAt(out) === DASH || byteAt(out) > DEL) return false;
    store<u8>(end, LF);
    out = end + 1;
    if (!isArray) break;
    at = skipSpaces(findStringEnd(at + 1) + 1);
    if (byteAt(at) !== COMMA) break;
  }
  setValuesEnd(out);
  return true;
}

/** Writes the request's URL, or its path, and returns the end. */
function copyUrl(): usize {
  let out = <usize>URL_TEXT;
  if (found(URL_ROLE) !== 0) {
    out = copyString(out, found(URL_ROLE) + 1);
    return out >= <usize>URL_TEXT + 8 && isHttp(URL_TEXT) ? out : 0;
  }
  if (found(PATH_ROLE) === 0) return found(HOST_ROLE) === 0 ? out : 0;
  if (found(HOST_ROLE) !== 0 && (found(SCHEME_ROLE) | found(PLAIN_ROLE)) !== 0) {
    let isSecure = found(TLS_ROLE) !== 0;
    if (found(SCHEME_ROLE) !== 0) {
      const scheme = load<u64>(found(SCHEME_ROLE), 1);
      isSecure = scheme << 16 === 0x2273707474680000; // https"
      if (!isSecure && scheme << 24 !== 0x2270747468000000) return 0; // http"
    }
    store<u64>(out, isSecure ? HTTPS : HTTP);
    out = copyString(out + (isSecure ? 8 : 7), found(HOST_ROLE) + 1);
    if (out === 0) return 0;
  }
  const end = copyString(out, found(PATH_ROLE) + 1);
  return byteAt(out) === SLASH ? end : 0;
}

export function locateInJsonLine(start: usize): i32 {
  if (canSkip(start)) return SKIP;
  if (register(MODE) === FIND_LINES || byteAt(start) !== OPEN_BRACE) return HOST_LINE;
  for (let role = 0; role < ROLES; role++) store<u64>(FOUND + role * 8, 0);
  stamp++;
  failure = HOST_LINE;
  const end = readObject(start, ROOT_SCOPE, 1);
  if (end === 0) return failure;
  if (!endsLine(end)) return HOST_LINE;
  if (found(LINK_ROLE) === 0) return SKIP;
  // One byte that is not UTF-8 makes the whole line windows-1252.
  if (!(isAscii || isPlainUtf8(start, lineEnd)) || !copyValues(found(LINK_ROLE))) return HOST_LINE;
  const urlEnd = copyUrl();
  if (urlEnd === 0) return HOST_LINE;
  setUrlLength(urlEnd - URL_TEXT);
  return HOST_VALUES;
}
