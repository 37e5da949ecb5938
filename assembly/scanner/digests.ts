// Sums up a response for the audit, if no rule could find anything in it. The host says that of each kind of link and
// of each origin, so all that is judged here is whether a path is normal. In doubt the host sees the record.

import { TAPE, TARGET_END, TARGET_START } from "../../src/engine/tape";
import {
  ASK_NORMAL_ORIGIN,
  ASK_NUMBER,
  ASK_PURPOSE,
  CONTENT_TYPE_HEADER,
  DIGEST_CONTENT_TYPE,
  DIGEST_ID,
  DIGEST_LINKS,
  DIGEST_METHOD,
  DIGEST_PATH,
  DIGEST_PATH_END,
  DIGEST_RECORD,
  DIGEST_START,
  DIGEST_STATE,
  DIGEST_STATUS,
  DIGEST_TEXT,
  DIGEST_TIME,
  DIGESTS,
  DIGESTS_LENGTH,
  DIGESTS_SIZE,
  FILLED_HEADERS,
  FROM_HOST,
  FROM_HTTP,
  FROM_HTTPS,
  FROM_PATH,
  HAS_USE,
  HEADER_SPANS,
  HEADERS_SHIFT,
  IS_COMPARED,
  LINK_ID,
  LINK_PURPOSE,
  LINK_TEXT,
  LINK_TEXT_END,
  OUTLINED_HEADERS,
  URL_TEXT,
} from "../../src/ingest/scanner/memory";
import { APOSTROPHE, byteAt, COLON, DOT, equal, isHttp, PERCENT, QUESTION, SLASH, TWO_SLASHES } from "../bytes";
import { answer } from "./answers";
import { authorityStart, base, baseLength, findSegmentEnd } from "./base";
import { linkValueEnd, MAX_CLEAN_SIZE, notInUri } from "./clean-links";
import { nextLink, word } from "./entries";
import { register, setRegister } from "./registers";
import { hostEnd, hostStart, methodEnd, methodStart, statusNumber, time, urlLength } from "./response";
import { hasHeader } from "./slots";
import { copy, isSame } from "./text";

/** A longer URL or host is for the host. */
const MAX_URL: usize = 2048;
/** No part of a digest starts after this, so that each fits. */
const LAST_START: usize = <usize>(DIGESTS + DIGESTS_SIZE) - 2 * MAX_URL - MAX_CLEAN_SIZE;
/** "2E", which is a dot. */
const ENCODED_DOT: u16 = 0x4532;

/** The URL of the response: FROM_PATH or one of its kin, its start, and where its path starts. */
let urlStart = FROM_PATH;
let url: usize = 0;
let urlPath: usize = 0;

/** Whether `normalize` in src/audit/urls.ts surely leaves a path and query as they are, and `urlId` their case. */
function isNormalPath(at: usize, end: usize): bool {
  if (at === end || byteAt(at) !== SLASH || byteAt(end - 1) === QUESTION) return false;
  if (at + 1 < end && byteAt(at + 1) === SLASH) return false;
  while (at < end) {
    const block = v128.load(at);
    const dots = v128.and(equal(block, SLASH), equal(v128.load(at, 1), DOT));
    const mask = i8x16.bitmask(v128.or(notInUri(block), v128.or(dots, equal(block, APOSTROPHE))));
    at += mask === 0 ? 16 : ctz(mask);
    if (mask === 0 || at >= end) continue;
    const mayBeLowercase = byteAt(at + 1) >= 0x61 || byteAt(at + 2) >= 0x61;
    if (byteAt(at) !== PERCENT || at + 2 >= end || mayBeLowercase || load<u16>(at + 1) === ENCODED_DOT) return false;
    at++;
  }
  return true;
}

/** `urlId` of src/audit/urls.ts. It writes a zero at `end`. */
function urlId(at: usize, end: usize): f64 {
  let low: u32 = 0x811c9dc5 ^ <u32>(end - at);
  let high: u32 = 0x9e3779b9;
  store<u8>(end, 0);
  for (; at < end; at += 2) {
    const pair = byteAt(at) | (byteAt(at + 1) << 16);
    low = (rotl<u32>(low, 13) ^ pair) * 0xcc9e2d51;
    high = (high ^ (high >> 15) ^ pair) * 0x5bd1e995;
  }
  low = (low ^ (low >> 16)) * 0x85ebca6b;
  return <f64>max<i64>(((<i64>(high >> 11)) << 32) | <i64>(low ^ (low >> 13)), 1);
}

function padded(end: usize): usize {
  return (end + 7) & ~7;
}

