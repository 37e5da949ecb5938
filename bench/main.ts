// Runs the suites. The report goes to standard output as Markdown, and progress to standard error.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Argument, Command, InvalidArgumentError, Option } from "commander";
import { MB } from "./data/files.ts";
import { byteLength, generatedCorpus, onlyFamily, readCorpus } from "./data/samples.ts";
import { SINKS, type Sink } from "./measure/commands.ts";
import { chart } from "./report/chart.ts";
import { hardware, peerVersions, section, summary } from "./report/markdown.ts";
import type { Result } from "./report/results.ts";
import { audit } from "./suites/audit.ts";
import { bulk, coldStart, dropIns, format } from "./suites/calls.ts";
import { cliffs, scaling } from "./suites/cliffs.ts";
import { extract, logs, threads } from "./suites/commands.ts";
import { flags as flagsSuite } from "./suites/flags.ts";
import { kinds } from "./suites/kinds.ts";
import { flagsMemory, linesMemory, memory } from "./suites/memory.ts";
import { parse } from "./suites/parse.ts";
import { remote } from "./suites/remote.ts";
import { stored } from "./suites/stored.ts";
import type { Setup, Suite } from "./suites/suite.ts";

/** In the order of the report and the chart. */
const SUITES: Record<string, Suite> = {
  stored,
  parse,
  bulk,
  "cold-start": coldStart,
  format,
  "drop-ins": dropIns,
  extract,
  logs,
  kinds,
  flags: flagsSuite,
  audit,
  threads,
  remote,
  cliffs,
  scaling,
  memory: memory(1 / 3),
  "memory-flags": flagsMemory,
  "memory-lines": linesMemory,
  "memory-large": memory(10 / 3),
};

interface Flags {
  corpus?: string;
  family?: string;
  size: number;
  rounds: number;
  sink: Sink;
  against?: string;
  chart?: string;
  keep?: string;
  skip?: RegExp;
}

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number above 0.");
  return Number(text);
}

/** npm runs scripts in the package's folder, and says here where it was called. */
const fromCaller = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);

function makeFolder(keep: string | undefined): string {
  if (keep !== undefined) mkdirSync(keep, { recursive: true });
  const folder = mkdtempSync(join(keep ?? tmpdir(), "linkwire-bench-"));
  if (keep === undefined) process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  else console.error(`The inputs stay in ${folder}`);
  process.on("SIGINT", () => process.exit(130));
  return folder;
}

async function runSuite(name: string, setup: Setup): Promise<readonly Result[]> {
  console.error(`Running ${name}…`);
  const start = performance.now();
  try {
    const findings = await SUITES[name](setup);
    console.error(`${name} took ${Math.round((performance.now() - start) / 1000)} s`);
    console.log(section(name, findings));
    return findings.results;
  } catch (error) {
    console.log(`## ${name}\n\nNot measured: ${(error as Error).message.trim()}\n`);
    process.exitCode = 1;
    return [];
  }
}

// With this set, every Node process first spends as long again on certificates, which no side uses.
delete process.env.NODE_EXTRA_CA_CERTS;

async function run(picked: string[], flags: Flags): Promise<void> {
  const whole = flags.corpus === undefined ? generatedCorpus() : readCorpus(flags.corpus);
  const corpus = flags.family === undefined ? whole : onlyFamily(whole, flags.family);
  const { size, rounds, sink, against } = flags;
  const wants = (name: string): boolean => !flags.skip?.test(name);
  const setup: Setup = { corpus, bytes: size * MB, rounds, sink, against, wants, folder: makeFolder(flags.keep) };
  const values = `${corpus.mix.length.toLocaleString("en")} values, ${corpus.origin}`;
  console.log(
    [
      "# linkwire benchmark\n",
      `- Machine: ${hardware()}`,
      `- Packages: ${peerVersions()}`,
      `- The mix: ${values}, of ${Math.round(byteLength(corpus.mix) / corpus.mix.length)} bytes on average`,
      "- The sides take turns, each in its own process. Results compare each side's fastest round; Rounds gives the extremes of the ratio within a round.\n",
    ].join("\n"),
  );

  const results: Result[] = [];
  const names = Object.keys(SUITES).filter((name) =>
    picked.length > 0 ? picked.includes(name) : name !== "memory-large",
  );
  for (const name of names) results.push(...(await runSuite(name, setup)));
  console.log(summary(results));

  if (flags.chart === undefined) return;
  const headlines = results.filter((result) => result.headline);
  if (headlines.length === 0) throw new Error("nothing to chart: run stored, parse, bulk, format, extract or logs");
  writeFileSync(flags.chart, chart(headlines, `${hardware()}. ${values}.`));
}

const command = new Command("npm run bench --")
  .description("Measures the built package beside other packages and scripts. Exits with 1 if an answer is wrong.")
  .addArgument(new Argument("[suites...]", "all but memory-large by default").choices(Object.keys(SUITES)))
  .option("--corpus <file>", "real values: one on each line, or JSON lines of { link, url, family }", fromCaller)
  .option("--family <name>", "run on this family of values alone; mix leaves out the others")
  .option("--size <MB>", "size of the main input files; the others are in proportion", wholeNumber, 300)
  .option("--rounds <count>", "rounds for calls; whole processes get half as many", wholeNumber, 9)
  .option("--skip <pattern>", "files and peers to leave out of stored and kinds", (text) => new RegExp(text, "i"))
  .addOption(new Option("--sink <kind>", "where timed commands write").choices(SINKS).default("null"))
  .option("--against <cli.cjs>", "another build of the command, to hold plain extract against", fromCaller)
  .option("--chart <file>", "draw the headline ratios as SVG", fromCaller)
  .option("--keep <folder>", "leave the input files under this folder, for profiling", fromCaller)
  .action(run);

await command.parseAsync().catch((error: Error) => command.error(`error: ${error.message}`));
