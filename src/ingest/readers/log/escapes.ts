// How servers escape a field. A line is handled as a byte string, because they escape bytes,
// and only a whole field can be decoded.

import { decodeText, replaceAll } from "../../../engine/text.ts";
import { decodeBytes, encodeBytes } from "../../bytes.ts";

/** `backslash` is nginx's, Apache's and Varnish's; `hash` is HAProxy's, and `percent` Squid's. */
export type Escapes = "backslash" | "hash" | "percent" | "none";

const CONTROLS: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const PATTERNS = {
  hash: /#([\da-f]{2})/gi,
  percent: /%([\da-f]{2})|\\\\/gi,
  backslash: /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|([bfnrtv"\\\]]))/g,
};

const fromHex = (digits: string): string => String.fromCharCode(Number.parseInt(digits, 16));

/** Tells the escapes of a field from the way its first quote is written. */
export function escapesOf(field: string): Escapes {
  if (field.includes('="')) return "none";
  return field.includes("=#22") ? "hash" : "backslash";
}

/** The text of a field. It fills a buffer, since `replace` would first collect each of millions of matches. */
export function unescapeField(field: string, escapes: Escapes): string {
  if (escapes === "none" || field.search(PATTERNS[escapes]) < 0) return decodeBytes(field);
  const bytes = new Uint8Array(field.length);
  let length = 0;
  let done = 0;
  const copy = (text: string, start = 0, end = text.length): void => {
    for (let at = start; at < end; at++) bytes[length++] = text.charCodeAt(at);
  };
  for (const { 0: written, 1: byte, 2: unit, 3: char = written[1], index } of field.matchAll(PATTERNS[escapes])) {
    copy(field, done, index);
    copy(byte ? fromHex(byte) : unit ? encodeBytes(fromHex(unit)) : (CONTROLS[char] ?? char));
    done = index + written.length;
  }
  copy(field, done);
  return decodeText(bytes.subarray(0, length));
}

/** Apache, and nginx without `escape=json`, write bytes as `\xHH` in what is JSON otherwise. */
export function withJsonEscapes(json: string): string {
  // After a single other backslash, it is the text of a line that JSON holds.
  if (!json.includes("\\x") || !/(?<![^\\]\\)\\x/.test(json)) return json;
  return replaceAll(json, /\\(?:x([\da-fA-F]{2})|\\)/g, (written, digits) => {
    if (!digits) return written;
    return digits < "80" ? `\\u00${digits}` : fromHex(digits);
  });
}
