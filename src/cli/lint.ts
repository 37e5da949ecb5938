import type { Command } from "commander";
import { hardenJson, printable } from "../ingest/output/escape.ts";
import type { FindingSink } from "../ingest/sinks/findings.ts";
import type { Finding } from "../link/validate/finding.ts";
import { pointAt } from "./caret.ts";
import { warn, writeOut } from "./io.ts";
import { addExamples, addFileFlags, addValueFlags, type CommonFlags, startJob } from "./options.ts";
import { Run } from "./run.ts";
import { counted, painter, terminalOf } from "./terminal.ts";

const MAX_PENDING = 65536;

class FindingPrinter implements FindingSink {
  readonly counts = { error: 0, warning: 0 };
  readonly #asJson: boolean;
  readonly #terminal = terminalOf(1);
  readonly #paint = painter(this.#terminal);
  #pending = "";

  constructor(asJson: boolean) {
    this.#asJson = asJson;
  }

  add(file: string, record: number, { offset, severity, code, message }: Finding, value: string, at: number): void {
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

async function lint(paths: string[], flags: CommonFlags & { json?: boolean }): Promise<void> {
  const job = await startJob(flags);
  // Loaded only now, so that the other commands start without the registry.
  const { Linter } = await import("../ingest/sinks/findings.ts");
  const printer = new FindingPrinter(flags.json === true);
  const run = new Run(paths, flags, true);
  await run.inTurn(new Linter(job, printer));
  const { error, warning } = printer.counts;
  if (!flags.quiet && error + warning > 0) warn(`linkwire: ${counted(error, "error")}, ${counted(warning, "warning")}`);
  if (run.summary.unread > 0) process.exitCode = 2;
  else if (error > 0 || (flags.strict && warning > 0)) process.exitCode = 1;
}

export function addLint(program: Command): void {
  const command = program.command("lint").description("check every Link value, and say how to mend it");
  addFileFlags(command, "the most threads to use; lint needs one");
  command.option("--json", "write one JSON object for each finding");
  addValueFlags(command, "exit with 1 for a warning too");
  addExamples(command.action(lint), ["linkwire lint site.har", "curl -si https://example.com/ | linkwire lint"]);
}
