import type { Command } from "commander";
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

async function extract(paths: string[], flags: CommonFlags & RowFlags): Promise<void> {
  await writeRows("rows", chooseFields(flags.fields), paths, await startJob(flags), flags);
}

export function addExtract(program: Command): void {
  const command = program.command("extract").description("write one row for each link in logs and archives");
  addRowFlags(command, FORMS, "ndjson");
  addOutputFile(command);
  addHtmlFlag(command);
  addFileFlags(command);
  addFieldHelp(command);
  addExamples(command.action(extract), [
    "# Which fonts do we preload?",
    "linkwire extract --rel preload --where as=font --output csv logs/",
    "# Which links go to other hosts?",
    "linkwire extract --where 'href.host!=shop.example.com' access.log.1.gz",
    "# What did errors link to in the last day?",
    "linkwire extract --where 'status>=400' --since 24h --fields time,url,status logs/",
    "# Can I hand this to pandas?",
    "linkwire extract --fields time,url,status -o links.parquet logs/",
  ]);
}
