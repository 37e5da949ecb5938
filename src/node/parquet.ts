// Rows as a Parquet file, written one row group at a time. Import it lazily: it brings a library with it.

import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import type { Field } from "../ingest/fields.ts";
import type { Cell } from "../ingest/sinks/cells.ts";

export type Column = Pick<Field, "name" | "type">;

type Value = Uint8Array | bigint | number | null;

const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } } as const;

const TYPES: Record<Column["type"], Omit<SchemaElement, "name">> = {
  text: TEXT,
  param: TEXT,
  json: { type: "BYTE_ARRAY", converted_type: "JSON", logical_type: { type: "JSON" } },
  integer: { type: "INT64" },
  time: {
    type: "INT64",
    converted_type: "TIMESTAMP_MILLIS",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MILLIS" },
  },
  date: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
};

/** A row group ends at whichever limit comes first. Encoding one takes several times its text. */
const MAX_GROUP_ROWS = 1 << 14;
const MAX_GROUP_TEXT = 8 << 20;

const DAY = 86_400_000;

const schemaOf = (columns: readonly Column[]): SchemaElement[] => [
  { name: "row", num_children: columns.length },
  ...columns.map(({ name, type }): SchemaElement => ({ name, repetition_type: "OPTIONAL", ...TYPES[type] })),
];

export class ParquetFile {
  readonly #columns: readonly Column[];
  readonly #write: (bytes: Uint8Array) => void;
  readonly #bytes = new ByteWriter();
  readonly #writer: ParquetWriter;
  #group: Value[][];
  /** The UTF-8 of the group's text. Strings would keep alive the lines that they were cut from. */
  readonly #text = Buffer.allocUnsafeSlow(2 * MAX_GROUP_TEXT);
  #textEnd = 0;
  /** Counts repeated cells too. */
  #textLength = 0;
  /** Many cells are the same as the one above, and are converted only once. */
  #lastRow: readonly Cell[] = [];

  /** The columns must have distinct names. The bytes are valid only during the call to `write`. */
  constructor(columns: readonly Column[], write: (bytes: Uint8Array) => void) {
    this.#columns = columns;
    this.#write = write;
    this.#group = columns.map(() => []);
    // The library would encode JSON a second time, so it sees text until the schema is written at the end.
    const asText = columns.map(({ name, type }) => ({ name, type: type === "json" ? "text" : type }) as const);
    this.#writer = new ParquetWriter({ writer: this.#bytes, schema: schemaOf(asText), createdBy: "linkwire" });
  }

  /** The row must not be changed afterwards. */
  add(row: readonly Cell[]): void {
    const group = this.#group;
    for (let index = 0; index < group.length; index++) {
      const cell = row[index];
      const values = group[index];
      values.push(cell === this.#lastRow[index] ? values[values.length - 1] : this.#convert(cell, index));
      if (typeof cell === "string") this.#textLength += cell.length;
    }
    this.#lastRow = row;
    if (group[0].length === MAX_GROUP_ROWS || this.#textLength >= MAX_GROUP_TEXT) this.#writeGroup();
  }

  end(): void {
    this.#writeGroup();
    this.#writer.schema = schemaOf(this.#columns);
    this.#writer.finish();
    this.#drain();
  }

  #convert(cell: Cell, index: number): Value {
    if (cell === null) return null;
    if (typeof cell === "number") return this.#columns[index].type === "date" ? Math.floor(cell / DAY) : BigInt(cell);
    const room = this.#text.length - this.#textEnd;
    if (cell.length * 3 > room && Buffer.byteLength(cell) > room) return Buffer.from(cell);
    const length = this.#text.write(cell, this.#textEnd);
    this.#textEnd += length;
    return new Uint8Array(this.#text.buffer, this.#textEnd - length, length);
  }

  #writeGroup(): void {
    const columnData = this.#columns.map(({ name, type }, index) => ({
      name,
      data: this.#group[index],
      // The least and the greatest text of each group would be held until the end, however long they are.
      statistics: TYPES[type].type !== "BYTE_ARRAY",
      offsetIndex: false,
    }));
    this.#group = this.#columns.map(() => []);
    this.#lastRow = [];
    this.#textEnd = 0;
    this.#textLength = 0;
    this.#writer.write({ columnData, rowGroupSize: MAX_GROUP_ROWS });
    this.#drain();
  }

  #drain(): void {
    this.#write(this.#bytes.getBytes());
    this.#bytes.index = 0;
  }
}
