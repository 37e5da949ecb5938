// What `extract` and `missing` share: rows in the form that the flags ask for.

import { fieldNamed } from "../ingest/fields.ts";
import type { Job } from "../ingest/job.ts";
import { cellSink } from "../ingest/sinks/cells.ts";
import { openSink } from "../ingest/sinks/plan.ts";
import { headerOf } from "../ingest/sinks/rows.ts";
import { writeOut } from "./io.ts";
import type { CommonFlags, RowFlags } from "./options.ts";
import { formOf, openParquet, toOutput } from "./output.ts";
import { Run } from "./run.ts";
import { Table } from "./table.ts";

export async function writeRows(
  kind: "rows" | "missing",
  fields: string[],
  paths: string[],
  job: Job,
  flags: CommonFlags & RowFlags,
): Promise<void> {
  const output = formOf(flags) ?? "ndjson";
  await toOutput(flags, paths, async () => {
    const run = new Run(paths, job, flags, true);
    if (output === "parquet") {
      const file = await openParquet(fields.map(fieldNamed));
      await run.inTurn(cellSink(fields, kind === "missing", (cells) => file.add(cells)));
      file.end();
    } else if (output === "table") {
      const table = new Table(headerOf({ fields, output }));
      await run.inTurn(openSink({ kind, fields, output }, (bytes) => table.write(bytes)));
      table.end();
    } else {
      writeOut(headerOf({ fields, output }));
      await run.read({ kind, fields, output });
    }
    run.summary.end(flags.strict === true, kind === "rows" ? "link" : "response");
    return run.summary;
  });
}
