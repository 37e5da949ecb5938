// What `extract` and `missing` share: rows in the form that the flags ask for.

import type { Job } from "../ingest/job.ts";
import { openSink, type SinkPlan } from "../ingest/sinks/plan.ts";
import { headerOf } from "../ingest/sinks/rows.ts";
import { writeOut } from "./io.ts";
import type { CommonFlags, RowFlags } from "./options.ts";
import { Run } from "./run.ts";
import { Table } from "./table.ts";

export async function writeRows(
  kind: "rows" | "missing",
  fields: string[],
  paths: string[],
  job: Job,
  flags: CommonFlags & RowFlags,
): Promise<void> {
  const plan = { kind, fields, output: flags.output ?? "ndjson" } satisfies SinkPlan;
  const run = new Run(paths, job, flags, true);
  if (plan.output === "table") {
    const table = new Table(headerOf(plan));
    await run.inTurn(openSink(plan, (bytes) => table.write(bytes)));
    table.end();
  } else {
    writeOut(headerOf(plan));
    await run.read(plan);
  }
  run.summary.end(flags.strict === true, kind === "rows" ? "link" : "response");
}
