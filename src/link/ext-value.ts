// The extended parameter values of RFC 8187: charset'language'percent-encoded-text.

import { decodeLatin1, decodeWindows1252 } from "../engine/text.ts";
import { encodeUtf8, percentDecode, percentEscape } from "../engine/utf8.ts";

const EXT_VALUE = /^([^']+)'([\w-]*)'(.*)$/s;

function decodeCharset(charset: string, encoded: string): string {
  if (/^utf-?8$/i.test(charset)) return decodeURIComponent(encoded);
  if (/%(?![\da-f]{2})|[^ -~]/i.test(encoded)) throw new URIError();
  const bytes = percentDecode(encoded);
  if (/^iso-8859-1$/i.test(charset)) return decodeLatin1(bytes);
  const decoder = new TextDecoder(charset, { fatal: true });
  return decoder.encoding === "windows-1252" ? decodeWindows1252(bytes) : decoder.decode(bytes);
}

/** The text and its language, or `undefined` if the form, the charset or the bytes are wrong. */
export function decodeExtValue(value: string): [text: string, language: string] | undefined {
  const parts = EXT_VALUE.exec(value);
  try {
    return parts ? [decodeCharset(parts[1], parts[3]), parts[2]] : undefined;
  } catch {
    return undefined;
  }
}

/** Percent-encodes the UTF-8 of every match of `unsafe`, a global pattern. */
export function percentEncode(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (run) => Array.from(encodeUtf8(run), percentEscape).join(""));
}

export function encodeExtValue(text: string, language: string): string {
  return `UTF-8'${language}'${percentEncode(text, /[^\w!#$&+.^`|~-]+/g)}`;
}
