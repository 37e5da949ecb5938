// What the columns of a table hold, judged by their names and their first cells.

import type { Needs } from "../../record/needs.ts";
import { MESSAGE_SLOT, NO_SLOT, STATUS_SLOT, TIME_SLOT, URL_SLOT } from "../../record/slot-numbers.ts";
import { hasMeaning, type Meaning } from "../../record/slots.ts";
import { linkRank } from "../log/json-keys.ts";
import { ACCESS_LINE } from "../log/signs.ts";
import { headerOfKey, meaningOfKey, plainName } from "../names.ts";

/** The first rows below a header. */
export type Sample = readonly (readonly string[])[];

/** A column that tells of the request or the response. */
export interface Column extends Meaning {
  readonly index: number;
}

export const LINK_VALUE = /^\s*(?:link:\s*)?<[^>]*>/i;
/** Bounds the work for each row, where a header repeats a name. */
const MAX_COLUMNS = 64;
const LAST_NUMBER = /\d{1,4}$/;

const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, "");
const hasWord = (name: string, words: RegExp): boolean =>
  name.split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/).some((word) => words.test(word));

const rankOf = (name: string): number => linkRank(plainName(name.replace(LAST_NUMBER, "")));

/** Whether the name is a usual one for the Link field. */
export const isLinkName = (name: string): boolean => rankOf(name) > 0;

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
    // nginx's `$http_link` is the client's field.
    if (!/link/i.test(name) || plainName(name) === "httplink") return 0;
    const rank = rankOf(name);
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

/** For a name that is not in the table of slots. */
function guessSlot(name: string, holds: (pattern: RegExp) => boolean): number {
  const isAddress =
    hasWord(name, /^(?:ur[li]|address|page|link)$/i) && !/refer|redirect|canonical|next|prev/i.test(name);
  if (isAddress && holds(/^https?:\/\//i)) return URL_SLOT;
  if (hasWord(name, /^(?:status|code)$/i) && holds(/^[1-5]\d\d$/)) return STATUS_SLOT;
  const isTime =
    hasWord(name, /^(?:(?:date)?time(?:stamp)?|date|day|at)$/i) && !/modif|expir|publi|updat|ingest/i.test(name);
  return isTime ? TIME_SLOT : NO_SLOT;
}

/** Only the first guess for a slot counts, unless a known name fills that. A time may be split over several columns. */
export function otherColumns(
  { names, sample, links }: { names: readonly string[]; sample: Sample; links: readonly number[] },
  needs: Needs,
): Column[] {
  const taken = new Set(links);
  const known = names
    .map((name, index) => ({ ...meaningOfKey(plainName(name)), header: headerOfKey(needs, plainName(name)), index }))
    .filter(({ index }) => !taken.has(index));
  const slots = new Set(known.map(({ slot }) => slot));
  const columns = known.map((column) => {
    if (column.slot !== NO_SLOT) return column;
    const { index } = column;
    const slot = guessSlot(names[index], (pattern) => sample.some((row) => pattern.test(row[index] ?? "")));
    if (slots.has(slot) && slot !== TIME_SLOT) return column;
    slots.add(slot);
    return { ...column, slot, rank: 1 };
  });
  return columns.filter((column) => hasMeaning(column) && column.slot !== MESSAGE_SLOT).slice(0, MAX_COLUMNS);
}

/** Whether the name is that of a collector's column for the line that was logged. */
export const isMessageName = (name: string): boolean => meaningOfKey(plainName(name)).slot === MESSAGE_SLOT;

/** Whether the name is that of a column for all of a response's headers. */
export const isHeadersName = (name: string): boolean =>
  /^(?:http)?(?:res|resp|response)?(?:headers|hdrs)(?:json)?$/.test(plainName(name));

/** Whether a cell holds a line of a log, a JSON record or a response head. A request line or a time alone is none. */
export function isWrapped(cell: string): boolean {
  if (LINK_VALUE.test(cell) && !/^<\d+>[\dA-Z]/.test(cell)) return false;
  if (/^\[?\s*\{\s*"|^\[\s*\[\s*"|^HTTP\/[\d.]+ \d{3}|\nlink:/i.test(cell)) return true;
  return ACCESS_LINE.test(cell) && cell.split(" ", 4).length === 4;
}
