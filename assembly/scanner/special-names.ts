// Prepares the usual anchors and starred values on the tape, so that rows and counts can take them.

import { NAME_END, NAME_START, TAPE, VALUE_END, VALUE_START, VERBATIM } from "../../src/engine/tape";
import { DECODED } from "../../src/ingest/scanner/memory";
import { APOSTROPHE, byteAt, DASH, isDigit, isUpper, PERCENT, STAR, UNDERSCORE } from "../bytes";
import { isAnchor } from "../tokenizer/tokenizer";
import { ANCHORED, LINK_SIZE, nextLink, PARAM_SIZE, word } from "./entries";
import { hexByte, isPlainUtf8 } from "./text";

/** "utf-8'", and what lowercases its letters. */
const UTF_8: u64 = 0x27382d667475;
const LOWERCASE_UTF: u64 = 0x202020;

function isLanguageByte(byte: u32): bool {
  return isUpper(byte & ~0x20) || isDigit(byte) || byte === DASH || byte === UNDERSCORE;
}

/** Decodes an RFC 8187 value in UTF-8. Returns the end of its text, or 0 if it is for the host. */
function decode(start: usize, at: usize, end: usize): usize {
  if (end - at < 7 || (load<u64>(at) | LOWERCASE_UTF) << 16 !== UTF_8 << 16) return 0;
  at += 6;
  while (isLanguageByte(byteAt(at))) at++;
  if (at >= end || byteAt(at++) !== APOSTROPHE) return 0;
  let out = start;
  while (at < end) {
    let byte = <i32>byteAt(at++);
    if (byte === PERCENT) {
      byte = hexByte(at);
      if (byte < 0 || at + 2 > end) return 0;
      at += 2;
    }
    store<u8>(out++, byte);
  }
  // A character that is cut short must not be completed by older bytes.
  store<u8>(out, 0);
  return isPlainUtf8(start, out) ? out : 0;
}

/** Marks anchors, and points starred values at their text. Returns false if one is for the host. */
export function readSpecialNames(tapeEnd: usize): bool {
  let out = <usize>DECODED;
  for (let link = <usize>TAPE; link < tapeEnd; link = nextLink(link)) {
    for (let param = link + LINK_SIZE; param < nextLink(link); param += PARAM_SIZE) {
      const flags = word(param, 0);
      if (isAnchor(word(param, NAME_START), word(param, NAME_END))) {
        if (!(flags & VERBATIM)) return false;
        store<u32>(param, flags | ANCHORED);
        store<u32>(link, word(link, 0) | ANCHORED);
      } else if (byteAt(word(param, NAME_END) - 1) === STAR) {
        const end = flags & VERBATIM ? decode(out, word(param, VALUE_START), word(param, VALUE_END)) : 0;
        if (end === 0) return false;
        store<u32>(param, flags & ~VERBATIM);
        store<u32>(param, out, VALUE_START * 4);
        store<u32>(param, end, VALUE_END * 4);
        out = end;
      }
    }
  }
  return true;
}
