// How often something was seen, when, and where first. Two of these add up to the same in either order.

import type { Exchange } from "./response.ts";

export interface Sightings {
  /** Of responses. */
  count: number;
  /** In milliseconds, if any of them has a time. */
  first: number | undefined;
  last: number | undefined;
  /** The example: the earliest, or else the first by file name and record. */
  url: string | undefined;
  file: string;
  record: number;
}

const MAX_KEPT = 2048;
/** V8 copies a shorter part of a string by itself. */
const SHORTEST_SLICE = 13;

/** Text that is to be kept. It is copied, since it may be a slice that keeps a whole chunk of input alive. */
export function kept(text: string): string {
  if (text.length < SHORTEST_SLICE) return text;
  return ` ${text.length > MAX_KEPT ? `${text.slice(0, MAX_KEPT)}…` : text}`.slice(1);
}

export function sightingOf({ time, url, base, file, record }: Exchange): Sightings {
  return {
    count: 1,
    first: time,
    last: time,
    url: url?.[0] === "/" || url === undefined ? (base ?? url) : url,
    file,
    record,
  };
}

export function comesFirst(a: Sightings, b: Sightings): boolean {
  if (a.first !== b.first) return (a.first ?? Number.POSITIVE_INFINITY) < (b.first ?? Number.POSITIVE_INFINITY);
  return a.file === b.file ? a.record < b.record : a.file < b.file;
}

/** Adds `more` to `sum`, and tells if its example is now that of `more`. */
export function addSightings(sum: Sightings, more: Sightings): boolean {
  const isFirst = comesFirst(more, sum);
  sum.count += more.count;
  if (more.last !== undefined) sum.last = Math.max(sum.last ?? 0, more.last);
  if (!isFirst) return false;
  sum.first = more.first;
  sum.url = more.url && kept(more.url);
  sum.file = more.file;
  sum.record = more.record;
  return true;
}
