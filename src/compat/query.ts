// A target's query, read as Node's `querystring` reads it.

import { appendOwn, type LinkRecord } from "./records.ts";

const decodeEscapes = (run: string): string => new URLSearchParams(`a=${run}`).get("a") as string;

function decodeComponent(encoded: string): string {
  const text = encoded.includes("+") ? encoded.replaceAll("+", " ") : encoded;
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    // A stray "%" stays, and bytes that are not UTF-8 become U+FFFD.
    return text.replace(/(?:%[\da-f]{2})+/gi, decodeEscapes);
  }
}

export function readQuery(target: string): LinkRecord {
  const record: LinkRecord = {};
  let at = target.indexOf("?") + 1;
  if (at === 0) return record;
  const hash = target.indexOf("#");
  const end = hash < 0 ? target.length : hash;
  const isEncoded = target.includes("%", at) || target.includes("+", at);
  // The next "=" is kept, so that a run of names without one searches for it once.
  for (let equals = -1; at < end; ) {
    const ampersand = target.indexOf("&", at);
    const next = ampersand < 0 || ampersand > end ? end : ampersand;
    if (equals < at) equals = target.indexOf("=", at);
    if (equals < 0) equals = end;
    if (next > at) {
      const name = target.slice(at, Math.min(equals, next));
      const value = equals < next ? target.slice(equals + 1, next) : "";
      if (isEncoded) appendOwn(record, decodeComponent(name), decodeComponent(value));
      else appendOwn(record, name, value);
    }
    at = next + 1;
  }
  return record;
}
