import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { printable } from "../ingest/output/escape.ts";
import { useNativeHelpers } from "../node/native.ts";
import { addAudit } from "./audit.ts";
import { addConvert } from "./convert.ts";
import { fail } from "./exit.ts";
import { addExtract } from "./extract.ts";
import { writeErr, writeOut } from "./io.ts";
import { addLint } from "./lint.ts";
import { addMissing } from "./missing.ts";
import { addExamples } from "./options.ts";
import { addParse } from "./parse.ts";
import { addReport } from "./report.ts";
import { addStats } from "./stats.ts";

useNativeHelpers();

const program = new Command("linkwire")
  .description("Pull links out of HTTP Link headers, logs and web archives.")
  .version(manifest.version)
  .configureOutput({
    writeOut,
    writeErr,
    // Its messages quote the arguments.
    outputError: (message) => writeErr(message.split("\n").map(printable).join("\n")),
  })
  .exitOverride();

const commands = new Map([
  ["extract", addExtract],
  ["stats", addStats],
  ["missing", addMissing],
  ["parse", addParse],
  ["lint", addLint],
  ["audit", addAudit],
  ["report", addReport],
  ["convert", addConvert],
]);
// Setting up the others would only delay the start.
const named = commands.get(process.argv[2]);
for (const add of named ? [named] : commands.values()) add(program);
addExamples(program, [
  "linkwire extract access.log.1.gz",
  "linkwire stats logs/",
  `linkwire parse '</items?page=2>; rel="next"'`,
  "linkwire extract --help",
]);

program
  .parseAsync()
  .catch(fail)
  // All output is written already, and a natural end would wait for code that is still being optimised.
  .finally(() => process.exit());
