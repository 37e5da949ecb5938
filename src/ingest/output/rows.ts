// The text of rows. Given a template, assembly/scanner/rows.ts writes the same bytes.

import type { Param } from "../../link/link.ts";
import { DEFAULT_FIELDS, type Field, type Row } from "../fields.ts";
import {
  csvCell,
  csvQuoting,
  jsonQuoting,
  jsonString,
  printable,
  type Quoting,
  tableQuoting,
  tsvCell,
  tsvQuoting,
} from "./escape.ts";
import { quoted, SlicedJson, slicesOf } from "./slices.ts";

/** `table` is tab-separated, printable cells, for the command to align. */
export const OUTPUTS = ["ndjson", "csv", "tsv", "table"] as const;
export type OutputName = (typeof OUTPUTS)[number];

/** A `key` is the JSON array that names a group. */
export type RowForm = OutputName | "key";

const FORMS: Record<RowForm, { encode(text: string): string; quoting(text: string): Quoting; separator: string }> = {
  ndjson: { encode: jsonString, quoting: jsonQuoting, separator: "," },
  key: { encode: jsonString, quoting: jsonQuoting, separator: "," },
  csv: { encode: csvCell, quoting: csvQuoting, separator: "," },
  tsv: { encode: tsvCell, quoting: tsvQuoting, separator: "\t" },
  table: { encode: printable, quoting: tableQuoting, separator: "\t" },
};

export interface RowFormat {
  readonly form: RowForm;
  readonly fields: readonly Field[];
  /** Whether it is JSON with the default fields. */
  readonly isDefault: boolean;
  readonly header: string;
  /** The text before each cell, and after the last. */
  readonly leads: readonly string[];
  readonly end: string;
  /** Writes a text as a cell. */
  encode(text: string): string;
  format(row: Row): string;
  /** The same text in short slices, for a row that `isLong`. */
  slices(row: Row): Iterable<string>;
}

const jsonValue = (value: string | true, write: typeof jsonString): string => (value === true ? "true" : write(value));
const jsonValues = (values: readonly string[]): string => (values.length > 1 ? `[${values}]` : values[0]);

/** Written by hand: an object would move numeric names to the front. */
function paramsJson(params: readonly Param[], write = jsonString): string {
  if (params.length === 0) return "{}";
  if (params.length === 1) return `{"${params[0][0]}":${jsonValue(params[0][1], write)}}`;
  const byName = new Map<string, string[]>();
  for (const [name, value] of params) {
    const json = jsonValue(value, write);
    if (!byName.get(name)?.push(json)) byName.set(name, [json]);
  }
  let json = "";
  for (const [name, values] of byName) json += `${json ? "," : "{"}"${name}":${jsonValues(values)}`;
  return `${json}}`;
}

/** A field's value: text, a number, JSON, or nothing. `write` gives the strings in JSON. */
export function cellOf(field: Field, row: Row, write = jsonString): string | number | { json: string } | null {
  const value = field.value(row) ?? null;
  if (value === null || typeof value !== "object") return value;
  if (field.type === "json") return { json: paramsJson(value, write) };
  if (value.length === 1 && value[0][1] !== true) return value[0][1];
  return value.length === 0 ? null : { json: jsonValues(value.map((param) => jsonValue(param[1], write))) };
}

/** Remembers the last answer, since many cells stay the same from row to row. */
function remembering(encode: (text: string) => string): (text: string) => string {
  let last: string | undefined;
  let encoded = "";
  return (text) => {
    if (text !== last) encoded = encode(text);
    last = text;
    return encoded;
  };
}

function cellWriter(field: Field, encode: (text: string) => string, isJson: boolean): (row: Row) => string {
  const text = field.isOfResponse || field.name === "context" ? remembering(encode) : encode;
  return (row) => {
    const cell = cellOf(field, row);
    if (typeof cell === "string") return text(cell);
    if (cell === null) return isJson ? "null" : "";
    return typeof cell === "number" ? `${cell}` : isJson ? cell.json : encode(cell.json);
  };
}

/** The default row in one expression, which is faster than cell by cell. */
function defaultJsonRow(): (row: Row) => string {
  const start = remembering((file) => `{"file":${jsonString(file)},"record":`);
  const context = remembering(jsonString);
  return (row) =>
    `${start(row.exchange.file)}${row.exchange.record},"context":${row.context === null ? "null" : context(row.context)},"rel":${jsonString(row.rel)},"href":${jsonString(row.href)},"params":${paramsJson(row.params)}}\n`;
}

export function rowFormat(form: RowForm, fields: readonly Field[]): RowFormat {
  const { encode, quoting, separator } = FORMS[form];
  const names = fields.map(({ name }) => name);
  const isJson = form === "ndjson" || form === "key";
  const isDefault = form === "ndjson" && names.join() === DEFAULT_FIELDS.join();
  const [start, end] = form === "ndjson" ? ["{", "}\n"] : form === "key" ? ["[", "]"] : ["", "\n"];
  const leads = names.map((name, index) => (index > 0 ? separator : start) + (form === "ndjson" ? `"${name}":` : ""));
  const writers = fields.map((field) => cellWriter(field, encode, isJson));

  function format(row: Row): string {
    let text = "";
    for (let index = 0; index < writers.length; index++) text += leads[index] + writers[index](row);
    return text + end;
  }

  function* slices(row: Row): Iterable<string> {
    for (const [index, field] of fields.entries()) {
      yield leads[index];
      const json = new SlicedJson();
      const cell = cellOf(field, row, (text) => json.defer(text));
      if (typeof cell === "string") yield* quoted(slicesOf(cell), quoting(cell));
      else if (typeof cell === "number" || cell === null) yield writers[index](row);
      else yield* isJson ? json.slices(cell.json) : quoted(json.slices(cell.json), quoting(cell.json));
    }
    yield end;
  }

  return {
    form,
    fields,
    isDefault,
    header: isJson ? "" : `${names.join(separator)}\n`,
    leads,
    end,
    encode,
    slices,
    format: isDefault ? defaultJsonRow() : format,
  };
}
