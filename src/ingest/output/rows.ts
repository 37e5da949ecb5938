// The text of rows. Given a template, assembly/scanner/rows.ts writes the same bytes.

import type { Param } from "../../link/link.ts";
import * as layout from "../scanner/memory.ts";
import { csvCell, jsonString, printable, tsvCell } from "./escape.ts";

export const DEFAULT_FIELDS = ["file", "record", "context", "rel", "href", "params"] as const;
export const EXTRA_FIELDS = ["target", "anchor", "url", "status"] as const;
export type FieldName = (typeof DEFAULT_FIELDS)[number] | (typeof EXTRA_FIELDS)[number];

/** `table` is tab-separated, printable cells, for the command to align. */
export const OUTPUTS = ["ndjson", "csv", "tsv", "table"] as const;
export type OutputName = (typeof OUTPUTS)[number];

/** One object of this shape is filled again for each link. */
export interface Row {
  file: string;
  record: number;
  context: string | null;
  rel: string;
  href: string;
  params: readonly Param[];
  target: string;
  anchor: string | undefined;
  url: string | undefined;
  status: number | undefined;
}

/** A row for the kernel to fill in. The numbers are those of scanner-layout.ts. */
export interface RowTemplate {
  style: number;
  steps: readonly (readonly [text: string, cell: number])[];
}

const STYLES: Partial<Record<OutputName, number>> = {
  ndjson: layout.JSON_STYLE,
  csv: layout.CSV_STYLE,
  tsv: layout.TSV_STYLE,
};
const CELLS: Partial<Record<FieldName, number>> = {
  record: layout.RECORD_CELL,
  context: layout.CONTEXT_CELL,
  rel: layout.REL_CELL,
  href: layout.HREF_CELL,
  params: layout.PARAMS_CELL,
  target: layout.TARGET_CELL,
  anchor: layout.ANCHOR_CELL,
};

export interface RowFormat {
  readonly header: string;
  /** For the rows of one file, if the kernel can write this format. */
  template(file: string): RowTemplate | undefined;
  format(row: Row): string;
}

const jsonValue = (value: string | true): string => (value === true ? "true" : jsonString(value));

/** Written by hand: an object would move numeric names to the front. */
function paramsJson(params: readonly Param[]): string {
  if (params.length === 0) return "{}";
  if (params.length === 1) return `{"${params[0][0]}":${jsonValue(params[0][1])}}`;
  const byName = new Map<string, string[]>();
  for (const [name, value] of params) {
    if (!byName.get(name)?.push(jsonValue(value))) byName.set(name, [jsonValue(value)]);
  }
  let json = "";
  for (const [name, values] of byName)
    json += `${json ? "," : "{"}"${name}":${values.length > 1 ? `[${values}]` : values[0]}`;
  return `${json}}`;
}

/** Remembers the last answer, for fields that stay the same from row to row. */
function remembering(encode: (text: string) => string): (text: string) => string {
  let last: string | undefined;
  let encoded = "";
  return (text) => {
    if (text !== last) encoded = encode(text);
    last = text;
    return encoded;
  };
}

function cellWriter(field: FieldName, encode: (text: string) => string, isJson: boolean): (row: Row) => string {
  const absent = isJson ? "null" : "";
  if (field === "params") {
    return (row) => (isJson || row.params.length === 0 ? paramsJson(row.params) : encode(paramsJson(row.params)));
  }
  const text = field === "file" || field === "context" || field === "url" ? remembering(encode) : encode;
  return (row) => {
    const value = row[field];
    return typeof value === "string" ? text(value) : typeof value === "number" ? `${value}` : absent;
  };
}

/** The usual row in one expression, which is faster than cell by cell. */
function usualJsonRow(): (row: Row) => string {
  const start = remembering((file) => `{"file":${jsonString(file)},"record":`);
  const context = remembering(jsonString);
  return (row) =>
    `${start(row.file)}${row.record},"context":${row.context === null ? "null" : context(row.context)},"rel":${jsonString(row.rel)},"href":${jsonString(row.href)},"params":${paramsJson(row.params)}}\n`;
}

export function rowFormat(output: OutputName, fields: readonly FieldName[]): RowFormat {
  const isJson = output === "ndjson";
  const isUsual = isJson && fields.join() === DEFAULT_FIELDS.join();
  const separator = output === "csv" || isJson ? "," : "\t";
  const encode = { ndjson: jsonString, csv: csvCell, tsv: tsvCell, table: printable }[output];
  const cells = fields.map((field) => cellWriter(field, encode, isJson));
  const leads = fields.map((field, index) => (isJson ? `${index ? "," : "{"}"${field}":` : index ? separator : ""));
  const end = isJson ? "}\n" : "\n";

  function format(row: Row): string {
    let text = "";
    for (let index = 0; index < cells.length; index++) text += leads[index] + cells[index](row);
    return text + end;
  }

  function template(file: string): RowTemplate | undefined {
    const style = isUsual ? layout.USUAL_STYLE : STYLES[output];
    const steps: [string, number][] = [];
    let text = "";
    for (const [index, field] of fields.entries()) {
      const cell = CELLS[field];
      text += leads[index];
      if (field === "file") text += encode(file);
      else if (cell === undefined) return undefined;
      else {
        // The kernel writes the quotes only of a cell that may be null.
        const quote = isJson && /^(?:rel|href|target)$/.test(field) ? '"' : "";
        steps.push([text + quote, cell]);
        text = quote;
      }
    }
    return style === undefined ? undefined : { style, steps: [...steps, [text + end, layout.NO_CELL]] };
  }

  return { header: isJson ? "" : `${fields.join(separator)}\n`, template, format: isUsual ? usualJsonRow() : format };
}
