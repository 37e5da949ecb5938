// The text of HTTP heads, as the containers hold it.

import { replaceAll } from "../../engine/text.ts";
import { isHtmlType } from "../../html/page.ts";
import { CR, decodeBytes, LF } from "../bytes.ts";
import { MAX_FIELD_LINES } from "../reader.ts";
import {
  addHeader,
  CONTENT_CODING,
  CONTENT_LOCATION,
  CONTENT_TYPE,
  type Draft,
  TRANSFER_CODING,
} from "../record/exchange.ts";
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

const OF_CONTEXT = [CONTENT_LOCATION];
const OF_PAGE = [CONTENT_LOCATION, CONTENT_TYPE, CONTENT_CODING, TRANSFER_CODING];

/** The headers that the readers of messages need for themselves: for the context, and to read a page. */
const ownHeaders = ({ pages }: Needs): readonly string[] => (pages ? OF_PAGE : OF_CONTEXT);

/** Whether the body of this response is worth a look. A 206 has only a part of one. */
export function mayBePage({ status = 200, headers }: Draft): boolean {
  const type = headers?.get(CONTENT_TYPE);
  return status >= 200 && ![204, 206, 304].includes(status) && (type === undefined || isHtmlType(type));
}

/** Makes a function that adds the headers of one side that are asked for to a draft, from the text of their head. */
export function headersReader(needs: Needs, side: Side): (head: string, draft: Draft) => void {
  const names = new Set(headersOf({ ...needs, headers: [...needs.headers, ...ownHeaders(needs)] }, side));
  const readers = [...names].map((name) => [`${side}.${name}`, headerReader(name)] as const);
  return (head, draft) => {
    for (const [name, read] of readers) for (const value of read(head)) addHeader(draft, name, unfolded(value));
  };
}

/** A fold means a space (RFC 9112, section 5.2). */
export const unfolded = (value: string): string =>
  value.includes("\n") ? replaceAll(value, /\r?\n[ \t]*/g, () => " ") : value;

/** The name under which a header is asked for, if it is. */
export function wantedHeader(needs: Needs, side: Side, name: string): string | undefined {
  const { headers, pages } = needs;
  if (headers.length === 0 && !pages && name.length !== "content-location".length) return undefined;
  const full = `${side}.${name.toLowerCase()}`;
  return ownHeaders(needs).includes(full) || headers.includes(full) ? full : undefined;
}

/** The bytes of a status line, and of the blank line that ends a head. */
export const HEAD_FRAME = "HTTP/1.1 200 OK\r\n\r\n".length;
