// The pieces of a text access log. A line is handled as Latin-1, one character for each byte,
// because servers escape bytes, and only a whole field can be decoded.

import { TCHAR } from "../../../engine/grammar.ts";
import { decodeText } from "../../../engine/text.ts";

/** `backslash` is nginx's, Apache's and Varnish's; `hash` is HAProxy's. */
export type Escapes = "backslash" | "hash" | "none";

const CONTROLS: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const fromHex = (digits: string): string => String.fromCharCode(Number.parseInt(digits, 16));

export function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}

export function decodeField(text: string): string {
  return /[^\0-\x7f]/.test(text) ? decodeText(Buffer.from(text, "latin1")) : text;
}

/** Tells the escapes of a field from the way its first quote is written. */
export function escapesOf(field: string): Escapes {
  if (field.includes('="')) return "none";
  return field.includes("=#22") ? "hash" : "backslash";
}

export function unescapeField(text: string, escapes: Escapes): string {
  if (escapes === "hash") return text.replace(/#([\da-f]{2})/gi, (_, digits) => fromHex(digits));
  if (escapes === "none" || !text.includes("\\")) return text;
  return text.replace(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|([bfnrtv"\\\]]))/g, (_, byte, unit, char) => {
    if (byte) return fromHex(byte);
    return unit ? Buffer.from(fromHex(unit)).toString("latin1") : (CONTROLS[char] ?? char);
  });
}

/** The quote that closes a field whose text starts at `at`, or the end of the line. */
export function findClosingQuote(line: string, at: number): number {
  for (let quote = line.indexOf('"', at); quote >= 0; quote = line.indexOf('"', quote + 1)) {
    let before = quote;
    while (before > at && line[before - 1] === "\\") before--;
    if ((quote - before) % 2 === 0) return quote;
  }
  return line.length;
}

const TARGET = /<[^<>]*>/y;
const NEXT_TARGET = / *,[ ,]*<[^<>]*>/y;
const PARAMETER = new RegExp(`(?: *;)+ *${TCHAR.replace("|", "")}+(?: *= *)?`, "y");
const BARE_VALUE = /[^\s",;|]*/y;
const QUOTE = /"|\\"|\\x22|#22/y;

function advance(pattern: RegExp, line: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(line) ? pattern.lastIndex : at;
}

/** The end of a parameter's value, whose quotes may be written in any server's way. */
function findValueEnd(line: string, at: number): number {
  const start = advance(QUOTE, line, at);
  if (start === at) return advance(BARE_VALUE, line, at);
  const quote = line.slice(at, start);
  const backslash = quote === '\\"' ? "\\\\" : quote === "\\x22" ? "\\x5C" : "\\";
  for (let next = start; next < line.length; next++) {
    if (line.startsWith(quote, next)) return next + quote.length;
    if (line.startsWith(backslash, next)) {
      next += backslash.length;
      next += (line.startsWith(quote, next) ? quote : line.startsWith(backslash, next) ? backslash : " ").length - 1;
    }
  }
  return start - quote.length;
}

/** Where a list of links ends when no delimiter tells: as far as it keeps the shape of one. */
export function findLinksEnd(line: string, start: number): number {
  let at = advance(TARGET, line, start);
  while (at > start) {
    let next = advance(PARAMETER, line, at);
    if (next === at) next = advance(NEXT_TARGET, line, at);
    else if (line.slice(at, next).includes("=")) next = findValueEnd(line, next);
    if (next === at) break;
    at = next;
  }
  return at;
}

/** Whether the line has what every link that can give a row has: "<" or "rel=". */
export function mayHoldLink(line: string): boolean {
  return line.includes("<", /^<\d/.test(line) ? 1 : 0) || /rel=/i.test(line);
}
