import { type Command, Option } from "commander";
import { pointAt } from "../ingest/output/caret.ts";
import type { Cell, Column } from "../ingest/output/columns.ts";
import { printable } from "../ingest/output/escape.ts";
import { FINDING_COLUMNS, levelOf } from "../ingest/output/findings.ts";
import type { Severities } from "../ingest/sinks/findings.ts";
import type { FindingSummary } from "../ingest/sinks/summaries.ts";
import { conclude } from "./exit.ts";
import { warn, writeOut } from "./io.ts";
import { addExamples, addFileFlags, type CommonFlags, startJob } from "./options.ts";
import {
  addOutputFile,
  FORMS,
  type Form,
  formOf,
  type OutputFlags,
  openDestination,
  toOutput,
  writeCells,
} from "./output.ts";
import { Run } from "./run.ts";
import { counted, grouped, hasColour, painter, terminalOf } from "./terminal.ts";

interface LintFlags extends CommonFlags, OutputFlags {
  json?: boolean;
  summary?: boolean;
}

const SUMMARY_COLUMNS: readonly Column[] = [
  { name: "code", type: "text" },
  { name: "severity", type: "text" },
  { name: "count", type: "integer" },
  { name: "first", type: "time" },
  { name: "last", type: "time" },
  { name: "example", type: "text" },
];

const placeOf = ({ example }: FindingSummary): string => `${example.file}:${example.record}: ${example.message}`;

function summaryRow(summary: FindingSummary): Cell[] {
  const { code, severity, count, first, last } = summary;
  return [code, severity, count, first, last, placeOf(summary)];
}

function summaryText(summary: FindingSummary): string {
  const { code, severity, count, first, last, example } = summary;
  const terminal = terminalOf(1);
  const paint = painter(terminal);
  const often = count === 1 ? "once" : `${grouped(count)} times`;
  const when = first === null ? "" : first === last ? `, at ${first}` : `, from ${first} to ${last}`;
  return (
    `${levelOf(severity, paint)} ${paint("bold", code)}, ${often}${when}\n  ${printable(placeOf(summary))}\n` +
    pointAt(example.value, example.offset, terminal?.columns ?? 100, paint)
  );
}

async function writeSummaries(run: Run, output: Form | undefined): Promise<Severities> {
  const summaries = await run.read({ kind: "summaries" });
  if (output) await writeCells(output, SUMMARY_COLUMNS, summaries.map(summaryRow));
  else writeOut(summaries.map(summaryText).join(""));
  const counts = { error: 0, warning: 0 };
  for (const { severity, count } of summaries) counts[severity] += count;
  return counts;
}

async function writeFindings(run: Run, output: Form | undefined): Promise<Severities> {
  const destination = output && (await openDestination(output, FINDING_COLUMNS));
  const shown = terminalOf(1);
  const terminal = shown && { columns: shown.columns, hasColour: hasColour(shown) };
  const counts = await run.read({ kind: "findings", output, terminal }, destination);
  destination?.end();
  return counts;
}

async function lint(paths: string[], flags: LintFlags): Promise<void> {
  const job = await startJob(flags);
  const output = flags.json ? "ndjson" : formOf(flags);
  await toOutput(flags, paths, async () => {
    const run = new Run(paths, job, flags, !flags.summary);
    const { error, warning } = await (flags.summary ? writeSummaries : writeFindings)(run, output);
    if (!flags.quiet && error + warning > 0)
      warn(`linkwire: ${counted(error, "error")}, ${counted(warning, "warning")}`);
    run.summary.tellEmptyFilters();
    conclude({ unread: run.summary.unread, errors: error, warnings: warning }, flags);
    return run.summary;
  });
}

export function addLint(program: Command): void {
  const command = program.command("lint").description("check every Link value, and say how to fix it");
  command
    .option("--summary", "write one entry for each code, with its count and its first and last time")
    .option("--json", "write one JSON object for each finding, or for each entry")
    .addOption(
      new Option("--output <format>", "write them as rows")
        .choices(FORMS.filter((form) => form !== "table"))
        .conflicts("json"),
    );
  addOutputFile(command);
  addFileFlags(command, {
    strict: "exit with 1 for a warning too",
  });
  addExamples(command.action(lint), [
    "# What is wrong with our headers, and since when?",
    "linkwire lint --summary logs/",
    "# Is this one response right?",
    "curl -si https://example.com/ | linkwire lint",
  ]);
}
