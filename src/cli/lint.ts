import { type Command, Option } from "commander";
import { fieldNamed, RESPONSE_FIELD_NAMES } from "../ingest/fields.ts";
import { pointAt } from "../ingest/output/caret.ts";
import type { Cell, Column } from "../ingest/output/columns.ts";
import { printable } from "../ingest/output/escape.ts";
import { FINDING_COLUMNS, fieldsText, levelOf } from "../ingest/output/findings.ts";
import type { Severities } from "../ingest/sinks/findings.ts";
import type { FindingSummary } from "../ingest/sinks/summaries.ts";
import { conclude } from "./exit.ts";
import { addIgnoreFlag, checkIgnored, type IgnoreFlags } from "./ignore.ts";
import { UserError, warn, writeOut } from "./io.ts";
import { addExamples, addFieldHelp, addFields, addFileFlags, type CommonFlags, startJob } from "./options.ts";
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

interface LintFlags extends CommonFlags, OutputFlags, IgnoreFlags {
  fields?: string[];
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
  return [code, severity, count, first, last, placeOf(summary), ...summary.cells];
}

function summaryText(summary: FindingSummary, fields: readonly string[]): string {
  const { code, severity, count, first, last, example } = summary;
  const terminal = terminalOf(1);
  const paint = painter(terminal);
  const often = count === 1 ? "once" : `${grouped(count)} times`;
  const when = first === null ? "" : first === last ? `, at ${first}` : `, from ${first} to ${last}`;
  return (
    `${levelOf(severity, paint)} ${paint("bold", code)}, ${often}${when}\n  ` +
    `${printable(placeOf(summary))}${fieldsText(fields, summary.cells)}\n` +
    pointAt(example.value, example.offset, terminal?.columns ?? 100, paint)
  );
}

async function writeSummaries(
  run: Run,
  output: Form | undefined,
  fields: string[],
  ignore: string[],
): Promise<Severities> {
  const summaries = await run.read({ kind: "summaries", fields, ignore });
  if (output) await writeCells(output, [...SUMMARY_COLUMNS, ...fields.map(fieldNamed)], summaries.map(summaryRow));
  else writeOut(summaries.map((summary) => summaryText(summary, fields)).join(""));
  const counts = { error: 0, warning: 0 };
  for (const { severity, count } of summaries) counts[severity] += count;
  return counts;
}

async function writeFindings(
  run: Run,
  output: Form | undefined,
  asked: string[],
  ignore: string[],
): Promise<Severities> {
  const fields = asked.filter((name) => !FINDING_COLUMNS.some((column) => column.name === name));
  const destination = output && (await openDestination(output, [...FINDING_COLUMNS, ...fields.map(fieldNamed)]));
  const shown = terminalOf(1);
  const terminal = shown && { columns: shown.columns, hasColour: hasColour(shown) };
  const counts = await run.read({ kind: "findings", fields, output, terminal, ignore }, destination);
  destination?.end();
  return counts;
}

async function lint(paths: string[], flags: LintFlags): Promise<void> {
  const { fields = [] } = flags;
  const ofLink = fields.find((name) => !fieldNamed(name).isOfResponse);
  if (ofLink)
    throw new UserError(
      `a finding has no ${ofLink}; the fields of its response are ${RESPONSE_FIELD_NAMES.join(", ")}`,
    );
  const ignore = await checkIgnored(flags);
  const job = await startJob(flags);
  const output = flags.json ? "ndjson" : formOf(flags);
  await toOutput(flags, paths, async (inputs) => {
    const run = new Run(inputs, job, flags, !flags.summary);
    const { error, warning } = await (flags.summary ? writeSummaries : writeFindings)(run, output, fields, ignore);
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
    .option("--fields <names>", "add fields of the response to each finding, such as url,time", addFields)
    .option("--json", "write one JSON object for each finding, or for each entry")
    .addOption(
      new Option("--output <format>", "write them as rows")
        .choices(FORMS.filter((form) => form !== "table"))
        .conflicts("json"),
    );
  addOutputFile(command);
  addIgnoreFlag(command);
  addFileFlags(command, {
    strict: "exit with 1 for a warning too",
  });
  addFieldHelp(command, RESPONSE_FIELD_NAMES);
  addExamples(command.action(lint), [
    "# What is wrong with our headers, and since when?",
    "linkwire lint --summary logs/",
    "# Which pages have the findings?",
    "linkwire lint --fields url session.har",
    "# Is this one response right?",
    "curl -si https://example.com/ | linkwire lint",
  ]);
}
