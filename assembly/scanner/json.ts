// Fills the slots from one line of JSON. src/ingest/readers/log/json-record.ts defines the answer,
// and gets every record that is not usual: one with arrays of objects, repeated keys or odd escapes.

import { IGNORED_SCOPE, NESTED_SCOPE, ROOT_SCOPE } from "../../src/ingest/readers/log/json-scopes";
import {
  EMPTY_LINK_RANK,
  LINK_SLOT,
  MESSAGE_SLOT,
  NAMED_RANK,
  NESTED_LINK_RANK,
  NO_SLOT,
  OWN_BONUS,
  PLAIN_SLOT,
  PORT_SLOT,
  STATUS_SLOT,
  TIME_SLOT,
  TLS_SLOT,
} from "../../src/ingest/record/slot-numbers";
import {
  NAMES_SIDE,
  OBJECT_LIST,
  ODD_JSON,
  PARTIAL_LINE,
  REASON,
  REPEATED_KEY,
  SLOT_BITS,
  STRAY_LINK,
  UNESCAPED,
  VALUES,
} from "../../src/ingest/scanner/memory";
import {
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DEL,
  endsLine,
  findQuotedStop,
  isDigit,
  LESS,
  LF,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SEMICOLON,
  SPACE,
} from "../bytes";
import { ANSWER, findKey, STAMP, textLength } from "./answers";
import { copiedEnd, copyString, findStringEnd, hasEscapes, skipScalar } from "./json-text";
import { because, setRegister } from "./registers";
import { setLineEnd } from "./signs";
import { clearSlots, hasHeader, isBlankText, isFilled, offer, offerHeader, setValues } from "./slots";
import { findByte, isPlainUtf8 } from "./text";

/** `request"` */
const REQUEST: u64 = 0x2274736575716572;

const MAX_DEPTH = 32;
const MAX_OFFERS = 32;
/** Each offer: the host's answer for its key, the object that owns it, and its span. */
const OFFER_SIZE = 16;
const OFFERS = memory.data(MAX_OFFERS * OFFER_SIZE, 16);
/** A wrapped line takes the first half of UNESCAPED. */
const PARTS_SIZE: usize = 512 << 10;
const PARTS: usize = <usize>UNESCAPED + PARTS_SIZE;

let offersEnd: usize = 0;
let partsEnd: usize = 0;
let stamp: u32 = 0;
/** The best Link key so far: where its value starts, or 0 if that is empty. */
let link: usize = 0;
let linkRank: u32 = 0;
let linkOwner: usize = 0;
/** Whether another key may hold a Link value too, of which the host tells the user. */
let hasRival = false;
/** Whether a key may say that the record's headers are those of a request. */
let mayBeRequest = false;

function skipSpaces(at: usize): usize {
  return byteAt(at) === SPACE ? skipSpaceRun(at) : at;
}

function skipSpaceRun(at: usize): usize {
  while (byteAt(at) === SPACE) at++;
  return at;
}

/** Returns false if the host must decide. */
function offerLink(rank: u32, owner: usize, start: usize, end: usize): bool {
  const first = byteAt(start);
  const isEmpty = first === QUOTE ? isBlankText(start + 1, end - 1) : first !== OPEN_BRACKET;
  const earned: u32 = isEmpty ? (rank > 1 ? EMPTY_LINK_RANK : 0) : rank;
  if (earned <= linkRank) return first !== OPEN_BRACE && (isEmpty || earned < linkRank);
  link = isEmpty ? 0 : start;
  linkRank = earned;
  linkOwner = owner;
  return first !== OPEN_BRACE;
}

/** Notes a value whose key has a slot. Returns false if the host must decide. */
function noteOffer(meaning: u32, owner: usize, start: usize, end: usize): bool {
  const slot = <i32>(meaning & SLOT_BITS);
  const first = byteAt(start);
  if (slot === LINK_SLOT) return offerLink((meaning >> 8) & 0xff, owner, start, end);
  if (slot === PLAIN_SLOT || slot === TLS_SLOT) {
    if (first !== OPEN_BRACE) return true;
  } else if (first === QUOTE) {
    start++;
    end--;
    if (hasEscapes && slot !== MESSAGE_SLOT) {
      end = copyString(partsEnd, start, false);
      if (end === 0) return false;
      store<u8>(end, QUOTE);
      start = partsEnd;
      partsEnd = end + 1;
    }
  } else if (slot === MESSAGE_SLOT) return first !== OPEN_BRACKET || ((meaning >> 8) & 0xff) !== NAMED_RANK;
  else if (!isDigit(first) || (slot !== STATUS_SLOT && slot !== TIME_SLOT && slot !== PORT_SLOT)) return true;
  // JSON.parse gives 2e2 and 200.0 as 200.
  else if (
    slot === STATUS_SLOT
      ? end - start > 3 || (byteAt(start + 1) | 0x20) === 0x65
      : end - start < 9 && slot === TIME_SLOT && hasExponent(start, end)
  )
    return false;
  if (offersEnd === OFFERS + MAX_OFFERS * OFFER_SIZE) return false;
  v128.store(offersEnd, i32x4(<i32>meaning, <i32>owner, <i32>start, <i32>end));
  offersEnd += OFFER_SIZE;
  return true;
}

