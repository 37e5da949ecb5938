import type { Command } from "commander";
import { rowFormat } from "../ingest/output/rows.ts";
import { RowWriter } from "../ingest/sinks/rows.ts";
import { writeOut } from "./io.ts";
import {
  addExamples,
  addFileFlags,
  addRowFlags,
  addValueFlags,
  type CommonFlags,
  chooseFields,
  type RowFlags,
  startJob,
} from "./options.ts";
import { Run } from "./run.ts";
import { Table } from "./table.ts";

async function extract(paths: string[], flags: CommonFlags & RowFlags): Promise<void> {
  const job = await startJob(flags);
  const rows = { output: flags.output ?? "ndjson", fields: chooseFields(flags.fields) };
  const { header } = rowFormat(rows.output, rows.fields);
  const run = new Run(paths, flags, true);
  if (rows.output === "table") {
    const table = new Table(header);
    await run.inTurn(new RowWriter(job, rows, (bytes) => table.write(bytes)));
    table.end();
  } else {
    writeOut(header);
    if (!(await run.inParallel(job, rows))) await run.inTurn(new RowWriter(job, rows, writeOut));
  }
  run.summary.end(flags.strict === true);
}

export function addExtract(program: Command): void {
  const command = program.command("extract").description("write one row for each link in logs and archives");
  addFileFlags(command);
  addRowFlags(command, "ndjson");
  addValueFlags(command, "exit with 1 if a value is not well-formed");
  addExamples(command.action(extract), [
    "linkwire extract access.log.1.gz",
    "linkwire extract --rel preload --where as=font --output csv logs/",
    "curl -si https://example.com/ | linkwire extract --base https://example.com/",
  ]);
}
