import { type Command, Option } from "commander";
import { hardenJson } from "../ingest/output/escape.ts";
import type { Stats } from "../ingest/output/stats.ts";
import { Counter } from "../ingest/sinks/counts.ts";
import { writeOut } from "./io.ts";
import { addExamples, addFileFlags, addValueFlags, type CommonFlags, parseCount, startJob } from "./options.ts";
import { Run } from "./run.ts";
import { mergeReports } from "./stats-merge.ts";
import { formatReport } from "./stats-report.ts";
import { painter, terminalOf } from "./terminal.ts";

interface StatsFlags extends CommonFlags {
  json?: boolean;
  merge?: boolean;
  top: number;
}

function print(stats: Stats, { json, top }: StatsFlags): void {
  const terminal = terminalOf(1);
  writeOut(
    json
      ? `${hardenJson(JSON.stringify(stats))}\n`
      : formatReport(stats, top, terminal?.columns ?? 100, painter(terminal)),
  );
}

async function stats(paths: string[], flags: StatsFlags): Promise<void> {
  if (flags.merge) {
    const merged = await mergeReports(paths);
    print(merged, flags);
    if (flags.strict && Object.keys(merged.problems).length > 0) process.exitCode ??= 1;
    return;
  }
  const job = await startJob(flags);
  const run = new Run(paths, flags, false);
  let counts = await run.inParallel(job, undefined);
  if (!counts) {
    const counter = new Counter(job);
    await run.inTurn(counter);
    counts = counter.stats();
  }
  print(counts, flags);
  run.summary.end(flags.strict === true);
}

export function addStats(program: Command): void {
  const command = program.command("stats").description("count links by relation type, host, parameter and problem");
  addFileFlags(command);
  // A saved report holds sums, which cannot be filtered or read another way.
  const reading = ["rel", "where", "base", "defaultRel", "format", "logFormat", "field", "urlField"];
  command
    .option("--json", "write the counts as JSON")
    .addOption(new Option("--merge", "add up files that hold the output of --json").conflicts(reading))
    .option("--top <count>", "how many names of each kind the report shows", parseCount, 10);
  addValueFlags(command, "exit with 1 if a value is not well-formed");
  addExamples(command.action(stats), [
    "linkwire stats logs/",
    "linkwire stats --json monday.log.gz > monday.json",
    "linkwire stats --merge monday.json tuesday.json",
  ]);
}