/** Fills an open slot from a string, a list of one string, or a whole number. Returns false if the host must decide. */
function noteHeader(header: i32, start: usize, end: usize): bool {
  if (hasHeader(header)) return false;
  if (byteAt(start) === OPEN_BRACKET) {
    start = skipSpaces(start + 1);
    if (byteAt(start) !== QUOTE || findStringEnd(start + 1) + 2 !== end--) return false;
  }
  if (byteAt(start) !== QUOTE) {
    for (let at = start; at < end; at++) if (!isDigit(byteAt(at))) return byteAt(start) > CLOSE_BRACKET;
    offerHeader(header, start, end);
    return end - start < 16;
  }
  if (!hasEscapes) {
    offerHeader(header, start + 1, end - 1);
    return true;
  }
  // The same text may have been copied for its slot already.
  const copyEnd: usize = partsEnd + end - start < PARTS + PARTS_SIZE / 2 ? copyString(partsEnd, start + 1, false) : 0;
  if (copyEnd === 0) return false;
  offerHeader(header, partsEnd, copyEnd);
  partsEnd = copyEnd;
  return true;
}

function hasExponent(at: usize, end: usize): bool {
  while (at < end && (byteAt(at) | 0x20) !== 0x65) at++;
  return at < end;
}

/** Whether a shipper may say here that the record holds only a part of a line: `"P"`, or `…last":"false"`. */
function marksPart(keyEnd: usize, value: usize): bool {
  const head = load<u32>(value);
  return head << 8 === 0x22502200 || (head === 0x6c616622 && (load<u32>(keyEnd - 4) | 0x20202020) === 0x7473616c);
}

/** Whether the string after this quote may start with "<" or a backslash. One comparison lets "|" pass too. */
function mayBeValue(quote: usize): bool {
  return (byteAt(quote + 1) | 0x60) === (LESS | 0x60);
}

function noteRival(start: usize, end: usize, scope: u32): void {
  if (scope !== IGNORED_SCOPE && (hasEscapes || findByte(start, end, SEMICOLON) < end)) hasRival = true;
}

/** Checks the object at `at`, and notes the values that have a slot. Returns its end, or 0. */
function readObject(at: usize, scope: u32, owner: usize, depth: i32): usize {
  if (depth > MAX_DEPTH) return 0;
  at = skipSpaces(at + 1);
  if (byteAt(at) === CLOSE_BRACE) return at + 1;
  while (true) {
    if (byteAt(at) !== QUOTE) return 0;
    const key = at + 1;
    const entry: usize = scope === IGNORED_SCOPE ? 0 : findKey(scope, key);
    if (entry === 0 && scope !== IGNORED_SCOPE) return 0;
    const keyEnd = entry === 0 ? findQuotedStop(key) : key + textLength(entry);
    if (byteAt(keyEnd) !== QUOTE) return 0;
    at = skipSpaces(keyEnd + 1);
    if (byteAt(at) !== COLON) return 0;
    const value = skipSpaces(at + 1);
    const first = byteAt(value);

    let meaning: u32 = IGNORED_SCOPE << 16;
    if (entry !== 0) {
      // Of a repeated key JSON.parse keeps the last value, and we have acted on the first.
      if (load<u32>(entry, STAMP) === stamp) return <usize>because(REPEATED_KEY, 0);
      meaning = load<u32>(entry, ANSWER);
      if ((meaning & SLOT_BITS) !== NO_SLOT || meaning >> 24 !== 0 || first === OPEN_BRACE)
        store<u32>(entry, stamp, STAMP);
    }

    const inner = (meaning >> 16) & 0xff;
    const slot = <i32>(meaning & SLOT_BITS);
    if (first === QUOTE) {
      at = findStringEnd(value + 1);
      if (at++ === 0) return 0;
      if (marksPart(keyEnd, value)) return <usize>because(PARTIAL_LINE, 0);
      if (meaning & NAMES_SIDE && (hasEscapes || load<u64>(value + 1) === REQUEST)) mayBeRequest = true;
      if (mayBeValue(value) && slot !== LINK_SLOT) noteRival(value, at, inner);
    } else {
      if (first === OPEN_BRACE) at = readObject(value, inner, inner === NESTED_SCOPE ? value : owner, depth + 1);
      else at = first === OPEN_BRACKET ? readArray(value, inner, slot === LINK_SLOT, depth + 1) : skipScalar(value);
      if (at === 0) return 0;
    }
    // An array may stand for its only member.
    if (slot > LINK_SLOT && first === OPEN_BRACKET && scope <= <u32>NESTED_SCOPE) return 0;
    if (slot !== NO_SLOT && !noteOffer(meaning, owner, value, at)) return 0;
    if (meaning >> 24 !== 0 && !noteHeader(meaning >> 24, value, at)) return 0;
    at = skipSpaces(at);
    if (byteAt(at) !== COMMA) return byteAt(at) === CLOSE_BRACE ? at + 1 : 0;
    at = skipSpaces(at + 1);
  }
}

