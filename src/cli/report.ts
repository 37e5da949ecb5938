import type { Command } from "commander";
import { conditionsOf } from "../ingest/job.ts";
import { formatTime } from "../ingest/time.ts";
import { conclude } from "./exit.ts";
import { addIgnoreFlag, checkIgnored, type IgnoreFlags } from "./ignore.ts";
import { UserError, writeOut } from "./io.ts";
import { addExamples, addFileFlags, type CommonFlags, startJob } from "./options.ts";
import { addOutputFile, formOf, type OutputFlags, toOutput } from "./output.ts";
import { Run } from "./run.ts";
import { terminalOf } from "./terminal.ts";

async function report(paths: string[], flags: CommonFlags & OutputFlags & IgnoreFlags): Promise<void> {
  if (formOf(flags) || (flags.outputFile === undefined && terminalOf(1))) {
    throw new UserError("the report is an HTML page; name a file for it, as in -o report.html");
  }
  const ignore = await checkIgnored(flags);
  const job = await startJob(flags);
  // Loaded only now, so that the other commands start without it.
  const { Notes, renderReport } = await import("../report/index.ts");
  const limits = (["since", "until"] as const).flatMap((name) => {
    const time = job[name];
    return time === undefined ? [] : `--${name} ${formatTime(time)}`;
  });
  const filters = [...limits, ...conditionsOf(job).map(({ name }) => name)];
  await toOutput(flags, paths, async (inputs) => {
    const run = new Run(inputs, job, flags, false);
    const notes = new Notes(job);
    run.summary.onFile = (file, outcome) => notes.add(file, outcome);
    const counts = await run.read({ kind: "report", ignore });
    writeOut(renderReport({ ...counts, files: inputs.names, filters, notes }));
    // The page lists the problems, so they are not told here too.
    const { summary } = run;
    summary.tellEmptyFilters();
    const ignored = [...new Set(ignore)].reduce((sum, code) => sum + (counts.stats.problems[code] ?? 0), 0);
    conclude({ unread: summary.unread, warnings: summary.problems - ignored }, flags);
    return summary;
  });
}

export function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("write one HTML page: links over time, top relation types, hosts and targets, and findings");
  addOutputFile(command, "");
  addIgnoreFlag(command);
  addFileFlags(command);
  addExamples(command.action(report), [
    "# Can I hand this to a colleague?",
    "linkwire report -o report.html logs/",
    "# How did our preloads do in the last week?",
    "linkwire report --rel preload --since 7d -o preloads.html logs/",
  ]);
}
