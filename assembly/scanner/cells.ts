// The cells of a row, as src/ingest/fields.ts defines them. Each function returns where it ended,
// or ABSENT if the field has no value, or 0 if the cell is for the host.

import {
  ESCAPED,
  MIXED,
  NAME_END,
  NAME_START,
  RESOLVED,
  TARGET_END,
  TARGET_START,
  VALUE_END,
  VALUE_START,
  VALUELESS,
  VERBATIM,
} from "../../src/engine/tape";
import {
  ANCHOR_CELL,
  CELL_KIND,
  CONTEXT_CELL,
  DAY_CELL,
  FIELD_BYTES_CELL,
  FIELD_CELL,
  HEADER_CELL,
  HEADER_SPANS,
  HOUR_CELL,
  HREF_CELL,
  HREF_HOST_CELL,
  METHOD_CELL,
  PARAM_CELL,
  PARAM_LENGTH,
  PARAM_START,
  PARAMS_CELL,
  RECORD_CELL,
  REL_CELL,
  SOURCE_CELL,
  STATUS_CELL,
  TARGET_CELL,
  TIME_CELL,
  URL_CELL,
  URL_HOST_CELL,
  URL_TEXT,
} from "../../src/ingest/scanner/memory";
import {
  AT_SIGN,
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  COLON,
  COMMA,
  CR,
  DASH,
  DEL,
  EQUALS,
  equal,
  findLineFeed,
  isHttp,
  NEXT_LINK,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  QUESTION,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
  TWO_SLASHES,
  toLower,
} from "../bytes";
import {
  authorityStart,
  base,
  baseLength,
  findSegmentEnd,
  hasSlashDot,
  mayHaveScheme,
  resolve,
  targetRest,
} from "./base";
import { putNumber } from "./digits";
import { ANCHORED, hasLikeNames, LINK_SIZE, nameLength, nameStartsWith, nextLink, PARAM_SIZE, word } from "./entries";
import { hostEnd, hostStart, methodEnd, methodStart, status, time, urlLength } from "./response";
import { hasHeader, valuesEnd, valuesStart } from "./slots";
import { copy, findByte, isPlainUtf8, isVerbatim } from "./text";
import { putTime } from "./time";

export const ABSENT: usize = 1;
/** A longer header is for the host. */
export const MAX_COPIED: usize = 4096;

/** `null`, `true`, `":true` and `":"` */
export const NULL: u32 = 0x6c6c756e;
const TRUE: u32 = 0x65757274;
const TRUE_VALUE: u64 = 0x657572743a22;
const TEXT_VALUE: u32 = 0x223a22;

function putLowercase(out: usize, at: usize, end: usize): usize {
  for (; at < end; at++) store<u8>(out++, toLower(byteAt(at)));
  return out;
}

export function putRel(out: usize, link: usize, start: usize, end: usize): usize {
  let isAsWritten = !(word(link, 0) & MIXED);
  for (let at = start; !isAsWritten && at < end; at++) isAsWritten = byteAt(at) === COLON;
  return isAsWritten ? copy(out, start, end - start) : putLowercase(out, start, end);
}

/** Writes text that is not VERBATIM, if it has no control character. */
function putEscaped(out: usize, at: usize, end: usize, hasEscapes: bool, isJson: bool): usize {
  for (; at < end; at++) {
    let byte = byteAt(at);
    if (byte === BACKSLASH && hasEscapes) byte = byteAt(++at);
    if (byte < SPACE || byte === DEL) return 0;
    if (isJson && (byte === QUOTE || byte === BACKSLASH)) store<u8>(out++, BACKSLASH);
    store<u8>(out++, byte);
  }
  return out;
}

function putReference(out: usize, start: usize, end: usize, flags: usize, isJson: bool): usize {
  if (!(flags & RESOLVED) && baseLength !== 0) {
    const share = resolve(start, end);
    if (share < 0) return 0;
    out = copy(out, base, share);
    start = targetRest;
  }
  return flags & VERBATIM ? copy(out, start, end - start) : putEscaped(out, start, end, false, isJson);
}

export function putTarget(out: usize, link: usize, resolves: bool, isJson: bool): usize {
  const flags = word(link, 0) | (resolves ? 0 : RESOLVED);
  return putReference(out, word(link, TARGET_START), word(link, TARGET_END), flags, isJson);
}

/** Writes the context if it `resolves`, and else the anchor as written. */
export function putAnchor(out: usize, link: usize, resolves: bool, isJson: bool): usize {
  if (!(word(link, 0) & ANCHORED)) return resolves && baseLength > 0 ? copy(out, base, baseLength) : ABSENT;
  let param = link + LINK_SIZE;
  while (!(word(param, 0) & ANCHORED)) param += PARAM_SIZE;
  const start = word(param, VALUE_START);
  const end = word(param, VALUE_END);
  const isResolved = !resolves || (start < end && isHttp(start) && !hasSlashDot(start, end));
  return putReference(out, start, end, isResolved ? VERBATIM | RESOLVED : VERBATIM, isJson);
}

