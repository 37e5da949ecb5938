// The flags that several commands share.

import { type Command, InvalidArgumentError, Option } from "commander";
import { init } from "../engine/init.ts";
import { PLAIN_FIELDS, parseCondition } from "../ingest/conditions.ts";
import { DEFAULT_FIELDS, FIELD_NAMES, fieldNamed } from "../ingest/fields.ts";
import { conditionsOf, type Job, type JobOptions, toJob } from "../ingest/job.ts";
import { FORMAT_NAMES, type FormatName, HIGHEST_LIMIT } from "../ingest/reader.ts";
import { baseProblem } from "../link/base.ts";
import { addInputFlags, type InputFlags } from "./inputs.ts";
import { UserError, warn } from "./io.ts";
import type { OutputFlags } from "./output.ts";

export interface CommonFlags extends Omit<JobOptions, "format">, InputFlags {
  format?: FormatName | "response";
  strict?: boolean;
  engine: "auto" | "wasm" | "js";
  jobs?: number;
  quiet?: boolean;
}

export interface RowFlags extends OutputFlags {
  fields?: string[];
}

const MAX_JOBS = 256;

export function parseLength(text: string): number {
  const [, digits, unit] = /^(\d+) ?(?:([kmg])i?)?b?$/i.exec(text) ?? [];
  if (!Number(digits)) throw new InvalidArgumentError("Give a number of bytes, such as 1048576 or 64M.");
  return Number(digits) * 1024 ** (unit ? "kmg".indexOf(unit.toLowerCase()) + 1 : 0);
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number, 1 or more.");
  return Number(text);
}

function addRels(text: string, rels: string[] = []): string[] {
  // A comma may be part of a relation type that is a URI.
  const added = text.split(text.includes(":") ? /\s+/ : /[\s,]+/).filter(Boolean);
  if (added.length === 0) throw new InvalidArgumentError("Give a relation type, such as next.");
  return [...rels, ...added];
}

/** Turns the `TypeError` of a check into a usage error. */
function checked<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof TypeError ? new InvalidArgumentError(error.message) : error;
  }
}

function addCondition(text: string, conditions: string[] = []): string[] {
  checked(() => parseCondition(text));
  return [...conditions, text];
}

export function addFields(text: string, fields: string[] = []): string[] {
  const added = text.split(",").map((name) => checked(() => fieldNamed(name.trim().replace(/^\+/, ""))).name);
  return [...new Set([...fields, ...added])];
}

/** Other fields than a row has by default are added to the usual ones. Any other list is the whole row. */
export function chooseFields(
  fields: readonly string[] = [],
  usual = DEFAULT_FIELDS,
  byDefault = DEFAULT_FIELDS,
): string[] {
  return fields.some((name) => byDefault.includes(name)) ? [...fields] : [...usual, ...fields];
}

export function engineOption(): Option {
  return new Option("--engine <name>", "the tokenizer").choices(["auto", "wasm", "js"]).default("auto");
}

/** What the help says of the flags whose meaning depends on the command. */
const USUAL_HELP = {
  rel: "keep only this relation type (repeatable)",
  where: "keep only links that meet it (repeatable)",
  strict: "exit with 1 if a value is not well-formed",
  jobs: "the number of threads (default: by cores and input size)",
};

const wrapped = (text: string): string => `  ${text.replace(/(.{1,76})(?: |$)/g, "$1\n  ").trimEnd()}`;

function conditionHelp(): string {
  const names = PLAIN_FIELDS.join(", ");
  return `\nConditions:\n${wrapped(
    "A name, then = != < <= > >= or ~ (a regular expression), then a value, as in as=font, type=image/*, " +
      `status=2xx, status=200,304 or 'status>=400'. The name is one of ${names}, a field with a dot such as request.method, or else a parameter of the link.`,
  )}`;
}

function addFilters(command: Command, { rel, where }: typeof USUAL_HELP): Command {
  return command
    .option("--rel <rel>", rel, addRels)
    .option("--where <condition>", where, addCondition)
    .addHelpText("after", conditionHelp);
}

