import type { Command } from "commander";
import { Extraction } from "../ingest/extraction.ts";
import { fieldNamed } from "../ingest/fields.ts";
import { droppedAll } from "../ingest/job.ts";
import { pointAt } from "../ingest/output/caret.ts";
import { RowSink } from "../ingest/sinks/rows.ts";
import { parse } from "../link/parse.ts";
import { conclude } from "./exit.ts";
import { UserError, warn, writeErr } from "./io.ts";
import {
  addExamples,
  addFieldHelp,
  addRowFlags,
  addValueFlags,
  type CommonFlags,
  chooseFields,
  type RowFlags,
  startJob,
} from "./options.ts";
import { FORMS, openDestination } from "./output.ts";
import { painter, terminalOf } from "./terminal.ts";

async function parseValue(value: string, flags: CommonFlags & RowFlags): Promise<void> {
  const job = await startJob(flags);
  const { defaultRel, maxLength } = job;
  if (Buffer.byteLength(value) > maxLength) {
    throw new UserError(`the value is longer than ${maxLength} bytes; raise --max-length to read it`);
  }
  const { all, problems } = parse(value, { defaultRel, maxLength });
  const output = flags.output ?? (terminalOf(1) ? "table" : "ndjson");
  const shown = ["rel", "href", "params"];
  if (all.some((link) => link.anchor !== undefined)) shown.unshift("context");
  const fields = chooseFields(flags.fields, output === "table" ? shown : undefined);
  const destination = await openDestination(output, fields.map(fieldNamed));

  const extraction = new Extraction(job, new RowSink({ output, fields }, destination.write));
  extraction.begin("-");
  extraction.take("log", 1, [value], {});
  extraction.end();
  destination.end();

  const terminal = terminalOf(2);
  for (const { code, offset, message } of flags.quiet && !flags.strict ? [] : problems) {
    warn(`${message} (${code})`);
    if (terminal) writeErr(pointAt(value, offset, terminal.columns, painter(terminal)));
  }
  const { links, droppedBy } = extraction.outcome;
  if (links === 0 && droppedBy !== 0 && !flags.quiet) warn(`linkwire: ${droppedAll(job, droppedBy)}`);
  conclude({ warnings: problems.length }, flags);
}

export function addParse(program: Command): void {
  const command = program
    .command("parse")
    .description("show the links of one value")
    .argument("<value>", 'a field value, with or without "Link:"');
  addRowFlags(
    command,
    FORMS.filter((form) => form !== "parquet"),
    "table on a terminal, else ndjson",
  );
  addValueFlags(command);
  addFieldHelp(command);
  addExamples(command.action(parseValue), [
    "# Where does this next link lead?",
    `linkwire parse '</items?page=2>; rel="next"' --base https://api.example.com/items`,
  ]);
}
