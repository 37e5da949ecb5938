// The text of HTTP heads, as the containers hold it.

import { replaceAll } from "../../engine/text.ts";
import { CR, decodeBytes, LF } from "../bytes.ts";
import { MAX_FIELD_LINES } from "../reader.ts";
import { addHeader, CONTENT_LOCATION, type Draft } from "../record/exchange.ts";
import { headersOf, type Needs, type Side } from "../record/needs.ts";

export const BLANK_LINE = /\n\r?\n/g;

/** What a container has found of one response so far. */
export type Message = Draft & { readonly values: string[] };

export function toStatus(text: string | undefined): number | undefined {
  const code = text === undefined ? undefined : /^\s*([1-9]\d\d)(?!\d)/.exec(text)?.[1];
  return code === undefined ? undefined : Number(code);
}

/** Adds the field lines that a tool has joined with newlines. A fold stays, for the parser to report. */
export function addFieldLines(values: string[], text: string): void {
  for (const line of text.includes("\n") ? text.split(/\n(?![ \t]+[^<\s])\s*/, MAX_FIELD_LINES + 1) : [text]) {
    const value = line.trim();
    if (value && values.length <= MAX_FIELD_LINES) values.push(value);
  }
}

/** The end of the line breaks at `at`, looking no further than `limit`. */
export function skipLineBreaks(bytes: Uint8Array, at: number, limit: number): number {
  let end = at;
  while (end < limit && (bytes[end] === CR || bytes[end] === LF)) end++;
  return end;
}

/** The value that starts at `start` in a head, with its folds. */
export function valueAt(head: string, start: number): string {
  let end = head.indexOf("\n", start);
  while (end >= 0 && (head[end + 1] === " " || head[end + 1] === "\t")) end = head.indexOf("\n", end + 1);
  return decodeBytes(head.slice(start, end < 0 ? head.length : end)).trim();
}

/** Makes a function that gives the values of one field in a head, whose first line is not a field. */
export function headerReader(name: string): (head: string) => string[] {
  const pattern = new RegExp(`\\n${name.replace(/[^\w-]/g, "\\$&")}[ \\t]*:`, "gi");
  return (head) => {
    const values: string[] = [];
    while (pattern.test(head)) {
      const value = valueAt(head, pattern.lastIndex);
      if (value && values.length <= MAX_FIELD_LINES) values.push(value);
    }
    return values;
  };
}

/** Makes a function that adds the headers of one side that are asked for to a draft, from the text of their head. */
export function headersReader(needs: Needs, side: Side): (head: string, draft: Draft) => void {
  const names = new Set([...headersOf(needs, side), ...(side === "response" ? ["content-location"] : [])]);
  const readers = [...names].map((name) => [`${side}.${name}`, headerReader(name)] as const);
  return (head, draft) => {
    for (const [name, read] of readers) for (const value of read(head)) addHeader(draft, name, unfolded(value));
  };
}

/** A fold means a space (RFC 9112, section 5.2). */
export const unfolded = (value: string): string =>
  value.includes("\n") ? replaceAll(value, /\r?\n[ \t]*/g, () => " ") : value;

/** The name under which a header is asked for, if it is. A message's context depends on one more. */
export function wantedHeader({ headers }: Needs, side: Side, name: string): string | undefined {
  if (headers.length === 0 && name.length !== "content-location".length) return undefined;
  const full = `${side}.${name.toLowerCase()}`;
  return full === CONTENT_LOCATION || headers.includes(full) ? full : undefined;
}