function addSettings(command: Command, { strict }: typeof USUAL_HELP): Command {
  return command
    .option("--strict", strict)
    .option("-q, --quiet", "report only input that could not be read")
    .option("--default-rel <rel>", "the relation type of links that have none")
    .option("--max-length <bytes>", "the longest line or record to read (default: 16M)", parseLength)
    .addOption(engineOption())
    .option("--base <url>", "resolve targets, and request paths, against this URL");
}

export function addValueFlags(command: Command): void {
  addSettings(addFilters(command, USUAL_HELP), USUAL_HELP);
}

/** Add these after a command's own flags, so that its help starts with what is asked most. */
export function addFileFlags(command: Command, ownHelp: Partial<typeof USUAL_HELP> = {}): void {
  const help = { ...USUAL_HELP, ...ownHelp };
  addFilters(command, help)
    .argument("[files...]", "files, archives, folders or URLs; none or - for standard input")
    .option(
      "--since <time>",
      "keep records from this time on: 2026-03-02, 2026-03-02T01:30 (in UTC, unless it has a zone), or a span such as 24h or 7d",
    )
    .option("--until <time>", "keep records before this time");
  addSettings(command, help)
    .addOption(
      new Option("--scheme <scheme>", "the scheme of records that log a host and a path, but none").choices([
        "http",
        "https",
      ]),
    )
    .addOption(
      new Option(
        "--format <name>",
        "the format of the input (default: detected); response reads a URL as a page",
      ).choices([...FORMAT_NAMES, "response"]),
    )
    .option("--log-format <format>", "the server's own format string, for an access log")
    .option("--field <path>", "the JSON path or CSV column of the Link field")
    .option("--url-field <path>", "the JSON path or CSV column of the request URL")
    .option("--skip-bodies", "in a .warc.gz, unpack only the heads, and so check no body")
    .option("-j, --jobs <count>", help.jobs, parseCount);
  addInputFlags(command);
}

export function addRowFlags(
  command: Command,
  forms: readonly string[],
  byDefault: string,
  fields = "add fields, such as url,status,time; or list the whole row, such as rel,href",
): void {
  command
    .option("--fields <names>", fields, addFields)
    .addOption(new Option("--output <format>", `how to write rows (default: ${byDefault})`).choices(forms));
}

export function addHtmlFlag(command: Command): void {
  command.option("--html", "also read the <link> elements in the head of each HTML page");
}

export function addFieldHelp(command: Command, names = FIELD_NAMES): void {
  command.addHelpText("after", () => `\nFields:\n${wrapped(names.join(", "))}`);
}

/** An example that starts with "#" is the question that the next one answers. */
export function addExamples(command: Command, examples: readonly string[]): void {
  command.addHelpText("after", `\nExamples:\n${examples.map((example) => `  ${example}`).join("\n")}`);
}

/** Checks the flags, and loads the engine. */
export async function startJob(flags: CommonFlags): Promise<Job> {
  try {
    // A page is read as the recording that is made of it.
    const job = toJob({ ...flags, format: flags.format === "response" ? undefined : flags.format });
    if ((flags.maxLength ?? 0) > HIGHEST_LIMIT) warn("linkwire: --max-length is at most 256M, which is used instead");
    if ((flags.jobs ?? 0) > MAX_JOBS) {
      warn(`linkwire: --jobs is at most ${MAX_JOBS}, which is used instead`);
      flags.jobs = MAX_JOBS;
    }
    for (const { warning } of flags.quiet ? [] : conditionsOf(job)) if (warning) warn(`linkwire: ${warning}`);
    const unfit = job.base !== undefined && baseProblem(job.base);
    if (unfit && !flags.quiet) warn(`linkwire: --base ${unfit}`);
    await init({ engine: flags.engine });
    return job;
  } catch (error) {
    throw new UserError(
      (error as Error).message.replace(/^(?:base|since|until)/, "--$&").replace("defaultRel", "--default-rel"),
    );
  }
}
