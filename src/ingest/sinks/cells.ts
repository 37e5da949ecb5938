import { type Field, fieldNamed, type Row } from "../fields.ts";
import { cellOf } from "../output/rows.ts";
import type { Sink, Visit } from "../sink.ts";
import { Absences } from "./absences.ts";

/** JSON is text here, and a time or a day is its milliseconds since 1970. */
export type Cell = string | number | null;

const DAY = 86_400_000;

function typedCell(field: Field, row: Row): Cell {
  if (field.type === "time" || field.type === "date") {
    const { time } = row.exchange;
    return time === undefined ? null : time - (field.type === "date" ? time % DAY : 0);
  }
  const cell = cellOf(field, row);
  return typeof cell === "object" && cell !== null ? cell.json : cell;
}

/** Rows as typed cells: one for each link, or for each response that lacks a link that passes the filters. */
export function cellSink(names: readonly string[], isMissing: boolean, take: (cells: Cell[]) => void): Sink<void> {
  const fields = names.map(fieldNamed);
  const link = (row: Row): void => take(fields.map((field) => typedCell(field, row)));
  if (!isMissing) return { fields, link, snapshot() {} };
  const absences = new Absences(link);
  const [record, endFile] = [(visit: Visit) => absences.record(visit), () => absences.endFile()];
  return { fields, takesEveryResponse: true, record, endFile, snapshot() {} };
}
