import type { Command } from "commander";
import { fieldNamed, RESPONSE_FIELD_NAMES } from "../ingest/fields.ts";
import { UserError } from "./io.ts";
import {
  addExamples,
  addFieldHelp,
  addFileFlags,
  addHtmlFlag,
  addRowFlags,
  type CommonFlags,
  chooseFields,
  type RowFlags,
  startJob,
} from "./options.ts";
import { addOutputFile, FORMS } from "./output.ts";
import { writeRows } from "./rows.ts";

const USUAL = ["file", "record", "url", "status"];

async function missing(paths: string[], flags: CommonFlags & RowFlags): Promise<void> {
  if (flags.rel === undefined)
    throw new UserError("name the link that should be there with --rel, as in --rel canonical");
  const ofLink = flags.fields?.find((name) => !fieldNamed(name).isOfResponse);
  if (ofLink)
    throw new UserError(
      `a missing link has no ${ofLink}; the fields of a response are ${RESPONSE_FIELD_NAMES.join(", ")}`,
    );
  await writeRows("missing", chooseFields(flags.fields, USUAL, USUAL), paths, await startJob(flags), flags);
}

export function addMissing(program: Command): void {
  const command = program
    .command("missing")
    .description("write one row for each response without a link of the relation type in --rel");
  addRowFlags(command, FORMS, "ndjson", "add fields, such as time; or list the whole row, such as status,url");
  addOutputFile(command);
  addHtmlFlag(command);
  addFileFlags(command, {
    rel: "the relation type that should be there; of several, any one will do",
    where:
      "on a field of the response, it chooses the responses; on anything else, the link must meet it too (repeatable)",
  });
  addFieldHelp(command, RESPONSE_FIELD_NAMES);
  addExamples(command.action(missing), [
    "# Which pages of this crawl have no canonical, neither in the header nor in the HTML?",
    "linkwire missing --html --rel canonical --where status=200 --where 'response.content-type~html' site.warc.gz",
    "# Which pages preload no font?",
    "linkwire missing --rel preload --where as=font --fields url logs/",
  ]);
}
