import { type Command, Option } from "commander";
import { fieldNamed } from "../ingest/fields.ts";
import { type Column, cellOfJson } from "../ingest/output/columns.ts";
import { hardenJson } from "../ingest/output/escape.ts";
import type { Stats } from "../ingest/output/stats.ts";
import { conclude } from "./exit.ts";
import type { Inputs } from "./inputs.ts";
import { UserError, warn, writeOut } from "./io.ts";
import {
  addExamples,
  addFieldHelp,
  addFields,
  addFileFlags,
  addHtmlFlag,
  type CommonFlags,
  parseCount,
  startJob,
} from "./options.ts";
import { addOutputFile, FORMS, type Form, formOf, type OutputFlags, toOutput, writeCells } from "./output.ts";
import { Run } from "./run.ts";
import { mergeReports } from "./stats-merge.ts";
import { formatReport, missingGroups } from "./stats-report.ts";
import { painter, terminalOf } from "./terminal.ts";

interface StatsFlags extends CommonFlags, OutputFlags {
  by?: string[];
  json?: boolean;
  merge?: boolean;
  top?: number;
}

const NO_GROUPS = "rows such as those of CSV and Parquet are groups; name their fields with --by, as in --by day,rel";

/** A saved report may be grouped by a field of a later release. */
function columnNamed(name: string): Column {
  try {
    return fieldNamed(name);
  } catch {
    return { name, type: "text" };
  }
}

/** One row for each group: its key, and then its number of links. */
async function printGroups({ by, groups }: Stats, output: Form, top: number | undefined): Promise<void> {
  if (!by || !groups) throw new UserError(NO_GROUPS);
  const rows = groups.slice(0, top).map(({ key, links }) => [...key.map(cellOfJson), links]);
  await writeCells(output, [...by.map(columnNamed), { name: "links", type: "integer" }], rows);
}

async function print(stats: Stats, { json, output, top, quiet }: StatsFlags): Promise<void> {
  const terminal = terminalOf(1);
  if (output) await printGroups(stats, output, top);
  else if (json) writeOut(`${hardenJson(JSON.stringify(stats))}\n`);
  else writeOut(formatReport(stats, top, terminal?.columns ?? 100, painter(terminal)));
  // The text for people says so itself, and JSON has `exact`.
  const missing = missingGroups(stats);
  if (missing && (output || (json && !quiet))) warn(`linkwire: ${missing}`);
}

async function count(inputs: Inputs, flags: StatsFlags): Promise<Stats> {
  if (flags.merge) {
    const merged = await mergeReports(inputs);
    await print(merged, flags);
    conclude({ warnings: Object.keys(merged.problems).length }, flags);
    return merged;
  }
  if (flags.output && !flags.by) throw new UserError(NO_GROUPS);
  const run = new Run(inputs, await startJob(flags), flags, false);
  let isInterrupted = false;
  const interrupt = (): void => {
    isInterrupted = true;
    run.stop();
  };
  // A second Ctrl-C ends the process at once.
  process.once("SIGINT", interrupt);
  const counts = await run.read({ kind: "counts", by: flags.by ?? [] }).finally(() => process.off("SIGINT", interrupt));
  await print(counts, flags);
  run.summary.end(flags.strict === true);
  if (!isInterrupted) return counts;
  warn("linkwire: interrupted; these are the counts so far");
  // Ending by the signal tells a shell's loop to stop too.
  process.kill(process.pid, "SIGINT");
  return new Promise(() => {});
}

function stats(paths: string[], flags: StatsFlags): Promise<void> {
  const form = flags.json ? undefined : formOf(flags);
  // A .json file gets the counts that --merge reads, and so does .jsonl unless there are groups to write.
  const isJson = form === "ndjson" && !flags.output && (!flags.by || /\.json$/i.test(flags.outputFile ?? ""));
  const implied = isJson ? { json: true } : form && { output: form };
  return toOutput(flags, paths, (inputs) => count(inputs, { ...flags, ...implied }));
}

export function addStats(program: Command): void {
  const command = program
    .command("stats")
    .description("count links by relation type, host, parameter and problem, or by any fields");
  // A saved report holds sums, which cannot be filtered or read another way.
  const reading = [
    "rel",
    "where",
    "since",
    "until",
    "by",
    "base",
    "scheme",
    "defaultRel",
    "format",
    "logFormat",
    "field",
    "urlField",
  ];
  command
    .option("--by <fields>", "count the links of each group of these fields, such as day,rel", addFields)
    .option("--json", "write the counts as JSON")
    .addOption(new Option("--output <format>", "write the groups of --by as rows").choices(FORMS).conflicts("json"))
    .addOption(new Option("--merge", "add up files that hold the output of --json").conflicts(reading))
    .option(
      "--top <count>",
      "how many names or groups to show (default: 10, but all days, hours and rows)",
      parseCount,
    );
  addOutputFile(command);
  addHtmlFlag(command);
  addFileFlags(command);
  addFieldHelp(command);
  addExamples(command.action(stats), [
    "# Which preloads are sent most, by day?",
    "linkwire stats --rel preload --by day,href logs/",
    "# What are the top 20 targets?",
    "linkwire stats --by href --top 20 logs/",
    "# What do two days come to?",
    "linkwire stats --json monday.log.gz > monday.json",
    "linkwire stats --merge monday.json tuesday.json",
  ]);
}
