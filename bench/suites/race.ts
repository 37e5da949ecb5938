// The command against programs/script.ts, on one file.

import { type InputFile, MB, writeInput } from "../data/files.ts";
import type { FileFormat } from "../data/formats.ts";
import type { Sample } from "../data/samples.ts";
import { canonical } from "../measure/calls.ts";
import { type Command, linkwire, node, onOneCore, outputOf, program, timeCommands } from "../measure/commands.ts";
import type { Times } from "../measure/rounds.ts";
import { type Result, speedup, throughput } from "../report/results.ts";
import { demand, processRounds, SAME_WORK, type Setup } from "./suite.ts";

/** Outputs are compared on this much of the input. */
export const SAMPLE_BYTES = 2 * MB;

export interface Course {
  readonly work: string;
  readonly format: FileFormat;
  readonly samples: readonly Sample[];
  readonly bytes: number;
  readonly command?: "extract" | "stats";
  /** Flags that both programs take. */
  readonly flags?: readonly string[];
}

/** Further commands to time in the same rounds, chosen once linkwire's output for the sample is known. */
export type Others = (ours: Command, output: string, sample: InputFile) => Promise<Command[]>;

export interface Outcome {
  readonly result: Result;
  readonly file: InputFile;
  readonly ours: Times;
  readonly others: readonly Times[];
}

export function sinkName({ sink }: Setup): string {
  return { null: "the null device", file: "a file", pipe: "a pipe" }[sink];
}

/** A row as it stands, but for the spelling of its URIs and the case of its relation type. */
function comparable(row: string): string {
  if (!row.startsWith("{")) return row;
  const fields = JSON.parse(row);
  const context = fields.context && canonical(fields.context);
  return JSON.stringify({ ...fields, context, rel: fields.rel.toLowerCase(), href: canonical(fields.href) });
}

export function countRows(output: string, toKey = comparable): Map<string, number> {
  const counts = new Map<string, number>();
  for (const row of output.split("\n").filter(Boolean).map(toKey)) counts.set(row, (counts.get(row) ?? 0) + 1);
  return counts;
}

function readCounts(output: string): Map<string, number> {
  const report: Record<string, Record<string, number>> = JSON.parse(output);
  const entries = (table: string): [string, number][] =>
    Object.entries(report[table]).map(([key, count]) => [`${table} ${key}`, count]);
  return new Map(["rels", "hosts", "params"].flatMap(entries));
}

/** What both sides counted, as a share of the larger total. */
export function overlap(ours: ReadonlyMap<string, number>, theirs: ReadonlyMap<string, number>): number {
  const sum = (counts: Iterable<number>): number => [...counts].reduce((total, count) => total + count, 0);
  const shared = sum([...ours].map(([key, count]) => Math.min(count, theirs.get(key) ?? 0)));
  return shared / Math.max(sum(ours.values()), sum(theirs.values()));
}

export async function race(setup: Setup, course: Course, chooseOthers?: Others): Promise<Outcome> {
  const { work, format, samples, bytes, command = "extract", flags = [] } = course;
  const { folder, sink } = setup;
  const ours = linkwire(command, format.name, ...flags, "--jobs", "1", ...(command === "stats" ? ["--json"] : []));
  const script = node(program("script"), command, format.name, ...flags);

  const sample = writeInput(folder, format, samples, Math.min(bytes, SAMPLE_BYTES));
  const output = await outputOf(ours, folder);
  const count = command === "stats" ? readCounts : countRows;
  const shared = overlap(count(output), count(await outputOf(script, folder)));
  const agreement = demand(shared, SAME_WORK, `${work}: linkwire and the script`);
  const more = (await chooseOthers?.(ours, output, sample)) ?? [];

  const file = writeInput(folder, format, samples, bytes);
  const [ourTimes, scriptTimes, ...others] = await timeCommands(
    [ours, script, ...more].map(onOneCore),
    folder,
    sink,
    processRounds(setup),
  );
  const result = {
    work,
    against: "the readline script",
    agreement,
    ...speedup(ourTimes, scriptTimes, throughput(file.bytes)),
  };
  return { result, file, ours: ourTimes, others };
}