/** Writes what `requestUrl` would give. Returns its end, or 0. */
function putUrl(out: usize): usize {
  if (urlLength === 0 || max(baseLength, urlLength + hostEnd - hostStart) > MAX_URL) return 0;
  url = urlPath = out;
  let end: usize = 0;
  if (baseLength > 0) {
    urlStart = byteAt(base + 4) === COLON ? FROM_HTTP : FROM_HTTPS;
    end = copy(out, base, baseLength);
    urlPath = findSegmentEnd(authorityStart(out), end);
  } else {
    urlStart = hostStart === 0 ? FROM_PATH : FROM_HOST;
    store<u16>(out, TWO_SLASHES);
    if (hostStart !== 0) urlPath = copy(out + 2, hostStart, hostEnd - hostStart);
    end = copy(urlPath, URL_TEXT, urlLength);
  }
  return isNormalPath(urlPath, end) && (urlPath === url || answer(ASK_NORMAL_ORIGIN, url, urlPath) !== 0) ? end : 0;
}

/** Returns the end of the link's entry, or 0. */
function putLink(entry: usize, link: usize, valueEnd: usize): usize {
  const start = word(link, TARGET_START);
  const close = word(link, TARGET_END);
  const isPath = byteAt(start) === SLASH && byteAt(start + 1) !== SLASH;
  if (!isPath && !isHttp(start)) return 0;
  const path = isPath ? start : findSegmentEnd(authorityStart(start), close);
  const text = entry + LINK_TEXT;
  const originEnd = copy(text, start, path - start);
  const headers = <u32>register(FILLED_HEADERS) & ((1 << OUTLINED_HEADERS) - 1);
  const question = ASK_PURPOSE + urlStart + (headers << HEADERS_SHIFT);
  const purpose = answer(question, text, copy(originEnd, close, valueEnd - close));
  // A link to the response's own path may show the site of a log that has only paths. That is for the host.
  const mayShowSite = urlStart === FROM_PATH && !isPath && (path < close || urlLength === 1);
  if (purpose === 0 || ((mayShowSite || (purpose & HAS_USE) !== 0) && !isNormalPath(path, close))) return 0;
  if (mayShowSite && close - path === urlLength && isSame(path, url, urlLength)) return 0;

  let end = text;
  if (purpose & HAS_USE) {
    end = copy(isPath ? copy(text, url, urlPath - url) : originEnd, path, close - path);
    // A log without schemes has its answers under URLs without one.
    store<f64>(entry, urlId(urlStart === FROM_HOST && !isPath ? authorityStart(text) - 2 : text, end), LINK_ID);
  }
  store<u32>(entry, purpose, LINK_PURPOSE);
  store<u32>(entry, end, LINK_TEXT_END);
  return padded(end);
}

/** For a record that has been served, and whose values have no finding of lint. Tells if it wrote a digest. */
export function writeDigest(record: u64, state: i32, tapeEnd: usize, size: usize): bool {
  const digest = <usize>DIGESTS + register(DIGESTS_LENGTH);
  const urlEnd: usize = digest > LAST_START ? 0 : putUrl(digest + DIGEST_TEXT);
  if (urlEnd === 0) return false;
  const method = methodStart === 0 ? 0 : answer(ASK_NUMBER, methodStart, methodEnd);
  const header = <i32>register(CONTENT_TYPE_HEADER);
  const type = hasHeader(header)
    ? answer(ASK_NUMBER, word(HEADER_SPANS, 2 * header), word(HEADER_SPANS, 2 * header + 1))
    : 0;
  if ((methodStart !== 0 && method === 0) || (hasHeader(header) && type === 0)) return false;
  store<f64>(digest, urlId(url, urlEnd), DIGEST_ID);

  let end = padded(urlEnd);
  let links = 0;
  let compared: u32 = 0;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    const entry = end;
    end = entry > LAST_START ? 0 : putLink(entry, link, linkValueEnd(link, tapeEnd, size));
    if (end === 0 || (load<u32>(entry, LINK_PURPOSE) & compared) !== 0) return false;
    compared |= load<u32>(entry, LINK_PURPOSE) & IS_COMPARED;
    links++;
  }
  store<f64>(digest, <f64>(<i64>record), DIGEST_RECORD);
  store<f64>(digest, <f64>time, DIGEST_TIME);
  store<u32>(digest, statusNumber(), DIGEST_STATUS);
  store<u32>(digest, method, DIGEST_METHOD);
  store<u32>(digest, type, DIGEST_CONTENT_TYPE);
  store<u32>(digest, state, DIGEST_STATE);
  store<u32>(digest, urlStart, DIGEST_START);
  store<u32>(digest, links, DIGEST_LINKS);
  store<u32>(digest, urlPath, DIGEST_PATH);
  store<u32>(digest, urlEnd, DIGEST_PATH_END);
  setRegister(DIGESTS_LENGTH, end - DIGESTS);
  return true;
}
