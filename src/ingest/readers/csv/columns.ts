// What the columns of a table hold, judged by their names and their first cells.

import {
  HOST_SLOT,
  LINK_SLOT,
  PATH_SLOT,
  ROOT_SCOPE,
  SCHEME_SLOT,
  STATUS_SLOT,
  TARGET_SLOT,
  URL_SLOT,
} from "../../scanner/memory.ts";
import { parseTime } from "../../time.ts";
import { keyMeanings } from "../log/json-keys.ts";

/** The first rows below a header. */
export type Sample = readonly (readonly string[])[];

/** Each is -1 if the table has no such column. `date` is for a time that is split in two. */
export type Columns = Record<"url" | "scheme" | "host" | "path" | "query" | "status" | "time" | "date", number>;

export const LINK_VALUE = /^\s*(?:link:\s*)?<[^>]*>/i;
const LAST_NUMBER = /\d{1,4}$/;

const meanings = keyMeanings({ needsTime: false });
const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, "");
const hasWord = (name: string, words: RegExp): boolean =>
  name.split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/).some((word) => words.test(word));

function rankOf(name: string, slot: number): number {
  const meaning = meanings(ROOT_SCOPE, name);
  return meaning.slot === slot ? meaning.rank : 0;
}

/** Whether the name is a usual one for the Link field. */
export const isLinkName = (name: string): boolean => rankOf(name.replace(LAST_NUMBER, ""), LINK_SLOT) > 0;

/** The columns of that name, in any case, or failing that with any punctuation. */
export function columnsNamed(names: readonly string[], wanted: string): number[] {
  const find = (fold: (name: string) => string): number[] =>
    names.flatMap((name, index) => (fold(name) === fold(wanted) ? [index] : []));
  const same = find((name) => name.toLowerCase());
  return same.length > 0 || plain(wanted) === "" ? same : find(plain);
}

/** The column with the highest score above 0, or -1. */
function bestColumn(names: readonly string[], score: (name: string, index: number) => number): number {
  const scores = names.map(score);
  const best = scores.reduce((one, other) => Math.max(one, other), 0);
  return best > 0 ? scores.indexOf(best) : -1;
}

/** A column called `link` is as often a page's address, so what a column holds counts first. */
export function linkColumns(names: readonly string[], sample: Sample): number[] {
  const best = bestColumn(names, (name, index) => {
    if (!/link/i.test(name)) return 0;
    const rank = rankOf(name.replace(LAST_NUMBER, ""), LINK_SLOT);
    if (rank === 0 && !(hasWord(name, /^links?$/i) && !hasWord(name, /^req(?:uest)?$/i))) return 0;
    const cells = sample.map((row) => row[index] ?? "");
    if (cells.some((cell) => LINK_VALUE.test(cell))) return 100 + rank;
    const isBlank = cells.every((cell) => cell.length < 5);
    return isBlank && (rank > 0 || /^links$/i.test(name)) ? 50 + rank : rank;
  });
  if (best < 0) return [];
  // Some exports give each field line a column: `Link 1`, `Link 2`.
  const stem = (name: string): string => plain(name).replace(LAST_NUMBER, "");
  return names.flatMap((name, index) => (stem(name) === stem(names[best]) ? [index] : []));
}

/** The columns that tell of the request and the response, apart from those that are `taken`. */
export function otherColumns(names: readonly string[], sample: Sample, taken: readonly number[]): Columns {
  type Test = (name: string, index: number) => boolean;
  const find = (slot: number | undefined, fallback?: Test): number =>
    bestColumn(names, (name, index) =>
      taken.includes(index) ? 0 : (slot && rankOf(name, slot)) || Number(fallback?.(name, index) ?? 0),
    );
  const holds = (index: number, pattern: RegExp): boolean => sample.some((row) => pattern.test(row[index] ?? ""));
  const isAddress = (name: string): boolean =>
    hasWord(name, /^(?:ur[li]|address|page|link)$/i) && !/refer|redirect|canonical|next|prev/i.test(name);
  const isTimeName = (name: string): boolean =>
    hasWord(name, /^(?:(?:date)?time(?:stamp)?|date|day|ts|at|msec)$/i) &&
    !/modif|expir|publi|updat|ingest/i.test(name);
  const date = find(undefined, (name, index) => isTimeName(name) && holds(index, /^\d{4}[-/]\d\d[-/]\d\d$/));
  const isTime = (cell = ""): boolean => parseTime(cell) !== undefined || (date >= 0 && /^\d\d:\d\d/.test(cell));
  return {
    url: find(URL_SLOT, (name, index) => isAddress(name) && holds(index, /^https?:\/\//i)),
    scheme: find(SCHEME_SLOT),
    host: find(HOST_SLOT),
    path: find(TARGET_SLOT) < 0 ? find(PATH_SLOT) : find(TARGET_SLOT),
    query: find(undefined, (name) => /^(?:(?:cs)?uri|url|request)?(?:query(?:string)?|args)$/.test(plain(name))),
    status: find(STATUS_SLOT, (name, index) => hasWord(name, /^(?:status|code)$/i) && holds(index, /^[1-5]\d\d$/)),
    time: find(
      undefined,
      (name, index) => index !== date && isTimeName(name) && sample.some((row) => isTime(row[index])),
    ),
    date,
  };
}
