// Where a command's output goes, and in which form.

import { extname } from "node:path";
import type { Command } from "commander";
import { type Cell, type Column, cellsFormat, OUTPUTS } from "../ingest/output/columns.ts";
import type { ParquetFile } from "../node/parquet/index.ts";
import { type InputFlags, type Inputs, listInputs } from "./inputs.ts";
import { UserError, writeOut } from "./io.ts";
import { Table } from "./table.ts";
import { terminalOf } from "./terminal.ts";

export const FORMS = OUTPUTS;
export type Form = (typeof FORMS)[number];

export interface OutputFlags {
  output?: Form;
  outputFile?: string;
}

const ENDINGS: Readonly<Record<string, Form>> = {
  ".csv": "csv",
  ".tsv": "tsv",
  ".parquet": "parquet",
  ".json": "ndjson",
  ".jsonl": "ndjson",
  ".ndjson": "ndjson",
};
const PACKED = /\.(?:gz|zst|br|xz|bz2|zip)$/i;
/** A file of such a name would not hold what its name promises. */
const FOREIGN = /\.(?:xlsx?|ods|docx?|pdf|png|svg|xml|db|sqlite3?|duckdb|arrow|feather|avro|orc)$/i;

export function addOutputFile(command: Command, more = "; an ending such as .csv or .parquet chooses the form"): void {
  command.option("-o, --output-file <file>", `write to this file, whole or not at all${more}`);
}

/** What `--output` says, or else the ending of the file. */
export const formOf = ({ output, outputFile = "" }: OutputFlags): Form | undefined =>
  output ?? ENDINGS[extname(outputFile).toLowerCase()];

/** Lists the inputs of a command, and runs it with its output sent where `-o` says. `run` tells how much of the input it read. */
export async function toOutput(
  flags: OutputFlags & InputFlags,
  paths: readonly string[],
  run: (inputs: Inputs) => Promise<{ records: number; unread: number }>,
): Promise<void> {
  const { outputFile: path } = flags;
  if (path === undefined || path === "-") return void (await run(await listInputs(paths, flags)));
  if (PACKED.test(path)) {
    throw new UserError(`-o does not compress; leave it out, and pipe the output into a program such as gzip`);
  }
  if (FOREIGN.test(path)) {
    throw new UserError(
      `${extname(path)} files are not written; rows can be .csv, .tsv, .ndjson or .parquet, and a report is .html`,
    );
  }
  const { withOutput } = await import("../node/output-file.ts");
  const inputs = await listInputs(paths, flags);
  const local = inputs.files.flatMap((file) => (file.remote ? [] : file.path));
  await withOutput(path, inputs.list === undefined ? local : [...local, inputs.list], async () => {
    const { records, unread } = await run(inputs);
    if (unread > 0 && records === 0) throw new UserError(`${path} was not written, because no input could be read`);
  });
}

/** Takes rows in a form, and sends them to the output as that form wants. */
export interface Destination {
  write(bytes: Uint8Array): void;
  end(): void;
  /** Whether only this thread can write to it. Others otherwise write to the output themselves, or by `parquet`. */
  readonly isLocal?: boolean;
  readonly parquet?: ParquetFile;
}

/** Writes what comes before the first row. */
export async function openDestination(form: Form, columns: readonly Column[]): Promise<Destination> {
  if (form === "parquet") {
    if (terminalOf(1)) throw new UserError("Parquet is not text; write it to a file with -o links.parquet");
    const parquet = new (await import("../node/parquet/index.ts")).ParquetFile(columns);
    return { write: (bytes) => parquet.write(bytes), end: () => parquet.end(), parquet };
  }
  const { header } = cellsFormat(form, columns);
  if (form === "table") {
    const table = new Table(header);
    return { write: (bytes) => table.write(bytes), end: () => table.end(), isLocal: true };
  }
  writeOut(header);
  return { write: writeOut, end() {} };
}

/** Writes rows that are all at hand, such as groups or summaries. */
export async function writeCells(
  form: Form,
  columns: readonly Column[],
  rows: readonly (readonly Cell[])[],
): Promise<void> {
  const destination = await openDestination(form, columns);
  destination.write(Buffer.from(rows.map(cellsFormat(form, columns).format).join("")));
  destination.end();
}
