// Cuts a very long Link value between its links, so that its problems and findings never pile up.

import { findPlaces, openQuote, separatorBefore } from "../formats/parts.ts";

/** No server sends a field of this length, so only a hostile or broken one is ever cut. */
export const MAX_WHOLE_VALUE = 256 << 10;

/** The start of a link in the window's first half, or 0. The second half shows the tokenizer what follows. */
function findCut(window: string): number {
  const quote = openQuote(window);
  const limit = Math.min(window.length / 2, quote < 0 ? window.length : quote);
  const starts = findPlaces(window).flatMap(([offset]) => (offset < limit ? [offset] : []));
  const isSeparated = (offset: number): boolean => separatorBefore(window, offset) > 0;
  return starts.findLast(isSeparated) ?? starts.findLast((offset) => window[offset] === "<") ?? 0;
}

/** Each part has whole links, and `start` is its offset in the value. */
export function* partsOf(value: string, size = MAX_WHOLE_VALUE): Generator<[part: string, start: number]> {
  let start = 0;
  for (let length = size; start + length < value.length; ) {
    const cut = findCut(value.slice(start, start + length));
    if (cut > 0) yield [value.slice(start, start + cut), start];
    start += cut;
    length = cut > 0 ? size : length * 8;
  }
  yield [value.slice(start), start];
}
