import { type Field, fieldNamed, type Row } from "../fields.ts";
import type { OutputName } from "../output/columns.ts";
import { type RowFormat, rowFormat } from "../output/rows.ts";
import { isLong } from "../output/slices.ts";
import { TextWriter, type Write } from "../output/text-writer.ts";
import type { Sink, Visit } from "../sink.ts";
import { Absences } from "./absences.ts";
import type { SinkKind } from "./plan.ts";

export interface RowOptions {
  output: OutputName;
  fields: readonly string[];
}

export abstract class RowWriter extends TextWriter implements Sink<undefined> {
  readonly fields: readonly Field[];
  readonly format: RowFormat;

  constructor({ output, fields }: RowOptions, write: Write) {
    super(write);
    this.fields = fields.map(fieldNamed);
    this.format = rowFormat(output, this.fields);
  }

  snapshot(): undefined {}

  protected add(row: Row): void {
    if (isLong(row, this.fields)) for (const slice of this.format.slices(row)) this.addText(slice);
    else this.addText(this.format.format(row));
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

const kindOf = (Writer: typeof RowSink | typeof MissingSink): SinkKind<RowOptions, undefined> => ({
  writes: true,
  open: (options, { write }) => new Writer(options, write),
  merge: () => undefined,
});

export const rows = kindOf(RowSink);
export const missing = kindOf(MissingSink);
