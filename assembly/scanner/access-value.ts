// Reads the quoted Link field of an access log, in the escapes of nginx, Apache and Varnish.

import { TAPE } from "../../src/engine/tape";
import { VALUES } from "../../src/ingest/scanner/memory";
import { BACKSLASH, byteAt, EQUALS, equal, HASH, LESS, outside, QUOTE, SPACE } from "../bytes";
import { putPlainLink } from "../tokenizer/plain-links";
import { findTargetStop } from "../tokenizer/stops";
import { countLowercase, QUOTED_REL, TAPE_LIMIT } from "../tokenizer/tokenizer";
import { endValue } from "./located";
import { hexByte } from "./text";

/** "=#22", which shows HAProxy's escapes. */
const EQUALS_HASH_QUOTE: u32 = 0x3232233d;
/** nginx's `\x22`, and the others' `\"` */
const ESCAPED_QUOTE: u32 = 0x3232785c;
const SHORT_QUOTE: u16 = 0x225c;
/** `, ` */
const NEXT_LINK: u16 = 0x202c;

/** The end of the entries that `tapePlainValue` wrote. */
export let plainTapeEnd: usize = 0;

/** The place after an escaped quote, or 0. */
function skipQuote(at: usize): usize {
  if (load<u32>(at) === ESCAPED_QUOTE) return at + 4;
  return load<u16>(at) === SHORT_QUOTE ? at + 2 : 0;
}

/** Tokenizes a field where it lies, if each link is `<target>; rel="name"` and no more. Returns its end, or 0. */
export function tapePlainValue(at: usize): usize {
  for (let tape = <usize>TAPE; tape <= TAPE_LIMIT; at += 2) {
    if (byteAt(at) !== LESS) break;
    const close = findTargetStop(at + 1, HASH + 1);
    if (load<u64>(close) << 8 !== QUOTED_REL << 8) break;
    const rel = skipQuote(close + 7);
    if (rel === 0) break;
    const relEnd = rel + countLowercase(rel);
    if (relEnd === rel) break;
    tape = putPlainLink(tape, 0, at + 1, close, rel, relEnd);
    at = skipQuote(relEnd);
    if (at === 0) break;
    plainTapeEnd = tape;
    if (byteAt(at) === QUOTE) return at;
    if (load<u16>(at) !== NEXT_LINK) break;
  }
  return 0;
}

/** Copies the field to VALUES without its escapes. Returns its end, or 0. */
export function readQuotedValue(at: usize): usize {
  let out = <usize>VALUES;
  while (true) {
    const block = v128.load(at);
    v128.store(out, block);
    const marks = v128.or(v128.or(equal(block, QUOTE), equal(block, BACKSLASH)), equal(block, HASH));
    const mask = i8x16.bitmask(v128.or(marks, outside(block, SPACE)));
    if (mask === 0) {
      at += 16;
      out += 16;
      continue;
    }
    at += ctz(mask);
    out += ctz(mask);
    if (load<u32>(at) === ESCAPED_QUOTE) {
      store<u8>(out++, QUOTE);
      at += 4;
      continue;
    }
    let byte = <i32>byteAt(at);
    if (byte === QUOTE) {
      endValue(out);
      return byteAt(at - 1) === EQUALS ? 0 : at;
    }
    if (byte === BACKSLASH) {
      byte = byteAt(++at);
      if (byte === 0x78) {
        byte = hexByte(at + 1);
        at += 2;
      } else if (byte !== QUOTE && byte !== BACKSLASH) return 0;
    } else if (load<u32>(at - 1) === EQUALS_HASH_QUOTE) return 0;
    if (byte < <i32>SPACE) return 0;
    store<u8>(out++, byte);
    at++;
  }
}