function readArray(at: usize, scope: u32, isField: bool, depth: i32): usize {
  at = skipSpaces(at + 1);
  if (byteAt(at) === CLOSE_BRACKET) return at + 1;
  while (true) {
    const first = byteAt(at);
    if (first === QUOTE) {
      const start = at;
      at = findStringEnd(at + 1);
      if (at++ === 0) return 0;
      if (mayBeValue(start) && !isField) noteRival(start, at, scope);
    } else {
      // Objects in an array may be records, or name and value pairs, which are for the host.
      at = first === OPEN_BRACE && scope === IGNORED_SCOPE ? readObject(at, scope, 0, depth + 1) : skipScalar(at);
      if (at === 0) return first === OPEN_BRACE || first === OPEN_BRACKET ? <usize>because(OBJECT_LIST, 0) : 0;
    }
    at = skipSpaces(at);
    if (byteAt(at) !== COMMA) return byteAt(at) === CLOSE_BRACKET ? at + 1 : 0;
    at = skipSpaces(at + 1);
  }
}

/** Copies a string, or an array of strings, none of which is blank. What the user named may hold a whole line. */
function copyValues(at: usize): bool {
  const isArray = byteAt(at) === OPEN_BRACKET;
  let out = <usize>VALUES;
  while (true) {
    if (isArray) at = skipSpaces(at + 1);
    if (byteAt(at) !== QUOTE) return false;
    const end = copyString(out, at + 1, false);
    if (end === 0 || isBlankText(out, end) || byteAt(out) > DEL || byteAt(out) === OPEN_BRACKET) return false;
    if (<i32>linkRank >= NAMED_RANK - 1 && (byteAt(out) !== LESS || isDigit(byteAt(out + 1)))) return false;
    store<u8>(end, LF);
    out = end + 1;
    if (!isArray) break;
    at = skipSpaces(copiedEnd + 1);
    if (byteAt(at) !== COMMA) break;
  }
  setValues(VALUES, out);
  return true;
}

/** Tells if the line is one usual record. A wrapped one must not overwrite the parts of its wrapper. */
export function readJsonLine(start: usize, isWrapped: bool): bool {
  offersEnd = OFFERS;
  if (!isWrapped) partsEnd = PARTS;
  stamp++;
  link = 0;
  linkRank = 0;
  hasRival = mayBeRequest = false;
  setRegister(REASON, ODD_JSON);
  clearSlots();
  const end = readObject(start, ROOT_SCOPE, start, 1);
  // One byte that is not UTF-8 makes the whole line windows-1252.
  if (end === 0 || !endsLine(end) || !isPlainUtf8(start, end)) return false;
  setLineEnd(byteAt(end) === LF ? end : end + 1);
  for (let each = OFFERS; each < offersEnd; each += OFFER_SIZE) {
    const rank = <u32>load<u8>(each, 1);
    const isOwn = (link !== 0 && <usize>load<u32>(each, 4) === linkOwner) || rank === NAMED_RANK;
    offer(load<u8>(each) & SLOT_BITS, isOwn ? rank + OWN_BONUS : rank, load<u32>(each, 8), load<u32>(each, 12));
  }
  if (mayBeRequest && linkRank === NESTED_LINK_RANK && !isFilled(STATUS_SLOT)) return false;
  if (hasRival && link !== 0 && <i32>linkRank < NAMED_RANK - 1) return because(STRAY_LINK, 0) !== 0;
  // Beside a message, a link may be just a URL.
  if (link !== 0 && isFilled(MESSAGE_SLOT) && !isFilled(STATUS_SLOT) && byteAt(link + 1) !== LESS) return false;
  return link === 0 || copyValues(link);
}
