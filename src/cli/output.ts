// Where a command's output goes, and in which form.

import { extname } from "node:path";
import type { Command } from "commander";
import { OUTPUTS } from "../ingest/output/rows.ts";
import type { Column, ParquetFile } from "../node/parquet.ts";
import { UserError, writeOut } from "./io.ts";
import { terminalOf } from "./terminal.ts";

export const FORMS = [...OUTPUTS, "parquet"] as const;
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

/** Runs a command with its output sent where `-o` says. `run` tells how much of the input it read. */
export async function toOutput(
  { outputFile: path }: OutputFlags,
  inputs: readonly string[],
  run: () => Promise<{ records: number; unread: number }>,
): Promise<void> {
  if (path === undefined || path === "-") return void (await run());
  if (PACKED.test(path)) {
    throw new UserError(`-o does not compress; leave it out, and pipe the output into a program such as gzip`);
  }
  if (FOREIGN.test(path)) {
    throw new UserError(
      `${extname(path)} files are not written; rows can be .csv, .tsv, .ndjson or .parquet, and a report is .html`,
    );
  }
  const { withOutput } = await import("../node/output-file.ts");
  await withOutput(path, inputs.length > 0 ? inputs : ["-"], async () => {
    const { records, unread } = await run();
    if (unread > 0 && records === 0) throw new UserError(`${path} was not written, because no input could be read`);
  });
}

export async function openParquet(columns: readonly Column[]): Promise<ParquetFile> {
  if (terminalOf(1)) throw new UserError("Parquet is not text; write it to a file with -o links.parquet");
  return new (await import("../node/parquet.ts")).ParquetFile(columns, writeOut);
}
