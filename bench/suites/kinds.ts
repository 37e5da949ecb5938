// What each kind of input costs over an nginx log, and Parquet over NDJSON.

import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parquetReadObjects } from "hyparquet";
import { MB, writeInput } from "../data/files.ts";
import { nginx } from "../data/formats.ts";
import { BASELINE, CHECKED_FIELDS, KINDS, type Kind, writeKind } from "../data/kinds.ts";
import { type Command, linkwire, outputOf, pinned, timeCommands } from "../measure/commands.ts";
import { type Result, slowdown, throughput } from "../report/results.ts";
import { SAMPLE_BYTES, sinkName } from "./race.ts";
import { processRounds, type Setup, type Suite } from "./suite.ts";

/** The slowest kinds would take minutes at the main size. */
const SCALE = 1 / 3;

const extract = ({ name, flags = [] }: Kind, ...more: string[]): Command =>
  pinned(1, linkwire("extract", ...flags, ...more, name));

async function inputs(setup: Setup, bytes: number): Promise<Result[]> {
  const { folder, sink } = setup;
  const chosen = KINDS.filter(({ name }) => setup.wants(name));
  const all = [BASELINE, ...chosen];
  for (const kind of all) {
    const rows = writeKind(folder, kind, bytes);
    if ((await outputOf(extract(kind, "--fields", CHECKED_FIELDS), folder)) !== rows)
      throw new Error(`${kind.name} gives other links than it was written with`);
  }
  const [base, ...times] = await timeCommands(
    all.map((kind) => extract(kind)),
    folder,
    sink,
    processRounds(setup),
  );
  for (const { name } of all) rmSync(join(folder, name), { recursive: true });
  return chosen.map(({ name, title, atMost }, index) => ({
    work: `${title} (${name})`,
    against: BASELINE.title,
    ...slowdown(times[index], base, throughput(bytes)),
    target: { atMost },
    agreement: 1,
  }));
}

async function parquet(setup: Setup): Promise<Result> {
  const { corpus, folder, sink, bytes } = setup;
  const [asParquet, asJson] = ["parquet", "ndjson"].map((output) =>
    pinned(1, linkwire("extract", "--output", output, nginx.name)),
  );
  writeInput(folder, nginx, corpus.mix, SAMPLE_BYTES);
  await outputOf([...asParquet, "-o", "rows.parquet"], folder);
  const stored = await parquetReadObjects({ file: new Uint8Array(readFileSync(join(folder, "rows.parquet"))).buffer });
  const written = (await outputOf(asJson, folder))
    .trimEnd()
    .split("\n")
    .map((row) => JSON.parse(row));
  const links = (rows: Record<string, unknown>[]): string =>
    rows.map(({ record, rel, href }) => `${record} ${rel} ${href}`).join("\n");
  if (links(stored) !== links(written)) throw new Error("Parquet and NDJSON hold other links");

  const file = writeInput(folder, nginx, corpus.mix, bytes);
  const [ours, theirs] = await timeCommands([asParquet, asJson], folder, sink, processRounds(setup));
  rmSync(file.path);
  const measured = slowdown(ours, theirs, throughput(file.bytes));
  return { work: "Parquet output", against: "NDJSON", ...measured, target: { atMost: 5 }, agreement: 1 };
}

export const kinds: Suite = async (setup) => {
  const bytes = setup.bytes * SCALE;
  const results = await inputs(setup, bytes);
  if (setup.wants("parquet")) results.push(await parquet(setup));
  return {
    method:
      `\`extract\` as a whole process, pinned to one core with taskset, writing to ${sinkName(setup)}. Each kind holds ` +
      `the same traffic in ${Math.round(bytes / MB)} MB, and must first give every link that it was written with. ` +
      `Parquet is written from ${setup.bytes / MB} MB of the nginx log of the other suites.`,
    results,
  };
};
