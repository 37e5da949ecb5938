// What `extract` and `missing` share: rows in the form that the flags ask for.

import { fieldNamed } from "../ingest/fields.ts";
import type { Job } from "../ingest/job.ts";
import type { CommonFlags, RowFlags } from "./options.ts";
import { formOf, openDestination, toOutput } from "./output.ts";
import { Run } from "./run.ts";

export async function writeRows(
  kind: "rows" | "missing",
  fields: string[],
  paths: string[],
  job: Job,
  flags: CommonFlags & RowFlags,
): Promise<void> {
  const output = formOf(flags) ?? "ndjson";
  await toOutput(flags, paths, async (inputs) => {
    const run = new Run(inputs, job, flags, true);
    const destination = await openDestination(output, fields.map(fieldNamed));
    await run.read({ kind, fields, output }, destination);
    destination.end();
    run.summary.end(flags.strict === true, kind === "rows" ? "link" : "response");
    return run.summary;
  });
}
