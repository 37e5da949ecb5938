import { type Command, Option } from "commander";
import type { Row } from "../ingest/fields.ts";
import { csvCell, hardenJson, printable, tsvCell } from "../ingest/output/escape.ts";
import type { Cell } from "../ingest/sinks/cells.ts";
import type { FindingListener, FindingSummary } from "../ingest/sinks/findings.ts";
import type { Finding } from "../link/validate/finding.ts";
import type { Column, ParquetFile } from "../node/parquet.ts";
import { pointAt } from "./caret.ts";
import { conclude } from "./exit.ts";
import { warn, writeOut } from "./io.ts";
import { addExamples, addFileFlags, type CommonFlags, startJob } from "./options.ts";
import { addOutputFile, FORMS, type Form, formOf, type OutputFlags, openParquet, toOutput } from "./output.ts";
import { Run } from "./run.ts";
import { counted, grouped, painter, terminalOf } from "./terminal.ts";

const MAX_PENDING = 16384;

const text = (name: string): Column => ({ name, type: "text" });
const integer = (name: string): Column => ({ name, type: "integer" });
const time = (name: string): Column => ({ name, type: "time" });

const FINDING_COLUMNS = [
  text("file"),
  integer("record"),
  integer("offset"),
  ...["severity", "code", "message"].map(text),
];
const SUMMARY_COLUMNS = [
  text("code"),
  text("severity"),
  integer("count"),
  time("first"),
  time("last"),
  text("example"),
];

/** A time is text here. */
type Entry = Record<string, Cell>;

class FindingPrinter implements FindingListener {
  readonly counts = { error: 0, warning: 0 };
  readonly #columns: readonly Column[];
  /** None for the text that people read. */
  readonly #form: Form | undefined;
  readonly #parquet: ParquetFile | undefined;
  readonly #terminal = terminalOf(1);
  readonly #paint = painter(this.#terminal);
  #pending = "";

  constructor(columns: readonly Column[], form: Form | undefined, parquet: ParquetFile | undefined) {
    this.#columns = columns;
    this.#form = form;
    this.#parquet = parquet;
    if (form === "csv" || form === "tsv") this.#addEntry(Object.fromEntries(columns.map(({ name }) => [name, name])));
  }

  add(
    { exchange: { file, record } }: Row,
    { offset, severity, code, message }: Finding,
    value: string,
    at: number,
  ): void {
    this.counts[severity]++;
    if (this.#form) this.#addEntry({ file, record, offset, severity, code, message });
    else {
      const paint = this.#paint;
      const place = paint("bold", `${printable(file)}:${record}:${offset}:`);
      this.#pending += `${place} ${this.#level(severity)} ${printable(message)} ${paint("dim", `(${code})`)}\n`;
      if (this.#terminal) this.#pending += pointAt(value, at, this.#terminal.columns, paint);
    }
    if (this.#pending.length > MAX_PENDING) this.flush();
  }

  addSummary({ code, severity, count, first, last, example }: FindingSummary): void {
    this.counts[severity] += count;
    const place = `${example.file}:${example.record}: ${example.message}`;
    if (this.#form) {
      this.#addEntry({ code, severity, count, first, last, example: place });
      return;
    }
    const paint = this.#paint;
    const times = first === null ? "" : first === last ? `, at ${first}` : `, from ${first} to ${last}`;
    this.#pending += `${this.#level(severity)} ${paint("bold", code)}, ${count === 1 ? "once" : `${grouped(count)} times`}${times}\n`;
    this.#pending += `  ${printable(place)}\n${pointAt(example.value, example.offset, this.#terminal?.columns ?? 100, paint)}`;
  }

  flush(): void {
    writeOut(this.#pending);
    this.#pending = "";
  }

  end(): void {
    this.flush();
    this.#parquet?.end();
  }

  #level(severity: Finding["severity"]): string {
    return this.#paint(severity === "error" ? "red" : "yellow", `${severity}:`);
  }

  #addEntry(entry: Entry): void {
    if (this.#form === "ndjson") this.#pending += `${hardenJson(JSON.stringify(entry))}\n`;
    else if (this.#parquet) {
      const typed = ({ name, type }: Column): Cell =>
        type === "time" && entry[name] ? Date.parse(`${entry[name]}`) : entry[name];
      this.#parquet.add(this.#columns.map(typed));
    } else {
      const [encode, separator] = this.#form === "csv" ? [csvCell, ","] : [tsvCell, "\t"];
      this.#pending += `${this.#columns.map(({ name }) => encode(`${entry[name] ?? ""}`)).join(separator)}\n`;
    }
  }
}

async function lint(
  paths: string[],
  flags: CommonFlags & OutputFlags & { json?: boolean; summary?: boolean },
): Promise<void> {
  const job = await startJob(flags);
  // Loaded only now, so that the other commands start without the registry.
  const { FindingCounter, FindingSink } = await import("../ingest/sinks/findings.ts");
  const form = flags.json ? "ndjson" : formOf(flags);
  const columns = flags.summary ? SUMMARY_COLUMNS : FINDING_COLUMNS;
  await toOutput(flags, paths, async () => {
    const printer = new FindingPrinter(columns, form, form === "parquet" ? await openParquet(columns) : undefined);
    const counter = flags.summary ? new FindingCounter() : undefined;
    const run = new Run(paths, job, flags, !counter);
    await run.inTurn(new FindingSink(counter ?? printer, job.defaultRel));
    for (const summary of counter?.summaries() ?? []) printer.addSummary(summary);
    printer.end();
    const { error, warning } = printer.counts;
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
    jobs: "the most threads to use; lint checks on one",
  });
  addExamples(command.action(lint), [
    "# What is wrong with our headers, and since when?",
    "linkwire lint --summary logs/",
    "# Is this one response right?",
    "curl -si https://example.com/ | linkwire lint",
  ]);
}
