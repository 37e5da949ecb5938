// Tables with a header row. A record is a row, and its number is that of the line on which it starts.

import { indexOf, LF, latin1 } from "../../bytes.ts";
import { deliver, type Format, type ReaderOptions, tooLong } from "../../reader.ts";
import type { Draft } from "../../record/exchange.ts";
import { MAX_RANK, METHOD_SLOT, STATUS_SLOT, TIME_SLOT, URL_SLOT } from "../../record/slot-numbers.ts";
import { hasMeaning, NO_MEANING, Slots } from "../../record/slots.ts";
import { addFieldLines, toStatus } from "../http-head.ts";
import { LineParser } from "../log/line-parser.ts";
import { WindowReader } from "../window.ts";
import { type Column, columnsNamed, isHeadersName, isMessageName, otherColumns } from "./columns.ts";
import { findTable, isRegular, SAMPLE_LENGTH, type Table } from "./header.ts";
import { MAX_CELLS, RowScanner } from "./rows.ts";

/** How servers, databases and data frames write that there is no value. */
const NO_VALUE = /^(?:-?|\\N|\(?null\)?|none|nan|#?n\/?a)$/i;
const isNoValue = (text: string): boolean => text.length <= 6 && NO_VALUE.test(text);

/** A sign of a link, of JSON, of binary data, of a directive or of a field line, however the cell's quotes are written. */
const MAY_HOLD_RECORD = /[<{#\0\x08]|rel=|link|^"?\s*\[/i;

const NO_HEADER = "no header row found in the first 64 KiB; a table needs one that has `link`, or the name in --field";

/** A day, a month and a year in any order, or a spreadsheet's count of days. */
const LIKE_DATE = /\d[-/. ]\w+[-/. ]\d|^[34]\d{4}(?:\.\d+)?$/;
const UNKNOWN_TIME =
  "a time in this table is in no form that is known, and was left out; write it as in 2026-03-02 01:30:00";

interface Sheet {
  readonly table: Table;
  readonly columns: readonly Column[];
  readonly row: RowScanner;
}

function listNames(names: readonly string[]): string {
  const shown = names.slice(0, 12).map((name) => JSON.stringify(name.slice(0, 40)));
  return shown.join(", ") + (names.length > shown.length ? ", …" : "");
}

class CsvReader extends WindowReader {
  #state: "header" | "row" | "rest of line" | "refused" = "header";
  #sheet: Sheet | undefined;
  /** Lines before the row. */
  #lines = 0;
  /** How much of a row that is too long has been dropped. */
  #dropped = 0;
  /** The place in the stream up to which rows are being read a second time. */
  #reread = 0;
  /** For the cells that hold a log's lines. The flags named columns, and are no keys of these. */
  #parser: LineParser | undefined;

  protected step(): boolean {
    if (this.#state === "header") return this.#readHeader();
    if (this.#state === "row" && this.#sheet) return this.#readRow(this.#sheet);
    const lineFeed = this.#state === "refused" ? -1 : indexOf(this.bytes, LF, this.at);
    this.at = lineFeed < 0 ? this.bytes.length : lineFeed + 1;
    if (lineFeed < 0) return false;
    this.#lines++;
    this.#state = "row";
    return true;
  }

  protected currentRecord(): number {
    return this.#lines + 1;
  }

  protected finish(): void {
    if (this.#state !== "row" || !this.#sheet) return;
    // Half a row would give half a target.
    this.#lines += this.#sheet.row.breaks;
    this.#sheet.row.reset();
    this.#dropped = 0;
    this.#state = "rest of line";
  }

  #readHeader(): boolean {
    if (this.awaits(SAMPLE_LENGTH)) return false;
    const { field, urlField } = this.options;
    const head = this.bytes.subarray(0, SAMPLE_LENGTH);
    if (head.every((byte) => byte <= 0x20) && head.length < SAMPLE_LENGTH) return false;
    const table = findTable(head, field);
    this.#state = "refused";
    // Whichever of them names no column is reported here, as damage.
    for (const option of ["field", "urlField"] as const) this.recorder.named?.(option);
    if (!table) this.recorder.damage(0, NO_HEADER);
    else if (table.links.length + table.wrapped.length === 0) {
      const missing = field === undefined ? "no Link column" : `no column ${JSON.stringify(field)}`;
      this.recorder.damage(
        0,
        `${missing} among ${listNames(table.names)}; name the one that holds the field with --field`,
      );
    } else {
      const { needs } = this.recorder;
      const isWanted: Record<number, boolean> = {
        [TIME_SLOT]: needs.time,
        [METHOD_SLOT]: needs.method,
        [STATUS_SLOT]: needs.status || needs.everyResponse,
        [URL_SLOT]: urlField === undefined,
      };
      const usual = otherColumns(table, needs)
        .map((column) => (isWanted[column.slot] === false ? { ...column, ...NO_MEANING } : column))
        .filter(hasMeaning);
      const [index] = urlField === undefined ? [] : columnsNamed(table.names, urlField);
      if (urlField !== undefined && index === undefined) {
        this.recorder.damage(
          0,
          `no column ${JSON.stringify(urlField)} among ${listNames(table.names)}; check --url-field`,
        );
      }
      const columns = index === undefined ? usual : [...usual, { slot: URL_SLOT, rank: MAX_RANK, index }];
      this.#sheet = { table, columns, row: new RowScanner(table.dialect) };
      this.at = table.start;
      this.#lines = table.lines;
      this.#state = "row";
    }
    return true;
  }

  #readRow(sheet: Sheet): boolean {
    const { row } = sheet;
    const { maxLength } = this.options;
    const start = this.at - this.#dropped;
    if (start === this.bytes.length) return false;
    const outcome = row.scan(this.bytes, start, this.stop === "end");
    const isLong = row.length > maxLength + 2;
    if (outcome === "more") {
      if (isLong) [this.at, this.#dropped] = [start + row.length, row.length];
      return false;
    }
    const number = this.#lines + 1;
    const isWide = row.ends.length > MAX_CELLS;
    if (isLong) this.recorder.damage(number, tooLong("the row", maxLength));
    else if (outcome === "unclosed")
      this.recorder.damage(number, "a quoted cell has no closing quote; its row was skipped");
    else if (isWide) this.recorder.damage(number, `the row has over ${MAX_CELLS} cells and was skipped`);
    else this.#readCells(sheet, number);
    if (isLong || isWide || outcome === "unclosed") this.records++;

    if (outcome === "unclosed") this.#state = "rest of line";
    // The lines that an open cell ran over are rows. Going back only once for each keeps the time linear.
    if (outcome === "unclosed" && !isLong && this.offset + start >= this.#reread) {
      this.#reread = this.offset + this.bytes.lastIndexOf(LF, start + row.length - 1);
    } else {
      this.at = start + row.length;
      this.#lines += row.breaks + (outcome === "row" ? 1 : 0);
    }
    this.#dropped = 0;
    row.reset();
    return true;
  }

  #readCells({ table, columns, row }: Sheet, number: number): void {
    const { bytes, at } = this;
    const { names, links, wrapped } = table;
    // A row of nothing but separators is no record.
    if (row.length <= row.ends.length + 1 && row.ends.every((_, index) => row.raw(bytes, at, index) === "")) return;
    let count = row.ends.length;
    while (count > names.length && row.raw(bytes, at, count - 1) === "") count--;
    // A value that was written without quotes falls apart at each separator that it holds.
    const surplus = Math.max(count - names.length, 0);
    const isSplit = surplus > 0 && links.length === 1 && row.raw(bytes, at, links[0])[0] === "<";
    const values: string[] = [];
    for (const index of links) {
      if (index >= count) break;
      const text = isSplit ? row.raw(bytes, at, index, index + surplus) : row.cell(bytes, at, index);
      // Files that were joined repeat their header.
      if (text === names[index]) return;
      if (!isNoValue(text)) addFieldLines(values, text);
    }
    const raw = wrapped.length > 0 ? row.raw(bytes, at, wrapped[0]) : undefined;
    const { needs } = this.recorder;
    const isOnlyText =
      raw !== undefined && wrapped.length === 1 && surplus === 0 && !needs.everyResponse && !needs.time;
    // Most lines of a log have no sign of a link, and undoing their quotes is the dearest step.
    if (isOnlyText && !MAY_HOLD_RECORD.test(raw) && !raw.includes(names[wrapped[0]])) {
      this.records++;
      return;
    }
    const first = raw === undefined ? undefined : row.unquote(raw);
    if (first !== undefined && first === names[wrapped[0]]) return;
    this.records++;
    if (surplus > 0 && !isSplit) {
      this.recorder.damage(number, `the row has ${count} cells and the header ${names.length}; check its quotes`);
      if (values[0]?.[0] !== "<") return;
    }
    if (values.length + wrapped.length === 0 && !needs.everyResponse) return;
    const cell = (index: number): string => {
      const place = isSplit && index > links[0] ? index + surplus : index;
      const text = first !== undefined && place === wrapped[0] ? first : row.cell(bytes, at, place);
      return isNoValue(text) ? "" : text;
    };
    const response = this.#responseOf(columns, cell, number);
    if (wrapped.length > 0) this.#readWrapped(table, cell, response, number);
    else deliver(this.recorder, "log", number, values, response);
  }

  #responseOf(columns: readonly Column[], cell: (index: number) => string, number: number): Draft {
    const slots = new Slots();
    const times: string[] = [];
    for (const column of columns) {
      const text = cell(column.index);
      if (column.slot === TIME_SLOT) times.push(text);
      // A spreadsheet may write "200.0", and a crawler "200 OK".
      slots.offer(column, column.slot === STATUS_SLOT && text.length > 3 ? `${toStatus(text) ?? ""}` : text);
    }
    const draft = slots.toDraft(this.recorder.needs, this.options.scheme);
    if (draft.time === undefined && times.some((text) => LIKE_DATE.test(text)))
      this.recorder.notice(UNKNOWN_TIME, number);
    return draft;
  }

  /** An export may hold a line twice, as it came and as it was parsed, so the first cell with a record counts. */
  #readWrapped({ names, wrapped }: Table, cell: (index: number) => string, response: Draft, number: number): void {
    this.#parser ??= new LineParser(this.recorder, { ...this.options, field: undefined, urlField: undefined });
    this.#parser.number = number;
    const outer = { depth: 1, time: response.time, response, isNamed: this.options.field !== undefined };
    for (const index of wrapped) {
      const text = cell(index);
      const isHeaders = /^[[{]/.test(text) && isHeadersName(names[index]);
      if (isHeaders ? this.#parser.readHeaders(text, outer) : this.#parser.readWrapped(text, outer)) return;
    }
  }
}

/** A few words, and no time or address. */
const NAME = /^(?!.*\d[:.]\d)\S+(?: \S+){0,5}$/;

const JSON_START = /^\s*(?:\{|\[\s*\{)|^"\{\\"/;

/** A table without a Link column is taken too, so that the message can say what is missing. */
function bid(head: Uint8Array, options: ReaderOptions): number {
  if (JSON_START.test(latin1(head.subarray(0, 64)))) return 0;
  const table = findTable(head.subarray(0, SAMPLE_LENGTH), options.field);
  if (!table) return 0;
  const { names, links, wrapped, sample } = table;
  // A list in JSON.
  if (links.length === 0 && head[0] === 0x5b) return 0;
  // The lines of a log may have tabs or bars too, but the first is no row of names.
  const isTable = names.every((name) => name === "" || NAME.test(name)) && sample.length > 0 && isRegular(table);
  // The first column could be a whole access log, below a title.
  const isAsked = options.field !== undefined;
  if (wrapped.length > 0 && (isAsked || (isTable && (wrapped[0] > 0 || isMessageName(names[0]))))) return 65;
  if (sample.some((row) => / HTTP\/[\d.]+" \d{3} /.test(row[0]))) return 0;
  const isComment = names[0].startsWith("#");
  if (names.length === 1) return links.length > 0 && !isComment && /^\S+(?: \S+)?$/.test(names[0]) ? 65 : 0;
  // A file of values may have a comment or a title with a comma in it.
  const startsWithValues = sample.length > 0 && sample.every((row) => /^(?:<|#|-$)/.test(row[0]));
  if (startsWithValues && (isComment || (!isRegular(table) && !/^link$/i.test(names[0])))) return 0;
  if (links.length > 0) return 65;
  return isTable && names.filter(Boolean).length > 1 ? 10 : 0;
}

export const csv: Format = {
  name: "csv",
  bid,
  whenEmpty(head, { field }) {
    const { wrapped = [], names = [] } = findTable(head, field) ?? {};
    if (wrapped.length === 0) return undefined;
    return `no Link field found in the log lines of ${listNames(wrapped.map((index) => names[index]))}; if another column has it, name that with --field`;
  },
  open: (recorder, options) => new CsvReader(recorder, options),
};
