// Link fields whose server leaves their quotes as they are. Only the plainest are read here.

import { VALUES } from "../../src/ingest/scanner/memory";
import {
  BACKSLASH,
  byteAt,
  COMMA,
  DEL,
  EQUALS,
  endsLine,
  GREATER,
  HASH,
  isTokenByte,
  LESS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PIPE,
  PLUS,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
} from "../bytes";
import { findTargetStop } from "../tokenizer/stops";
import { endValue } from "./slots";
import { copy } from "./text";

function skipSpaces(at: usize): usize {
  while (byteAt(at) === SPACE) at++;
  return at;
}

function skipToken(at: usize): usize {
  while (isTokenByte(byteAt(at)) && byteAt(at) !== PIPE && byteAt(at) !== HASH) at++;
  return at;
}

/** The end of a parameter's value, or 0. */
function skipValue(at: usize): usize {
  if (byteAt(at) !== QUOTE) {
    let end = skipToken(at);
    while (byteAt(end) === SLASH) end = skipToken(end + 1);
    return end > at ? end : 0;
  }
  // To the host, a quote before a blank closes the field, and one after "=" may open a message.
  if (byteAt(++at) === SPACE) return 0;
  while (byteAt(at) >= SPACE && byteAt(at) < DEL && byteAt(at) !== QUOTE && byteAt(at) !== BACKSLASH) at++;
  return byteAt(at) === QUOTE && byteAt(at - 1) !== EQUALS ? at + 1 : 0;
}

/**
 * Copies a quoted field that holds bare quotes, as Envoy's does, and returns its closing quote or 0.
 * `findLinksEnd` in src/ingest/readers/log/field-ends.ts defines that end.
 */
export function copyBareQuotes(start: usize): usize {
  let at = start;
  while (byteAt(at) === LESS) {
    at = findTargetStop(at + 1, HASH + 1);
    if (byteAt(at++) !== GREATER) return 0;
    while (byteAt(at) === SEMICOLON) {
      const name = skipSpaces(at + 1);
      at = skipToken(name);
      if (at > name && byteAt(at) === EQUALS) at = skipValue(at + 1);
      if (at <= name) return 0;
    }
    if (byteAt(at) === QUOTE) {
      endValue(copy(VALUES, start, at - start));
      return at;
    }
    if (byteAt(at) !== COMMA) return 0;
    at = skipSpaces(at + 1);
  }
  return 0;
}

/**
 * Copies a cell of a W3C log with a space for each "+" between its parts, and returns its end or 0.
 * `decodeValue` in src/ingest/readers/log/w3c.ts knows which other plus signs stay.
 */
export function copyPlusCell(at: usize, delimiter: u32): usize {
  if (byteAt(at) !== LESS) return 0;
  let out = <usize>VALUES;
  let isInTarget = false;
  for (let byte = byteAt(at); byte !== delimiter && !endsLine(at); byte = byteAt(++at)) {
    // Brackets and braces may show the host another kind of line.
    if (byte <= SPACE || byte >= DEL || byte === OPEN_BRACKET || byte === OPEN_BRACE) return 0;
    if (byte === LESS && isInTarget) return 0;
    if (byte === LESS || byte === GREATER) isInTarget = byte === LESS;
    else if (byte === PLUS && !isInTarget) {
      if (byteAt(at - 1) !== SEMICOLON && byteAt(at - 1) !== COMMA) return 0;
      byte = SPACE;
    }
    store<u8>(out++, byte);
  }
  endValue(out);
  return isInTarget ? 0 : at;
}
