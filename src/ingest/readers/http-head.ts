// The text of HTTP heads, as the containers hold it.

import { CR, decodeBytes, LF } from "../bytes.ts";
import { deliver, MAX_FIELD_LINES, type ReaderOptions, type RecordSink, responseRecord } from "../reader.ts";

export const BLANK_LINE = /\n\r?\n/g;

/** What a container tells of one response. */
export interface HttpResponse {
  readonly values: string[];
  status?: number | undefined;
  contentLocation?: string | undefined;
  url?: string | undefined;
  method?: string | undefined;
  time?: number | undefined;
}

export function toStatus(text: string | undefined): number | undefined {
  const code = text === undefined ? undefined : /^\s*([1-9]\d\d)(?!\d)/.exec(text)?.[1];
  return code === undefined ? undefined : Number(code);
}

/** Whether another response to the same request follows. */
export const isInterim = (status: number | undefined): boolean =>
  status !== undefined && status < 200 && status !== 101;

/** Adds the field lines that a tool has joined with newlines. A fold stays, for the parser to report. */
export function addFieldLines(values: string[], text: string): void {
  for (const line of text.includes("\n") ? text.split(/\n(?![ \t]+[^<\s])\s*/, MAX_FIELD_LINES + 1) : [text]) {
    const value = line.trim();
    if (value && values.length <= MAX_FIELD_LINES) values.push(value);
  }
}

/** A sink gets the responses that have links; or, on request, every final response. */
export function deliverResponse(
  sink: RecordSink,
  options: ReaderOptions,
  number: number,
  response: HttpResponse,
): void {
  const { values, url, method, status, contentLocation } = response;
  if (sink.needs.everyResponse ? isInterim(status) || method === "CONNECT" : values.length === 0) return;
  const record = responseRecord(number, values, { url, method, status, contentLocation }, options);
  if (sink.needs.time) record.time = response.time;
  deliver(sink, record);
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
export function fieldNamed(name: string): (head: string) => string[] {
  const pattern = new RegExp(`\\n${name}[ \\t]*:`, "gi");
  return (head) => {
    const values: string[] = [];
    while (pattern.test(head)) {
      const value = valueAt(head, pattern.lastIndex);
      if (value && values.length <= MAX_FIELD_LINES) values.push(value);
    }
    return values;
  };
}
