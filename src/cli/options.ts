// The flags that several commands share.

import { type Command, InvalidArgumentError, Option } from "commander";
import { init } from "../engine/init.ts";
import { type Condition, type Job, type JobOptions, toJob } from "../ingest/job.ts";
import { DEFAULT_FIELDS, EXTRA_FIELDS, type FieldName, OUTPUTS, type OutputName } from "../ingest/output/rows.ts";
import { FORMAT_NAMES } from "../ingest/reader.ts";
import { UserError } from "./io.ts";

export interface CommonFlags extends JobOptions {
  where?: Condition[];
  strict?: boolean;
  engine: "auto" | "wasm" | "js";
  jobs?: number;
  quiet?: boolean;
}

export interface RowFlags {
  fields?: FieldName[];
  output?: OutputName;
}

const MAX_JOBS = 256;
const ALL_FIELDS: readonly string[] = [...DEFAULT_FIELDS, ...EXTRA_FIELDS];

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

function addCondition(text: string, conditions: Condition[] = []): Condition[] {
  const [, name, pattern = "*"] = /^([^\s=]+)(?:=(.*))?$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Give name=value, such as as=font or type=text/*.");
  return [...conditions, [name.toLowerCase(), pattern]];
}

function addFields(text: string, fields: FieldName[] = []): FieldName[] {
  const added = text.split(",").map((name) => name.trim().replace(/^\+/, ""));
  const unknown = added.find((name) => !ALL_FIELDS.includes(name));
  if (unknown !== undefined) throw new InvalidArgumentError(`The fields are ${ALL_FIELDS.join(", ")}.`);
  return [...new Set([...fields, ...(added as FieldName[])])];
}

/** Extra fields alone are added to the usual ones. Any other list is the whole row. */
export function chooseFields(
  fields: readonly FieldName[] = [],
  usual: readonly FieldName[] = DEFAULT_FIELDS,
): FieldName[] {
  const isAddition = fields.every((name) => (EXTRA_FIELDS as readonly string[]).includes(name));
  return isAddition ? [...usual, ...fields] : [...fields];
}

export function engineOption(): Option {
  return new Option("--engine <name>", "the tokenizer").choices(["auto", "wasm", "js"]).default("auto");
}

export function addValueFlags(command: Command, strict: string): void {
  command
    .option("--base <url>", "resolve targets, and request paths, against this URL")
    .option("--rel <rel>", "keep only this relation type (repeatable)", addRels)
    .option(
      "--where <name=value>",
      "keep only links that match; * is a wildcard at either end (repeatable)",
      addCondition,
    )
    .option("--default-rel <rel>", "the relation type of links that have none")
    .option("--strict", strict)
    .addOption(engineOption())
    .option("--max-length <bytes>", "the longest line or record to read (default: 16M)", parseLength)
    .option("-q, --quiet", "report only input that could not be read");
}

export function addFileFlags(
  command: Command,
  jobs = "the number of threads (default: by cores and input size)",
): void {
  command
    .argument("[files...]", "files or folders; none or - for standard input")
    .addOption(new Option("--format <name>", "the format of the input (default: detected)").choices(FORMAT_NAMES))
    .option("--log-format <format>", "the server's own format string, for an access log")
    .option("--field <path>", "the JSON path or CSV column of the Link field")
    .option("--url-field <path>", "the JSON path or CSV column of the request URL")
    .option("--skip-bodies", "in a .warc.gz, unpack only the heads, and so check no body")
    .option("-j, --jobs <count>", jobs, (text) => Math.min(parseCount(text), MAX_JOBS));
}

export function addRowFlags(command: Command, byDefault: string): void {
  command
    .option("--fields <names>", `add ${EXTRA_FIELDS.join(", ")}, or list the whole row, such as rel,href`, addFields)
    .addOption(new Option("--output <format>", `how to write rows (default: ${byDefault})`).choices(OUTPUTS));
}

export function addExamples(command: Command, examples: readonly string[]): void {
  command.addHelpText("after", `\nExamples:\n${examples.map((example) => `  ${example}`).join("\n")}`);
}

/** Checks the flags, and loads the engine. */
export async function startJob(flags: CommonFlags): Promise<Job> {
  try {
    const job = toJob(flags, flags.where);
    await init({ engine: flags.engine });
    return job;
  } catch (error) {
    throw new UserError((error as Error).message.replace(/^base/, "--base").replace("defaultRel", "--default-rel"));
  }
}