export function putValue(out: usize, param: usize, isJson: bool): usize {
  const flags = word(param, 0);
  const start = word(param, VALUE_START);
  const end = word(param, VALUE_END);
  return flags & VERBATIM
    ? copy(out, start, end - start)
    : putEscaped(out, start, end, (flags & ESCAPED) !== 0, isJson);
}

export function putParams(out: usize, link: usize): usize {
  const first = link + LINK_SIZE;
  const end = nextLink(link);
  store<u8>(out++, OPEN_BRACE);
  const start = out;
  if (end - first > PARAM_SIZE && hasLikeNames(first, end)) return 0;
  for (let param = first; param < end; param += PARAM_SIZE) {
    const flags = word(param, 0);
    if (flags & ANCHORED) continue;
    if (out > start) store<u8>(out++, COMMA);
    const name = word(param, NAME_START);
    const nameEnd = word(param, NAME_END);
    store<u8>(out++, QUOTE);
    out = flags & MIXED ? putLowercase(out, name, nameEnd) : copy(out, name, nameEnd - name);
    if (flags & VALUELESS) {
      store<u64>(out, TRUE_VALUE);
      out += 6;
      continue;
    }
    store<u32>(out, TEXT_VALUE);
    out = putValue(out + 3, param, true);
    if (out === 0) return 0;
    store<u8>(out++, QUOTE);
  }
  store<u8>(out, CLOSE_BRACE);
  return out + 1;
}

/** A repeated parameter is a list, which is for the host. */
function putParam(out: usize, cell: usize, link: usize, isJson: bool): usize {
  let found: usize = 0;
  for (let param = link + LINK_SIZE; param < nextLink(link); param += PARAM_SIZE) {
    const length = word(cell, PARAM_LENGTH);
    if (
      word(param, 0) & ANCHORED ||
      nameLength(param) !== length ||
      !nameStartsWith(param, word(cell, PARAM_START), length)
    )
      continue;
    if (found !== 0) return 0;
    found = param;
  }
  if (found === 0) return ABSENT;
  store<u32>(out, TRUE);
  return word(found, 0) & VALUELESS ? out + 4 : closeText(out, putValue(openText(out, isJson), found, isJson), isJson);
}

/** The host of the authority that starts at `at`, which may lie at `out` or after it. */
function putHost(out: usize, at: usize, end: usize): usize {
  const start = out;
  let colon: usize = 0;
  for (end = findSegmentEnd(at, end); at < end; at++) {
    const byte = byteAt(at);
    if (byte === AT_SIGN || byte - OPEN_BRACKET < 3 || byte > DEL) return 0;
    if (byte === COLON) colon = out;
    store<u8>(out++, toLower(byte));
  }
  if (colon !== 0) out = colon;
  return out === start ? ABSENT : out;
}

function putHrefHost(out: usize, link: usize): usize {
  const end = putTarget(out, link, true, true);
  if (end === 0) return 0;
  store<u8>(end, 0);
  if (isHttp(out)) return putHost(out, authorityStart(out), end);
  if (load<u16>(out) === TWO_SLASHES) return putHost(out, out + 2, end);
  return mayHaveScheme(out, end) ? 0 : ABSENT;
}

function putUrlPart(out: usize, kind: i32): usize {
  if (urlLength === 0) return ABSENT;
  if (kind === URL_CELL) return copy(out, URL_TEXT, urlLength);
  const end = <usize>URL_TEXT + urlLength;
  const isPath = byteAt(URL_TEXT) === SLASH;
  if (kind === URL_HOST_CELL) {
    if (isPath && hostStart !== 0) return putHost(out, hostStart, hostEnd);
    return baseLength === 0 ? ABSENT : putHost(out, authorityStart(base), base + baseLength);
  }
  const path = isPath ? <usize>URL_TEXT : findSegmentEnd(authorityStart(URL_TEXT), end);
  store<u8>(out, SLASH);
  return byteAt(path) === SLASH ? copy(out, path, findByte(path, end, QUESTION) - path) : out + 1;
}

/** Text from the line, whose escapes are undone already. */
function putSpan(out: usize, start: usize, end: usize, isJson: bool): usize {
  if (isVerbatim(start, end)) return copy(out, start, end - start);
  return isPlainUtf8(start, end) ? putEscaped(out, start, end, false, isJson) : 0;
}

function putShort(out: usize, start: usize, end: usize, isJson: bool): usize {
  return end - start > MAX_COPIED ? 0 : putSpan(out, start, end, isJson);
}

function putHeader(out: usize, header: i32, isJson: bool): usize {
  if (!hasHeader(header)) return ABSENT;
  return putShort(out, word(HEADER_SPANS, 2 * header), word(HEADER_SPANS, 2 * header + 1), isJson);
}

