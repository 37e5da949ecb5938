// Tables with a header row. A record is a row, and its number is that of the line on which it starts.

import { LF } from "../../../bulk/line-splitter.ts";
import { isAbsolute, withoutFragment } from "../../../link/resolve.ts";
import { asBuffer } from "../../chunks.ts";
import { type Format, type ReaderOptions, recordBase, tooLong } from "../../reader.ts";
import { addFieldLines, deliver, toStatus } from "../http-head.ts";
import { WindowReader } from "../window.ts";
import { columnsNamed, findTable, isRegular, otherColumns, SAMPLE_LENGTH, type Table } from "./header.ts";
import { RowScanner } from "./rows.ts";

/** How servers, databases and data frames write that there is no value. */
const NO_VALUE = /^(?:-?|\\N|null|none|nan|#?n\/?a)$/i;

interface Layout {
  readonly table: Table;
  readonly columns: ReturnType<typeof otherColumns>;
  readonly row: RowScanner;
}

function listNames(names: readonly string[]): string {
  const shown = names.slice(0, 12).map((name) => JSON.stringify(name.slice(0, 40)));
  return shown.join(", ") + (names.length > shown.length ? ", …" : "");
}

class CsvReader extends WindowReader {
  #state: "header" | "row" | "rest of line" | "refused" = "header";
  #layout: Layout | undefined;
  /** Lines before the row. */
  #lines = 0;
  /** How much of a row that is too long has been let go. */
  #dropped = 0;
  /** The place in the stream up to which rows are being read a second time. */
  #reread = 0;

  protected step(): boolean {
    if (this.#state === "header") return this.#readHeader();
    if (this.#state === "row" && this.#layout) return this.#readRow(this.#layout);
    const lineFeed = this.#state === "refused" ? -1 : this.bytes.indexOf(LF, this.at);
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
    if (this.#state !== "row" || !this.#layout) return;
    // Half a row would give half a target.
    this.#lines += this.#layout.row.breaks;
    this.#layout.row.reset();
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
    if (!table) this.sink.damage(0, "no header row found; a table needs one that has `link`, or the name in --field");
    else if (table.links.length === 0) {
      const missing = field === undefined ? "no Link column" : `no column ${JSON.stringify(field)}`;
      this.sink.damage(0, `${missing} among ${listNames(table.names)}; name the one that holds the field with --field`);
    } else {
      const columns = otherColumns(table);
      if (urlField !== undefined) columns.url = columnsNamed(table.names, urlField)[0] ?? -1;
      if (urlField !== undefined && columns.url < 0) {
        this.sink.damage(0, `no column ${JSON.stringify(urlField)} among ${listNames(table.names)}; check --url-field`);
      }
      this.#layout = { table, columns, row: new RowScanner(table.dialect) };
      this.at = table.start;
      this.#lines = table.lines;
      this.#state = "row";
    }
    return true;
  }

  #readRow(layout: Layout): boolean {
    const { row } = layout;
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
    if (isLong) this.sink.damage(number, tooLong("the row", maxLength));
    else if (outcome === "unclosed")
      this.sink.damage(number, "a quoted cell has no closing quote; its row was skipped");
    else this.#readCells(layout, number);
    if (isLong || outcome === "unclosed") this.records++;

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

  #readCells({ table, columns, row }: Layout, number: number): void {
    const { bytes, at } = this;
    const { names, links } = table;
    // A row of nothing but separators is no record.
    if (row.length <= row.ends.length + 1 && row.ends.every((_, index) => row.raw(bytes, at, index) === "")) return;
    let count = row.ends.length;
    while (count > names.length && row.raw(bytes, at, count - 1) === "") count--;
    // A value that was written without quotes falls apart at each separator that it holds.
    const surplus = Math.max(count - names.length, 0);
    const isSplit = surplus > 0 && links.length === 1 && row.raw(bytes, at, links[0])[0] === "<";
    const values: string[] = [];
    for (const index of links) {
      const text = isSplit ? row.raw(bytes, at, index, index + surplus) : row.cell(bytes, at, index);
      // Files that were joined repeat their header.
      if (text === names[index]) return;
      if (text[0] === "<" || !NO_VALUE.test(text)) addFieldLines(values, text);
    }
    this.records++;
    if (surplus > 0 && !isSplit) {
      this.sink.damage(number, `the row has ${count} cells and the header ${names.length}; check its quotes`);
      if (values[0]?.[0] !== "<") return;
    }
    if (values.length === 0) return;
    const cell = (index: number): string | undefined => {
      const text = index < 0 ? "" : row.cell(bytes, at, isSplit && index > links[0] ? index + surplus : index);
      return NO_VALUE.test(text) ? undefined : text;
    };
    let url = cell(columns.url) ?? cell(columns.path)?.replace(/^[A-Z]+ (\S+) HTTP\/.*/, "$1");
    if (url?.[0] === "/") {
      const [scheme, host] = [cell(columns.scheme), cell(columns.host)];
      if (scheme && host && isAbsolute(`${scheme}://${host}`)) url = `${scheme}://${host}${url}`;
    }
    const base = recordBase(url, this.options.base);
    const context = base === undefined ? null : withoutFragment(base);
    deliver(this.sink, { number, values, base, context, url, status: toStatus(cell(columns.status)) });
  }
}

/** A table without a Link column is taken too, so that the message can say what is missing. */
function bid(head: Uint8Array, options: ReaderOptions): number {
  const table = findTable(asBuffer(head).subarray(0, SAMPLE_LENGTH), options.field);
  if (!table) return 0;
  const { names, links, sample } = table;
  // JSON, or an access log below a title.
  if (head[0] === 0x7b || (links.length === 0 && head[0] === 0x5b)) return 0;
  if (sample.some((row) => / HTTP\/[\d.]+" \d{3} /.test(row[0]))) return 0;
  const isComment = names[0].startsWith("#");
  if (names.length === 1) return links.length > 0 && !isComment && /^\S+(?: \S+)?$/.test(names[0]) ? 65 : 0;
  // A file of values may have a comment or a title with a comma in it.
  const startsWithValues = sample.length > 0 && sample.every((row) => /^(?:<|#|-$)/.test(row[0]));
  if (startsWithValues && (isComment || (!isRegular(table) && !/^link$/i.test(names[0])))) return 0;
  if (links.length > 0) return 65;
  return names.filter(Boolean).length > 1 && sample.length > 0 && isRegular(table) ? 10 : 0;
}

export const csv: Format = { name: "csv", bid, open: (sink, options) => new CsvReader(sink, options) };
