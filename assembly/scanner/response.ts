// Turns the slots into the response's URL, host, status and time. `requestOf` in src/ingest/slots.ts defines the URL.

import {
  ASK_OTHER_HOST,
  ASSUMES_HTTP,
  ASSUMES_HTTPS,
  HOST_SLOT,
  MAY_OVERRIDE_HOST,
  NEEDS_URL,
  ORIGIN_LENGTH,
  PATH_SLOT,
  PLAIN_SLOT,
  PORT_SLOT,
  QUERY_SLOT,
  SCHEME_SLOT,
  STATUS_SLOT,
  TARGET_SLOT,
  TLS_SLOT,
  URL_SLOT,
  URL_TEXT,
  USER_BASE,
} from "../../src/ingest/scanner/memory";
import {
  AT_SIGN,
  BACKSLASH,
  byteAt,
  equal,
  HASH,
  isHttp,
  LF,
  outside,
  QUESTION,
  QUOTE,
  SLASH,
  SPACE,
  UNDERSCORE,
} from "../bytes";
import { answer } from "./answers";
import { authorityStart, baseLength, findSegmentEnd, setBase, useUserBase } from "./base";
import { hasOption, register } from "./registers";
import { isFilled, slotEnd, slotStart } from "./slots";
import { copy, findByte } from "./text";
import { NO_TIME } from "./time";
import { requestTarget } from "./traits";

/** "https://" and "http://" */
const HTTPS: u64 = 0x2f2f3a7370747468;
const HTTP: u64 = 0x2f2f3a70747468;

/** The length of the text at URL_TEXT. It is 0 if there is no URL, and may be if none is needed. */
export let urlLength: usize = 0;
/** Whether the line names the request, even if its URL was not needed. */
export let hasRequest = false;
/** The host that the log names apart from the URL. Both are 0 if it names none. */
export let hostStart: usize = 0;
export let hostEnd: usize = 0;
/** Its three digits, or 0. */
export let status: usize = 0;
export let time: i64 = NO_TIME;

export function setTime(value: i64): void {
  time = value;
}

export function clearResponse(): void {
  urlLength = hostStart = hostEnd = status = 0;
  hasRequest = false;
  time = NO_TIME;
  useUserBase();
}

/** Whether a span is printable ASCII that a base, a JSON string and a request line can all hold as it is. */
function isPlain(at: usize, end: usize): bool {
  for (; at < end; at += 16) {
    const block = v128.load(at);
    const odd = v128.or(v128.or(equal(block, HASH), equal(block, QUOTE)), equal(block, BACKSLASH));
    const mask = i8x16.bitmask(v128.or(odd, outside(block, SPACE + 1)));
    if (mask !== 0) return at + ctz(mask) >= end;
  }
  return true;
}

/** The scheme with its "://", 0 if there is none, or 1 if only the host knows it. */
function findScheme(): u64 {
  if (isFilled(SCHEME_SLOT)) {
    const length = slotEnd(SCHEME_SLOT) - slotStart(SCHEME_SLOT);
    const name = load<u64>(slotStart(SCHEME_SLOT));
    return length === 5 && name << 24 === HTTPS << 24 ? HTTPS : length === 4 && <u32>name === <u32>HTTP ? HTTP : 1;
  }
  if (isFilled(PLAIN_SLOT)) return isFilled(TLS_SLOT) ? HTTPS : HTTP;
  return hasOption(ASSUMES_HTTPS) ? HTTPS : hasOption(ASSUMES_HTTP) ? HTTP : 0;
}

function readHost(): bool {
  hostStart = slotStart(HOST_SLOT);
  hostEnd = slotEnd(HOST_SLOT);
  const isName = findSegmentEnd(hostStart, hostEnd) === hostEnd && findByte(hostStart, hostEnd, AT_SIGN) === hostEnd;
  return isName && isPlain(hostStart, hostEnd) && byteAt(hostStart) !== UNDERSCORE && !isFilled(PORT_SLOT);
}

/** Returns false if only the host can tell the request. */
export function readResponse(): bool {
  clearResponse();
  if (isFilled(STATUS_SLOT)) status = slotStart(STATUS_SLOT);
  const slot = isFilled(URL_SLOT) ? URL_SLOT : isFilled(TARGET_SLOT) ? TARGET_SLOT : PATH_SLOT;
  if (!isFilled(slot)) return true;
  hasRequest = true;
  let start = slotStart(slot);
  let end = slotEnd(slot);
  const target: usize = byteAt(start) === SLASH ? 0 : requestTarget(start, end);
  if (target !== 0) start = target;
  const isPath = byteAt(start) === SLASH;
  if (!isPath && !(isHttp(start) && authorityStart(start) <= end)) return false;
  const scheme = isPath && isFilled(HOST_SLOT) ? findScheme() : 0;
  if (isPath && scheme === 0 && baseLength === 0 && !hasOption(NEEDS_URL)) return true;

  if (target !== 0) end = findByte(start, end, SPACE);
  let out = <usize>URL_TEXT;
  if (scheme === 1 || (isPath && isFilled(HOST_SLOT) && !readHost())) return false;
  if (scheme !== 0) {
    store<u64>(out, scheme);
    out = copy(authorityStart(out), hostStart, hostEnd - hostStart);
  } else if (
    hostStart !== 0 &&
    baseLength > 0 &&
    !hasOption(MAY_OVERRIDE_HOST) &&
    answer(ASK_OTHER_HOST, hostStart, hostEnd)
  ) {
    // The host tells the user, once.
    return false;
  }
  out = copy(out, start, end - start);
  if (
    isPath &&
    isFilled(QUERY_SLOT) &&
    slot !== TARGET_SLOT &&
    target === 0 &&
    findByte(start, end, QUESTION) === end
  ) {
    const query = slotStart(QUERY_SLOT) + <usize>(byteAt(slotStart(QUERY_SLOT)) === QUESTION);
    store<u8>(out, QUESTION);
    out = copy(out + 1, query, slotEnd(QUERY_SLOT) - query);
  }
  store<u8>(out, LF);
  urlLength = out - URL_TEXT;

  const origin = byteAt(URL_TEXT) === SLASH ? register(ORIGIN_LENGTH) : 0;
  if (origin > 0) memory.copy(<usize>URL_TEXT - origin, USER_BASE, origin);
  if (origin > 0 || byteAt(URL_TEXT) !== SLASH) setBase(<usize>URL_TEXT - origin, origin + urlLength);
  return isPlain(URL_TEXT, out);
}
