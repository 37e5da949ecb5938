// Compiles fields and row formats to the cells that the kernel writes.

import type { Field } from "../fields.ts";
import type { RowForm } from "../output/columns.ts";
import type { RowFormat } from "../output/rows.ts";
import type { Needs } from "../record/needs.ts";

import * as memory from "./memory.ts";

/** A field that is not here is written by TypeScript. A file's name is fixed text. */
const CELLS = new Map([
  ["record", memory.RECORD_CELL],
  ["context", memory.CONTEXT_CELL],
  ["rel", memory.REL_CELL],
  ["href", memory.HREF_CELL],
  ["params", memory.PARAMS_CELL],
  ["target", memory.TARGET_CELL],
  ["anchor", memory.ANCHOR_CELL],
  ["url", memory.URL_CELL],
  ["status", memory.STATUS_CELL],
  ["time", memory.TIME_CELL],
  ["day", memory.DAY_CELL],
  ["hour", memory.HOUR_CELL],
  ["href.host", memory.HREF_HOST_CELL],
  ["url.host", memory.URL_HOST_CELL],
  ["url.path", memory.URL_PATH_CELL],
  ["request.method", memory.METHOD_CELL],
  ["response.link", memory.FIELD_CELL],
  ["response.link.bytes", memory.FIELD_BYTES_CELL],
  ["link.source", memory.SOURCE_CELL],
]);

const STYLES: Readonly<Partial<Record<RowForm, number>>> = {
  ndjson: memory.JSON_STYLE,
  key: memory.JSON_STYLE,
  csv: memory.CSV_STYLE,
  tsv: memory.TSV_STYLE,
  parquet: memory.SIZED_STYLE,
};

export interface KernelCell {
  kind: number;
  param?: string | undefined;
}

/** A row to fill in: each cell follows a fixed text, and the last is NO_CELL. */
export interface Template {
  style: number;
  cells: (KernelCell & { text: string })[];
}

export function kernelCell({ name, param, needs }: Field, { headers }: Needs): KernelCell | undefined {
  if (param) return { kind: memory.PARAM_CELL, param };
  const kind = needs === "header" ? memory.HEADER_CELL + headers.indexOf(name) + 1 : CELLS.get(name);
  return kind === undefined ? undefined : { kind };
}

/** For the rows of one file, if the kernel can write them. */
export function templateOf(format: RowFormat, file: string, needs: Needs): Template | undefined {
  const style = format.isDefault ? memory.DEFAULT_STYLE : STYLES[format.form];
  if (style === undefined) return undefined;
  const cells: Template["cells"] = [];
  let text = "";
  for (const [index, field] of format.fields.entries()) {
    text += format.leads[index];
    if (field.name === "file") {
      text += format.encode(file);
      continue;
    }
    const cell = kernelCell(field, needs);
    if (!cell) return undefined;
    // In the default row the quotes of these two are fixed text, which saves the kernel four stores.
    const quote = format.isDefault && (field.name === "rel" || field.name === "href") ? '"' : "";
    cells.push({ kind: cell.kind, param: cell.param, text: text + quote });
    text = quote;
  }
  return { style, cells: [...cells, { kind: memory.NO_CELL, text: text + format.end }] };
}
