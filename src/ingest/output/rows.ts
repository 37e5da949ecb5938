// The text of rows. Given a template, assembly/scanner/rows.ts writes the same bytes.

import type { Param } from "../../link/link.ts";
import { DEFAULT_FIELDS, type Field, type Row } from "../fields.ts";
import { type Cell, type CellsFormat, cellsFormat, type RowForm } from "./columns.ts";
import { jsonString } from "./escape.ts";
import { sizeOf, utf8Length } from "./sized-cells.ts";
import { quoted, SlicedJson, slicesOf } from "./slices.ts";

export interface RowFormat extends Pick<CellsFormat, "leads" | "end" | "encode"> {
  readonly form: RowForm;
  readonly fields: readonly Field[];
  /** Whether it is JSON with the default fields. */
  readonly isDefault: boolean;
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
export function cellOf(field: Field, row: Row, write = jsonString): Cell {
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

function cellWriter(field: Field, { encode, cell: write }: CellsFormat): (row: Row) => string {
  const text = field.isOfResponse || field.name === "context" ? remembering(encode) : encode;
  return (row) => {
    const cell = cellOf(field, row);
    return typeof cell === "string" ? text(cell) : write(cell);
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
  const cells = cellsFormat(form, fields);
  const { isJson, leads, end, encode, quoting } = cells;
  const isDefault = form === "ndjson" && fields.map(({ name }) => name).join() === DEFAULT_FIELDS.join();
  const writers = fields.map((field) => cellWriter(field, cells));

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
      else if (form === "parquet") {
        let length = 0;
        for (const slice of json.slices(cell.json)) length += utf8Length(slice);
        yield sizeOf(length);
        yield* json.slices(cell.json);
      } else yield* isJson ? json.slices(cell.json) : quoted(json.slices(cell.json), quoting(cell.json));
    }
    yield end;
  }

  return {
    form,
    fields,
    isDefault,
    leads,
    end,
    encode,
    slices,
    format: isDefault ? defaultJsonRow() : format,
  };
}
