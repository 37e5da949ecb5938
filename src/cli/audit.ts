import { type Command, InvalidArgumentError, Option } from "commander";
import type { Cell, Column } from "../ingest/output/columns.ts";
import { conclude } from "./exit.ts";
import { addIgnoreFlag, checkIgnored, type IgnoreFlags } from "./ignore.ts";
import { UserError, warn, writeOut } from "./io.ts";
import { addExamples, addFileFlags, type CommonFlags, startJob } from "./options.ts";
import { addOutputFile, FORMS, formOf, type OutputFlags, toOutput, writeCells } from "./output.ts";
import { Run } from "./run.ts";
import { painter, terminalOf } from "./terminal.ts";

interface AuditFlags extends CommonFlags, OutputFlags, IgnoreFlags {
  json?: boolean;
  baseline?: string;
  allowOrigin?: string[];
}

const COLUMNS = [
  { name: "code", type: "text" },
  { name: "severity", type: "text" },
  { name: "rel", type: "text" },
  { name: "href", type: "text" },
  { name: "count", type: "integer" },
  { name: "url", type: "text" },
  { name: "file", type: "text" },
  { name: "record", type: "integer" },
  { name: "first", type: "time" },
  { name: "last", type: "time" },
  { name: "message", type: "text" },
] as const satisfies readonly Column[];

function addOrigin(text: string, origins: string[] = []): string[] {
  if (!/^https?:\/\/[^*]+$/i.test(text) || !URL.canParse(text))
    throw new InvalidArgumentError("Give one origin, such as https://cdn.example.com.");
  return [...origins, new URL(text).origin];
}

async function audit(paths: string[], flags: AuditFlags): Promise<void> {
  // Loaded only now, so that the other commands start without the rules.
  const { closingLine, findingsText } = await import("./audit-text.ts");
  const { toFinding } = await import("../audit/findings.ts");
  const ignore = await checkIgnored(flags);
  const isKnown =
    flags.baseline === undefined ? undefined : (await import("./audit-baseline.ts")).readBaseline(flags.baseline);
  const job = await startJob({ ...flags, html: !flags.skipBodies });
  const output = flags.json ? "ndjson" : formOf(flags);
  await toOutput(flags, paths, async (inputs) => {
    const run = new Run(inputs, job, flags, false);
    const live = inputs.files.some(({ remote }) => remote?.isPage) ? await import("./audit-live.ts") : undefined;
    const allowed = flags.allowOrigin ?? [];
    if (!live && allowed.length > 0)
      warn("linkwire: --allow-origin has no effect, as only a page's targets are requested");
    const [all, elsewhere] = live
      ? await live.auditLive(run, inputs.files, { ignore, defaultRel: job.defaultRel, allowed })
      : [await run.read({ kind: "audit", ignore })];
    const { summary } = run;
    if (all.responses === 0) {
      summary.tellEmptyFilters();
      throw new UserError("there is no response to check");
    }
    const groups = all.groups.filter((group) => !isKnown?.(group));
    const closing = closingLine({ ...all, groups }, all.groups.length - groups.length, elsewhere);
    if (output) {
      const rows = groups.map(toFinding).map((finding) => COLUMNS.map(({ name }): Cell => finding[name]));
      await writeCells(output, COLUMNS, rows);
      if (!flags.quiet) warn(`linkwire: ${closing}`);
    } else writeOut(`${findingsText(groups, painter(terminalOf(1)))}${closing}\n`);
    const errors = groups.filter(({ severity }) => severity === "error").length;
    conclude({ unread: summary.unread, errors, warnings: groups.length - errors }, flags);
    return summary;
  });
}

export function addAudit(program: Command): void {
  const command = program
    .command("audit")
    .description("tell whether the links work, by each response, its page's HTML and the other responses");
  addIgnoreFlag(command)
    .option("--baseline <file>", "leave out the findings that are in this earlier output of --json")
    .option(
      "--allow-origin <origin>",
      "for a live page, also request the targets on this origin (repeatable)",
      addOrigin,
    )
    .option("--json", "write one JSON object for each code and target")
    .addOption(
      new Option("--output <format>", "write them as rows")
        .choices(FORMS.filter((form) => form !== "table"))
        .conflicts("json"),
    );
  addOutputFile(command);
  addFileFlags(command, {
    rel: "check only the responses with a link of this relation type (repeatable)",
    where: "check only the responses with a link that meets it (repeatable)",
    strict: "exit with 1 for a warning too",
  });
  addExamples(command.action(audit), [
    "# Do the links of this page work?",
    "linkwire audit https://example.com/",
    "# Do the preloads, canonicals and translations of this crawl work?",
    "linkwire audit site.warc.gz",
    "# Did we link to anything that was gone, in the last week?",
    "linkwire audit --since 7d --base https://shop.example.com logs/",
    "# Did this build break anything new?",
    "linkwire audit --baseline known.json session.har",
  ]);
}
