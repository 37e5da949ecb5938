// Turns the slots into the response's URL, host, status and time. `toDraft` in src/ingest/record/slots.ts defines them.

import {
  HOST_SLOT,
  METHOD_SLOT,
  PATH_SLOT,
  PLAIN_SLOT,
  PORT_SLOT,
  QUERY_SLOT,
  SCHEME_SLOT,
  STATUS_SLOT,
  TARGET_SLOT,
  TLS_SLOT,
  URL_SLOT,
} from "../../src/ingest/record/slot-numbers";
import {
  ASK_OTHER_HOST,
  ASSUMES_HTTP,
  ASSUMES_HTTPS,
  HOST_SIZE,
  HOST_TEXT,
  MAY_OVERRIDE_HOST,
  NEEDS_METHOD,
  NEEDS_URL,
  ORIGIN_LENGTH,
  URL_TEXT,
  USER_BASE,
} from "../../src/ingest/scanner/memory";
import {
  AT_SIGN,
  BACKSLASH,
  byteAt,
  COLON,
  equal,
  HASH,
  isDigit,
  isHttp,
  isUpper,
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
/** Both are 0 if the line names none, or none is needed. */
export let methodStart: usize = 0;
export let methodEnd: usize = 0;
/** The host that the log names apart from the URL. Both are 0 if it names none. */
export let hostStart: usize = 0;
export let hostEnd: usize = 0;
/** Its three digits, or 0. */
export let status: usize = 0;
export let time: i64 = NO_TIME;

/** The status plus 1, or 0 if there is none. */
export function statusNumber(): u32 {
  return status === 0 ? 0 : byteAt(status) * 100 + byteAt(status + 1) * 10 + byteAt(status + 2) - 0x30 * 111 + 1;
}

export function setTime(value: i64): void {
  time = value;
}

export function clearResponse(): void {
  urlLength = hostStart = hostEnd = status = methodStart = methodEnd = 0;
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
  return (
    isName && isPlain(hostStart, hostEnd) && byteAt(hostStart) !== UNDERSCORE && (!isFilled(PORT_SLOT) || addPort())
  );
}

/** "80" and "443" */
const HTTP_PORT: u16 = 0x3038;
const HTTPS_PORT: u32 = 0x333434;

function addPort(): bool {
  const port = slotStart(PORT_SLOT);
  const length = slotEnd(PORT_SLOT) - port;
  for (let at = port; at < port + length; at++) if (!isDigit(byteAt(at))) return false;
  if (length > 5 || hostEnd - hostStart > <usize>HOST_SIZE || findByte(hostStart, hostEnd, COLON) < hostEnd)
    return false;
  const scheme = findScheme();
  const isLogged = isFilled(SCHEME_SLOT) || isFilled(PLAIN_SLOT);
  if (length === 2 && load<u16>(port) === HTTP_PORT && !(isLogged && scheme === HTTPS)) return true;
  if (length === 3 && load<u32>(port) << 8 === HTTPS_PORT << 8 && scheme !== HTTP) return true;
  const colon = copy(HOST_TEXT, hostStart, hostEnd - hostStart);
  store<u8>(colon, COLON);
  hostStart = HOST_TEXT;
  hostEnd = copy(colon + 1, port, length);
  return true;
}

/** A request line's method counts before one that is logged apart. */
function readMethod(): bool {
  for (let slot = URL_SLOT; slot <= PATH_SLOT; slot++) {
    if (!isFilled(slot) || !isUpper(byteAt(slotStart(slot)))) continue;
    methodStart = slotStart(slot);
    methodEnd = requestTarget(methodStart, slotEnd(slot)) - 1;
    return methodEnd + 1 !== 0;
  }
  if (!isFilled(METHOD_SLOT)) return true;
  methodStart = slotStart(METHOD_SLOT);
  methodEnd = slotEnd(METHOD_SLOT);
  for (let at = methodStart; at < methodEnd; at++) if (!isUpper(byteAt(at))) return false;
  return true;
}

/** Returns false if only the host can tell the request. */
export function readResponse(): bool {
  clearResponse();
  if (isFilled(STATUS_SLOT)) status = slotStart(STATUS_SLOT);
  if (hasOption(NEEDS_METHOD) && !readMethod()) return false;
  const slot = isFilled(URL_SLOT) ? URL_SLOT : isFilled(TARGET_SLOT) ? TARGET_SLOT : PATH_SLOT;
  if (!isFilled(slot)) return true;
  let start = slotStart(slot);
  let end = slotEnd(slot);
  const target: usize = byteAt(start) === SLASH ? 0 : requestTarget(start, end);
  if (target !== 0) start = target;
  const isPath = byteAt(start) === SLASH;
  if (!isPath && !(isHttp(start) && authorityStart(start) <= end)) return false;
  const scheme = isPath && isFilled(HOST_SLOT) ? findScheme() : 0;
  // The URL or the status tells the host that this is a log's record, and no bare value.
  if (isPath && scheme === 0 && baseLength === 0 && status !== 0 && !hasOption(NEEDS_URL)) return true;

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
  // Checked before the copy, which a load right after it would have to wait for.
  if (!isPlain(start, end)) return false;
  out = copy(out, start, end - start);
  if (
    isPath &&
    isFilled(QUERY_SLOT) &&
    slot !== TARGET_SLOT &&
    target === 0 &&
    findByte(start, end, QUESTION) === end
  ) {
    const query = slotStart(QUERY_SLOT) + <usize>(byteAt(slotStart(QUERY_SLOT)) === QUESTION);
    if (!isPlain(query, slotEnd(QUERY_SLOT))) return false;
    store<u8>(out, QUESTION);
    out = copy(out + 1, query, slotEnd(QUERY_SLOT) - query);
  }
  store<u8>(out, LF);
  urlLength = out - URL_TEXT;

  const isAbsolute = !isPath || scheme !== 0;
  const origin: usize = isAbsolute ? 0 : register(ORIGIN_LENGTH);
  if (origin > 0) memory.copy(<usize>URL_TEXT - origin, USER_BASE, origin);
  if (origin > 0 || isAbsolute) setBase(<usize>URL_TEXT - origin, origin + urlLength);
  return true;
}
