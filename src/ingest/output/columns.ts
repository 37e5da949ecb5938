// The forms of rows, for any columns: those of links, findings or groups.

import {
  csvCell,
  csvQuoting,
  hardenJson,
  jsonQuoting,
  jsonString,
  printable,
  type Quoting,
  tableQuoting,
  tsvCell,
  tsvQuoting,
} from "./escape.ts";
import { NULL_CELL, sizedCell, sizedQuoting } from "./sized-cells.ts";

/** The command makes more of the last two: it aligns the tab-separated cells of a `table`, and encodes sized ones. */
export const OUTPUTS = ["ndjson", "csv", "tsv", "table", "parquet"] as const;
export type OutputName = (typeof OUTPUTS)[number];

/** A `key` is the JSON array that names a group. */
export type RowForm = OutputName | "key";

export interface Column {
  readonly name: string;
  /** A `param` is text, `true` or a list of those. The cells of a `time` or `date` are ISO 8601 text. */
  readonly type: "text" | "integer" | "time" | "date" | "json" | "param";
}

export type Cell = string | number | { json: string } | null;

interface Spelling {
  encode(text: string): string;
  /** For a text that is written in slices. */
  quoting(text: string): Quoting;
  separator: string;
  start: string;
  end: string;
  absent: string;
}

const JSON_CELLS = { encode: jsonString, quoting: jsonQuoting, separator: ",", absent: "null" };
const LINE = { start: "", end: "\n", absent: "" };

const SPELLINGS: Record<RowForm, Spelling> = {
  ndjson: { ...JSON_CELLS, start: "{", end: "}\n" },
  key: { ...JSON_CELLS, start: "[", end: "]" },
  csv: { ...LINE, encode: csvCell, quoting: csvQuoting, separator: "," },
  tsv: { ...LINE, encode: tsvCell, quoting: tsvQuoting, separator: "\t" },
  table: { ...LINE, encode: printable, quoting: tableQuoting, separator: "\t" },
  parquet: { encode: sizedCell, quoting: sizedQuoting, separator: "", start: "", end: "", absent: NULL_CELL },
};

export interface CellsFormat extends Pick<Spelling, "encode" | "quoting" | "end"> {
  readonly isJson: boolean;
  readonly header: string;
  /** The text before each cell. */
  readonly leads: readonly string[];
  cell(cell: Cell): string;
  format(cells: readonly Cell[]): string;
}

export function cellsFormat(form: RowForm, columns: readonly Column[]): CellsFormat {
  const { encode, quoting, separator, start, end, absent } = SPELLINGS[form];
  const isJson = encode === jsonString;
  const names = columns.map(({ name }) => encode(name));
  const leads = names.map((name, index) => (index > 0 ? separator : start) + (form === "ndjson" ? `${name}:` : ""));

  function cell(cell: Cell): string {
    if (cell === null) return absent;
    if (typeof cell === "string") return encode(cell);
    if (typeof cell === "number") return form === "parquet" ? encode(`${cell}`) : `${cell}`;
    return isJson ? cell.json : encode(cell.json);
  }

  function format(cells: readonly Cell[]): string {
    let text = "";
    for (let index = 0; index < leads.length; index++) text += leads[index] + cell(cells[index]);
    return text + end;
  }

  const header = isJson || form === "parquet" ? "" : names.join(separator) + end;
  return { isJson, header, leads, end, encode, quoting, cell, format };
}

/** The cell of a value that was parsed from JSON. */
export function cellOfJson(value: unknown): Cell {
  if (value === null || typeof value === "string" || typeof value === "number") return value;
  return { json: hardenJson(JSON.stringify(value)) };
}
