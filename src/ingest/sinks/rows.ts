import { encoder } from "../../engine/text.ts";
import { type Field, fieldNamed, type Row } from "../fields.ts";
import { type OutputName, type RowFormat, rowFormat } from "../output/rows.ts";
import { isLong } from "../output/slices.ts";
import type { Sink, Visit } from "../sink.ts";
import { Absences } from "./absences.ts";

export interface RowOptions {
  output: OutputName;
  fields: readonly string[];
}

/** The bytes are valid only during the call. */
export type Write = (bytes: Uint8Array) => void;

export const headerOf = ({ output, fields }: RowOptions): string => rowFormat(output, fields.map(fieldNamed)).header;

/** Rows wait as text up to this length, since each encoding has a fixed cost. */
const MAX_PENDING = 16384;
const BUFFER_SIZE = 256 << 10;

/** Gathers rows, in order, into few writes. */
export abstract class RowWriter implements Sink<undefined> {
  readonly fields: readonly Field[];
  readonly format: RowFormat;
  readonly #write: Write;
  readonly #buffer = new Uint8Array(BUFFER_SIZE);
  #length = 0;
  #pending = "";

  constructor({ output, fields }: RowOptions, write: Write) {
    this.fields = fields.map(fieldNamed);
    this.format = rowFormat(output, this.fields);
    this.#write = write;
  }

  /** Takes rows that are in its format already. The bytes need be valid only during the call. */
  append(bytes: Uint8Array): void {
    this.#encode();
    const isLarge = bytes.length > BUFFER_SIZE / 4;
    if (isLarge || this.#length + bytes.length > BUFFER_SIZE) this.flush();
    if (isLarge) this.#write(bytes);
    else {
      this.#buffer.set(bytes, this.#length);
      this.#length += bytes.length;
    }
  }

  flush(): void {
    this.#encode();
    const length = this.#length;
    this.#length = 0;
    if (length > 0) this.#write(this.#buffer.subarray(0, length));
  }

  snapshot(): undefined {}

  protected add(row: Row): void {
    if (isLong(row, this.fields)) for (const slice of this.format.slices(row)) this.#addText(slice);
    else this.#addText(this.format.format(row));
  }

  #addText(text: string): void {
    this.#pending += text;
    if (this.#pending.length > MAX_PENDING) this.#encode();
  }

  #encode(): void {
    const text = this.#pending;
    if (text === "") return;
    this.#pending = "";
    if (this.#length + text.length * 3 > BUFFER_SIZE) this.flush();
    if (text.length * 3 > BUFFER_SIZE) this.#write(encoder.encode(text));
    else this.#length += encoder.encodeInto(text, this.#buffer.subarray(this.#length)).written;
  }
}

/** A row for each link. */
export class RowSink extends RowWriter {
  link(row: Row): void {
    this.add(row);
  }
}

/** A row for each response that has no link that passes the filters. */
export class MissingSink extends RowWriter {
  readonly takesEveryResponse = true;
  readonly #absences = new Absences((row) => this.add(row));

  record(visit: Visit): void {
    this.#absences.record(visit);
  }

  endFile(): void {
    this.#absences.endFile();
    this.flush();
  }
}
