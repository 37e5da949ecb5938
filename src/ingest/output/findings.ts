// A finding as a row, or as the text that people read.

import type { Finding } from "../../link/validate/finding.ts";
import type { Row } from "../fields.ts";
import { pointAt } from "./caret.ts";
import { type Column, cellsFormat, type OutputName } from "./columns.ts";
import { printable } from "./escape.ts";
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
  /** None for the text that people read. */
  output: OutputName | undefined;
  /** On a terminal, that text has a caret under each finding's place. */
  terminal: { columns: number; hasColour: boolean } | undefined;
}

/** `at` is the finding's place in `value`. */
export type FindingFormat = (row: Row, finding: Finding, value: string, at: number) => string;

export const levelOf = (severity: Finding["severity"], paint: Paint): string =>
  paint(severity === "error" ? "red" : "yellow", `${severity}:`);

export function findingFormat({ output, terminal }: FindingFormatOptions): FindingFormat {
  if (output) {
    const { format } = cellsFormat(output, FINDING_COLUMNS);
    return ({ exchange: { file, record } }, { offset, severity, code, message }) =>
      format([file, record, offset, severity, code, message]);
  }
  const paint = paintIf(terminal?.hasColour === true);
  return ({ exchange: { file, record } }, { offset, severity, code, message }, value, at) => {
    const place = paint("bold", `${printable(file)}:${record}:${offset}:`);
    const line = `${place} ${levelOf(severity, paint)} ${printable(message)} ${paint("dim", `(${code})`)}\n`;
    return terminal ? line + pointAt(value, at, terminal.columns, paint) : line;
  };
}
