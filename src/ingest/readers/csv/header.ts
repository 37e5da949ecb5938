// Finds the separator, the header row and the meaning of the columns in the first bytes of a CSV file.

import {
  HOST_ROLE,
  LINK_ROLE,
  PATH_ROLE,
  ROOT_SCOPE,
  SCHEME_ROLE,
  STATUS_ROLE,
  URL_ROLE,
} from "../../scanner/memory.ts";
import { keyMeanings } from "../log/json-keys.ts";
import { type Dialect, RowScanner } from "./rows.ts";

export interface Table {
  readonly dialect: Dialect;
  readonly names: readonly string[];
  /** Where the row after the header starts, and how many lines come before it. */
  readonly start: number;
  readonly lines: number;
  /** The first rows below the header. */
  readonly sample: readonly (readonly string[])[];
  /** The columns that hold the field. */
  readonly links: readonly number[];
}

export const SAMPLE_LENGTH = 64 << 10;
const MAX_TITLE_ROWS = 30;
const SAMPLE_ROWS = 20;

const LINK_VALUE = /^\s*(?:link:\s*)?<[^>]*>/i;
/** A URL, a Link value, JSON, a request line or a number. */
const DATA = /:\/\/|^[</{[]|rel=|HTTP\/\d|^-?[\d.:]+$/;

/** No header comes after such a cell. */
const isRecord = (cell: string): boolean => LINK_VALUE.test(cell) || /\sHTTP\/\d|^\{"/.test(cell);

const LAST_NUMBER = /\d{1,4}$/;

const meanings = keyMeanings(undefined, undefined);
const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, "");
const hasWord = (name: string, words: RegExp): boolean =>
  name.split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/).some((word) => words.test(word));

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

function rankOf(name: string, role: number): number {
  const meaning = meanings(ROOT_SCOPE, name);
  return meaning.role === role ? meaning.rank : 0;
}

/** A column called `link` is as often a page's address, so what a column holds counts first. */
function linkColumns(names: readonly string[], sample: Table["sample"]): number[] {
  const best = bestColumn(names, (name, index) => {
    const rank = rankOf(name.replace(LAST_NUMBER, ""), LINK_ROLE);
    if (rank === 0 && !(hasWord(name, /^links?$/i) && !hasWord(name, /^req(?:uest)?$/i))) return 0;
    const cells = sample.map((row) => row[index] ?? "");
    if (cells.some((cell) => LINK_VALUE.test(cell))) return 100 + rank;
    const isBlank = cells.every((cell) => cell.length < 5);
    return isBlank && (rank > 0 || /^links$/i.test(name)) ? 50 + rank : rank;
  });
  // Some exports give each field line a column: `Link 1`, `Link 2`.
  const stem = (name: string): string => plain(name).replace(LAST_NUMBER, "");
  const wanted = best < 0 ? undefined : stem(names[best]);
  return names.flatMap((name, index) => (stem(name) === wanted ? [index] : []));
}

/** The columns that tell of the request and the response, each -1 if there is none. */
export function otherColumns({
  names,
  sample,
  links,
}: Table): Record<"url" | "scheme" | "host" | "path" | "status", number> {
  const find = (role: number, fallback: (name: string, index: number) => boolean = () => false): number =>
    bestColumn(names, (name, index) =>
      links.includes(index) ? 0 : rankOf(name, role) || Number(fallback(name, index)),
    );
  const holds = (index: number, pattern: RegExp): boolean => sample.some((row) => pattern.test(row[index] ?? ""));
  const isAddress = (name: string): boolean =>
    hasWord(name, /^(?:ur[li]|address|page|link)$/i) && !/refer|redirect|canonical|next|prev/i.test(name);
  return {
    url: find(URL_ROLE, (name, index) => isAddress(name) && holds(index, /^https?:\/\//i)),
    scheme: find(SCHEME_ROLE),
    host: find(HOST_ROLE),
    path: find(PATH_ROLE),
    status: find(STATUS_ROLE, (name, index) => hasWord(name, /^(?:status|code)$/i) && holds(index, /^[1-5]\d\d$/)),
  };
}

interface Row {
  cells: string[];
  end: number;
  lines: number;
}

function firstRows(head: Buffer, dialect: Dialect, count: number): Row[] {
  const scanner = new RowScanner(dialect);
  const rows: Row[] = [];
  for (let at = 0, lines = 0; at < head.length && rows.length < count; scanner.reset()) {
    const outcome = scanner.scan(head, at, head.length < SAMPLE_LENGTH);
    if (outcome === "more") break;
    const start = at;
    const cells = outcome === "row" ? scanner.ends.map((_, index) => scanner.cell(head, start, index)) : [];
    at = outcome === "row" ? at + scanner.length : head.indexOf("\n", at) + 1 || head.length;
    lines += outcome === "row" ? scanner.breaks + 1 : 1;
    if (cells.some(Boolean)) rows.push({ cells, end: at, lines });
  }
  return rows;
}

/** Whether most rows have the header's number of cells. */
export function isRegular({ names, sample }: Table): boolean {
  return sample.filter((row) => row.length === names.length).length * 4 >= sample.length * 3;
}

/** The likeliest header: one that names the field, fits the rows below it, and has many columns. */
export function findTable(head: Buffer, field: string | undefined): Table | undefined {
  const text = head.toString("latin1");
  const declared = /^"?sep=([^\r\n])"?[,;\t]*\r?\n/i.exec(text);
  const hasBackslashes = text.includes('=\\"') && !text.includes('=""');
  let best: Table | undefined;
  let bestScore = 0;
  for (const separator of declared?.[1] ?? ",\t;|") {
    const dialect = { separator: separator.charCodeAt(0), hasBackslashes };
    if (!declared && firstRows(head, dialect, 1).some(({ cells }) => cells.some(isRecord))) continue;
    const rows = firstRows(head, dialect, MAX_TITLE_ROWS + SAMPLE_ROWS).filter(
      ({ end }) => end > (declared?.[0].length ?? 0),
    );
    for (const [index, { cells, end, lines }] of rows.slice(0, MAX_TITLE_ROWS).entries()) {
      if (cells.some(isRecord)) break;
      const count = cells.filter((cell) => cell && !DATA.test(cell)).length;
      if (count <= cells.filter((cell) => DATA.test(cell)).length || cells.some((cell) => cell.includes("://")))
        continue;
      const sample = rows.slice(index + 1, index + 1 + SAMPLE_ROWS).map((row) => row.cells);
      const links = field === undefined ? linkColumns(cells, sample) : columnsNamed(cells, field);
      const table = { dialect, names: cells, start: end, lines, sample, links };
      const score = (links.length > 0 ? 4 : 0) + (count > 1 ? 2 : 0) + Number(isRegular(table)) + count / (count + 1);
      if (score > bestScore) [best, bestScore] = [table, score];
    }
  }
  return best;
}
