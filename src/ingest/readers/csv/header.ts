// Finds the separator and the header row in the first bytes of a CSV file.

import { indexOf, LF, latin1 } from "../../bytes.ts";
import { prefixEnds, withoutColours } from "../../framing/prefixes.ts";
import { CLIENT_NAME } from "../log/json-keys.ts";
import { plainName } from "../names.ts";
import {
  columnsNamed,
  isHeadersName,
  isLinkName,
  isMessageName,
  isWrapped,
  LINK_VALUE,
  linkColumns,
  type Sample,
} from "./columns.ts";
import { type Dialect, RowScanner } from "./rows.ts";

export interface Table {
  readonly dialect: Dialect;
  readonly names: readonly string[];
  /** Where the row after the header starts, and how many lines come before it. */
  readonly start: number;
  readonly lines: number;
  readonly sample: Sample;
  /** The columns that hold the field. */
  readonly links: readonly number[];
  /** The columns that hold lines of a log, JSON records or response heads, where none holds the field alone. */
  readonly wrapped: readonly number[];
}

export const SAMPLE_LENGTH = 64 << 10;
/** A header further down must prove itself by the Link values below it. */
const USUAL_TITLE_ROWS = 30;
const SAMPLE_ROWS = 20;
const MAX_WRAPPING_COLUMNS = 256;

/** A URL, a Link value, JSON, a request line, a number or a date. */
const DATA = /:\/\/|^[</{[]|rel=|HTTP\/\d|^-?[\d.:]+$|^\d{4}[-/]\d\d[-/]\d\d./;

/** No header comes after such a cell. A log's line may hold a client's commas, and is no header for that. */
const isRecord = (cell: string): boolean => LINK_VALUE.test(cell) || /\sHTTP\/\d|^\{"|\w="/.test(cell);

interface Row {
  cells: string[];
  start: number;
  end: number;
  lines: number;
}

/** The rows that are not empty, up to a sample's length past the first one that holds a record. */
function firstRows(head: Uint8Array, dialect: Dialect, from: number): Row[] {
  const scanner = new RowScanner(dialect);
  const rows: Row[] = [];
  let count = Number.POSITIVE_INFINITY;
  for (let at = 0, lines = 0; at < head.length && rows.length < count; scanner.reset()) {
    const outcome = scanner.scan(head, at, head.length < SAMPLE_LENGTH);
    if (outcome === "more") break;
    const start = at;
    const cells = outcome === "row" ? scanner.ends.map((_, index) => scanner.cell(head, start, index)) : [];
    at = outcome === "row" ? at + scanner.length : indexOf(head, LF, at) + 1 || head.length;
    lines += outcome === "row" ? scanner.breaks + 1 : 1;
    if (at <= from || !cells.some(Boolean)) continue;
    if (cells.some(isRecord)) count = Math.min(count, rows.length === 0 ? 0 : rows.length + SAMPLE_ROWS);
    rows.push({ cells, start, end: at, lines });
  }
  return rows;
}

/** Whether most rows have the header's number of cells. */
export function isRegular({ names, sample }: Pick<Table, "names" | "sample">): boolean {
  return sample.filter((row) => row.length === names.length).length * 4 >= sample.length * 3;
}

/** The likeliest header: one that names the field, fits the rows below it, and has many columns. */
export function findTable(head: Uint8Array, field: string | undefined): Table | undefined {
  const text = latin1(head);
  const declared = /^"?sep=([^\r\n])"?[,;\t]*\r?\n/i.exec(text);
  // JSON in a cell has backslashes too, but there the quote after one is doubled.
  const hasBackslashes = /=\\"(?!")/.test(text) && !text.includes('=""');
  let best: Omit<Table, "wrapped"> | undefined;
  let below: readonly Row[] = [];
  let bestScore = 0;
  for (const separator of declared?.[1] ?? ",\t;|") {
    const dialect = { separator: separator.charCodeAt(0), hasBackslashes };
    const rows = firstRows(head, dialect, declared?.[0].length ?? 0);
    for (const [index, { cells, start, end, lines }] of rows.entries()) {
      if (cells.some(isRecord)) break;
      const isLate = index >= USUAL_TITLE_ROWS;
      if (isLate && field === undefined && !cells.some(isLinkName)) continue;
      const sample = rows.slice(index + 1, index + 1 + SAMPLE_ROWS).map((row) => row.cells);
      const links = field === undefined ? linkColumns(cells, sample) : columnsNamed(cells, field);
      if (isLate && !sample.some((row) => LINK_VALUE.test(row[links[0]] ?? ""))) continue;
      const count = cells.filter((cell) => cell && !DATA.test(cell)).length;
      if (count <= cells.filter((cell) => DATA.test(cell)).length || cells.some((cell) => cell.includes("://")))
        continue;
      // `web-1 | ready` is a line behind a prefix, but `url | link` is a header.
      const namesField = field === undefined ? cells.some(isLinkName) : links.length > 0;
      if (!namesField && prefixEnds(withoutColours(text.slice(start, end))).length > 0) continue;
      const table = { dialect, names: cells, start: end, lines, sample, links };
      const score = (links.length > 0 ? 4 : 0) + (count > 1 ? 2 : 0) + Number(isRegular(table)) + count / (count + 1);
      if (score > bestScore) [best, bestScore, below] = [table, score, rows.slice(index + 1)];
    }
  }
  return best && withWrapped(best, below, field, head.length === SAMPLE_LENGTH);
}

/** `isPart` says that the file goes on past the rows `below` the header. */
function withWrapped(
  table: Omit<Table, "wrapped">,
  below: readonly Row[],
  field: string | undefined,
  isPart: boolean,
): Table {
  const { names, links } = table;
  const holds = (index: number, test: (cell: string) => boolean): boolean =>
    below.some(({ cells }) => test(cells[index] ?? ""));
  // The lines that count may all come after the head.
  const wraps = (index: number): boolean => holds(index, isWrapped) || (isPart && isMessageName(names[index]));
  if (field !== undefined && links.some(wraps)) return { ...table, links: [], wrapped: links };
  if (field !== undefined || links.length > 0 || names.length > MAX_WRAPPING_COLUMNS) return { ...table, wrapped: [] };
  // What a client sent may look like a record too.
  const all = [...names.keys()].filter((index) => !(wraps(index) && CLIENT_NAME.test(plainName(names[index]))));
  const named = [isHeadersName, isMessageName].flatMap((isName) =>
    all.filter((index) => isName(names[index]) && wraps(index)),
  );
  // A column of values that has an unknown name must be asked for, and not be passed over.
  const hasValues = all.some(
    (index) => !wraps(index) && holds(index, (cell) => LINK_VALUE.test(cell) && cell.includes("rel=")),
  );
  return { ...table, wrapped: hasValues ? [] : named.length > 0 ? named : all.filter(wraps) };
}