/** The field's lines, joined by ", ". */
function putField(out: usize, isJson: bool): usize {
  if (valuesStart === valuesEnd) return ABSENT;
  let at = valuesStart;
  while (true) {
    const end = findLineFeed(at);
    out = putSpan(out, at, end - <usize>(byteAt(end - 1) === CR), isJson);
    at = end + 1;
    if (out === 0 || at >= valuesEnd) return out;
    store<u16>(out, NEXT_LINK);
    out += 2;
  }
}

/** "header" and "early-hints" */
const SOURCES = memory.data<u64>([0x726564616568, 0x69682d796c726165, 0x73746e]);
/** "103" */
const EARLY_HINTS: u32 = 0x333031;

/** The cells that most jobs never ask for. */
function putOtherText(out: usize, kind: i32, isJson: bool): usize {
  if (kind > HEADER_CELL) return putHeader(out, kind - HEADER_CELL, isJson);
  if (kind === FIELD_CELL) return putField(out, isJson);
  if (kind === METHOD_CELL) return methodStart === 0 ? ABSENT : putShort(out, methodStart, methodEnd, isJson);
  if (kind === SOURCE_CELL)
    return status !== 0 && load<u32>(status) << 8 === EARLY_HINTS << 8
      ? copy(out, SOURCES + 8, 11)
      : copy(out, SOURCES, 6);
  const end = putField(out, false);
  return end <= ABSENT ? end : putNumber(out, end - out);
}

/** A cell's text without quotes, for any kind but RECORD_CELL and the two of parameters. */
export function putText(out: usize, kind: i32, link: usize, rel: usize, relEnd: usize, isJson: bool): usize {
  if (kind === REL_CELL) return putRel(out, link, rel, relEnd);
  if (kind === HREF_CELL || kind === TARGET_CELL) return putTarget(out, link, kind === HREF_CELL, isJson);
  if (kind === CONTEXT_CELL || kind === ANCHOR_CELL) return putAnchor(out, link, kind === CONTEXT_CELL, isJson);
  if (kind === HREF_HOST_CELL) return putHrefHost(out, link);
  if (kind === STATUS_CELL) {
    if (status === 0) return ABSENT;
    store<u32>(out, load<u32>(status));
    // As a number it has no leading zero.
    return byteAt(status) === 0x30 ? 0 : out + 3;
  }
  if (kind > HOUR_CELL) return putOtherText(out, kind, isJson);
  if (kind < TIME_CELL) return putUrlPart(out, kind);
  if (time < 0) return ABSENT;
  putTime(out, time);
  return out + (kind === TIME_CELL ? 24 : kind === DAY_CELL ? 10 : 13);
}

export function openText(out: usize, isJson: bool): usize {
  store<u8>(out, QUOTE);
  return out + <usize>isJson;
}

/** Ends the cell that starts at `start`. */
export function closeText(start: usize, end: usize, isJson: bool): usize {
  if (end === ABSENT) store<u32>(start, NULL);
  if (end <= ABSENT) return end === 0 ? 0 : isJson ? start + 4 : start;
  store<u8>(end, QUOTE);
  return end + <usize>isJson;
}

/** Writes a cell of a template, with its quotes or its `null` in JSON. */
export function putCell(
  out: usize,
  cell: usize,
  record: u64,
  link: usize,
  rel: usize,
  relEnd: usize,
  isJson: bool,
): usize {
  const kind = <i32>word(cell, CELL_KIND);
  if (kind === RECORD_CELL) return putNumber(out, record);
  if (kind === PARAMS_CELL) return putParams(out, link);
  if (kind !== STATUS_CELL && kind !== PARAM_CELL && kind !== FIELD_BYTES_CELL)
    return closeText(out, putText(openText(out, isJson), kind, link, rel, relEnd, isJson), isJson);
  const end = kind === PARAM_CELL ? putParam(out, cell, link, isJson) : putText(out, kind, link, rel, relEnd, isJson);
  return end === ABSENT ? closeText(out, end, isJson) : end;
}

/** Makes the text from `start` to `end` a cell of CSV or TSV. One that might be a formula is for the host. */
export function finishCell(start: usize, end: usize, isCsv: bool): usize {
  if (start === end) return end;
  const first = byteAt(start);
  if (first === SPACE || first === QUOTE || first > DEL) return 0;
  if (first === EQUALS || first === PLUS || first === DASH || first === AT_SIGN) return 0;
  if (!isCsv) return end;

  v128.store(end, i8x16.splat(0));
  let quotes: usize = 0;
  let separators = i8x16.splat(0);
  for (let at = start; at < end; at += 16) {
    const block = v128.load(at);
    quotes += popcnt(i8x16.bitmask(equal(block, QUOTE)));
    separators = v128.or(separators, v128.or(equal(block, COMMA), equal(block, SEMICOLON)));
  }
  if (quotes === 0 && !v128.any_true(separators)) return end;

  let out = end + quotes + 1;
  store<u8>(out, QUOTE);
  for (let at = end; at > start; ) {
    const byte = byteAt(--at);
    store<u8>(--out, byte);
    if (byte === QUOTE) store<u8>(--out, QUOTE);
  }
  store<u8>(start, QUOTE);
  return end + quotes + 2;
}
