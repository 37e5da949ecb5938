import type { Command } from "commander";
import type { Row } from "../ingest/fields.ts";
import { hardenJson, printable } from "../ingest/output/escape.ts";
import type { FindingListener, FindingSummary } from "../ingest/sinks/findings.ts";
import type { Finding } from "../link/validate/finding.ts";
import { pointAt } from "./caret.ts";
import { warn, writeOut } from "./io.ts";
import { addExamples, addFieldHelp, addFileFlags, addValueFlags, type CommonFlags, startJob } from "./options.ts";
import { Run } from "./run.ts";
import { counted, grouped, painter, terminalOf } from "./terminal.ts";

const MAX_PENDING = 65536;

class FindingPrinter implements FindingListener {
  readonly counts = { error: 0, warning: 0 };
  readonly #asJson: boolean;
  readonly #terminal = terminalOf(1);
  readonly #paint = painter(this.#terminal);
  #pending = "";

  constructor(asJson: boolean) {
    this.#asJson = asJson;
  }

  add({ file, record }: Row, { offset, severity, code, message }: Finding, value: string, at: number): void {
    this.counts[severity]++;
    if (this.#asJson) {
      this.#pending += `${hardenJson(JSON.stringify({ file, record, offset, severity, code, message }))}\n`;
    } else {
      const paint = this.#paint;
      const place = paint("bold", `${printable(file)}:${record}:${offset}:`);
      const level = paint(severity === "error" ? "red" : "yellow", `${severity}:`);
      this.#pending += `${place} ${level} ${printable(message)} ${paint("dim", `(${code})`)}\n`;
      if (this.#terminal) this.#pending += pointAt(value, at, this.#terminal.columns, paint);
    }
    if (this.#pending.length > MAX_PENDING) this.flush();
  }

  flush(): void {
    writeOut(this.#pending);
    this.#pending = "";
  }
}

function printSummary({ code, severity, count, first, last, example }: FindingSummary, asJson: boolean): void {
  const place = `${example.file}:${example.record}: ${example.message}`;
  if (asJson) {
    writeOut(`${hardenJson(JSON.stringify({ code, severity, count, first, last, example: place }))}\n`);
    return;
  }
  const terminal = terminalOf(1);
  const paint = painter(terminal);
  const times = first === null ? "" : first === last ? `, at ${first}` : `, from ${first} to ${last}`;
  writeOut(
    `${paint(severity === "error" ? "red" : "yellow", `${severity}:`)} ${paint("bold", code)}, ${count === 1 ? "once" : `${grouped(count)} times`}${times}\n`,
  );
  writeOut(`  ${printable(place)}\n${pointAt(example.value, example.offset, terminal?.columns ?? 100, paint)}`);
}

async function lint(paths: string[], flags: CommonFlags & { json?: boolean; summary?: boolean }): Promise<void> {
  const job = await startJob(flags);
  // Loaded only now, so that the other commands start without the registry.
  const { FindingCounter, FindingSink } = await import("../ingest/sinks/findings.ts");
  const printer = new FindingPrinter(flags.json === true);
  const counter = flags.summary ? new FindingCounter() : undefined;
  const run = new Run(paths, job, flags, !counter);
  await run.inTurn(new FindingSink(counter ?? printer, job.defaultRel));
  for (const summary of counter?.summaries() ?? []) {
    printer.counts[summary.severity] += summary.count;
    printSummary(summary, flags.json === true);
  }
  const { error, warning } = printer.counts;
  if (!flags.quiet && error + warning > 0) warn(`linkwire: ${counted(error, "error")}, ${counted(warning, "warning")}`);
  run.summary.tellEmptyFilters();
  if (run.summary.unread > 0) process.exitCode = 2;
  else if (error > 0 || (flags.strict && warning > 0)) process.exitCode = 1;
}

export function addLint(program: Command): void {
  const command = program.command("lint").description("check every Link value, and say how to fix it");
  addFileFlags(command, "the most threads to use; lint checks on one");
  command
    .option("--summary", "write one entry for each code, with its count and its first and last time")
    .option("--json", "write one JSON object for each finding, or for each entry");
  addValueFlags(command, "exit with 1 for a warning too");
  addFieldHelp(command);
  addExamples(command.action(lint), [
    "# What is wrong with our headers, and since when?",
    "linkwire lint --summary logs/",
    "# Is this one response right?",
    "curl -si https://example.com/ | linkwire lint",
  ]);
}
