// A very long row is written in slices, since escapes can make its text six times as long.

import type { Field, Row } from "../fields.ts";
import { jsonQuoting, type Quoting } from "./escape.ts";

export const SLICE_LENGTH = 1 << 15;

export function isLong(
  { exchange, context, rel, href, target, anchor, params }: Row,
  fields: readonly Field[],
): boolean {
  const { url, host } = exchange;
  let length = rel.length + href.length + target.length + (anchor?.length ?? 0);
  length += (url?.length ?? 0) + (host?.length ?? 0) + (context?.length ?? 0);
  for (const [name, value] of params) length += name.length + (value === true ? 0 : value.length);
  for (const text of exchange.headers.values()) length += text.length;
  if (fields.some(({ name }) => name === "response.link")) for (const value of exchange.values) length += value.length;
  return length > SLICE_LENGTH;
}

/** Never cuts a surrogate pair. */
export function* slicesOf(text: string): Iterable<string> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + SLICE_LENGTH;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    yield text.slice(start, end);
  }
}

export function* quoted(slices: Iterable<string>, quoting: Quoting): Iterable<string> {
  yield quoting.open;
  for (const slice of slices) yield quoting.escape(slice);
  yield quoting.close;
}

/** JSON whose strings are put in last. Until then each is a number between NULs, which JSON never holds. */
export class SlicedJson {
  readonly #strings: string[] = [];

  defer(text: string): string {
    return `\0${this.#strings.push(text) - 1}\0`;
  }

  *slices(json: string): Iterable<string> {
    for (const [index, text] of json.split("\0").entries())
      yield* index % 2 === 0 ? slicesOf(text) : quoted(slicesOf(this.#strings[Number(text)]), jsonQuoting());
  }
}
