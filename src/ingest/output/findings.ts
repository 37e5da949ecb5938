// A finding as a row, or as the text that people read.

import type { Finding } from "../../link/validate/finding.ts";
import { fieldNamed, type Row } from "../fields.ts";
import { pointAt } from "./caret.ts";
import { type Cell, type Column, cellsFormat, type OutputName } from "./columns.ts";
import { jsonString, printable } from "./escape.ts";
import { cellOf } from "./rows.ts";
import { type Paint, paintIf } from "./style.ts";

export const FINDING_COLUMNS: readonly Column[] = [
  { name: "file", type: "text" },
  { name: "record", type: "integer" },
  { name: "offset", type: "integer" },
  { name: "severity", type: "text" },
  { name: "code", type: "text" },
  { name: "message", type: "text" },
];

export interface FindingFormatOptions {
  /** Fields of the response, to follow the usual columns. */
  fields: readonly string[];
  /** None for the text that people read. */
  output: OutputName | undefined;
  /** On a terminal, that text has a caret under each finding's place. */
  terminal: { columns: number; hasColour: boolean } | undefined;
}

/** `at` is the finding's place in `value`. */
export type FindingFormat = (row: Row, finding: Finding, value: string, at: number) => string;

export const levelOf = (severity: Finding["severity"], paint: Paint): string =>
  paint(severity === "error" ? "red" : "yellow", `${severity}:`);

/** For people, as in ` url=/cart status=200`. A field that the input does not give is left out. */
export function fieldsText(names: readonly string[], cells: readonly Cell[]): string {
  const textOf = (cell: Cell): string => (/^[!#-~]+$/.test(`${cell}`) ? `${cell}` : jsonString(`${cell}`));
  return cells.map((cell, index) => (cell === null ? "" : ` ${names[index]}=${textOf(cell)}`)).join("");
}

export function findingFormat({ fields: names, output, terminal }: FindingFormatOptions): FindingFormat {
  const fields = names.map(fieldNamed);
  const cellsOf = (row: Row): Cell[] => fields.map((field) => cellOf(field, row));
  if (output) {
    const { format } = cellsFormat(output, [...FINDING_COLUMNS, ...fields]);
    return (row, { offset, severity, code, message }) =>
      format([row.exchange.file, row.exchange.record, offset, severity, code, message, ...cellsOf(row)]);
  }
  const paint = paintIf(terminal?.hasColour === true);
  return (row, { offset, severity, code, message }, value, at) => {
    const place = paint("bold", `${printable(row.exchange.file)}:${row.exchange.record}:${offset}:`);
    const finding = `${levelOf(severity, paint)} ${printable(message)} ${paint("dim", `(${code})`)}`;
    const line = `${place} ${finding}${fieldsText(names, cellsOf(row))}\n`;
    return terminal ? line + pointAt(value, at, terminal.columns, paint) : line;
  };
}
