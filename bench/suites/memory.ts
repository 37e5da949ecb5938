// Peak memory of `extract` in every format, of the other commands and flags, and on very long lines.

import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { COMPRESSIONS, compress, MB, writeInput } from "../data/files.ts";
import { caddy, csv, har, headers, lines, nginx, timemap, warc, warcGz } from "../data/formats.ts";
import { LONG_LINES } from "../data/long-lines.ts";
import { isInstalled, linkwire, peakMemory, SLOW_RATE } from "../measure/commands.ts";
import { type Result, rounded } from "../report/results.ts";
import { FLAG_CASES } from "./flags.ts";
import type { Suite } from "./suite.ts";

/** Measures on files of this many times the main size. */
export function memory(scale: number): Suite {
  return async ({ corpus, folder, bytes }) => {
    const results: Result[] = [];
    for (const format of [lines, headers, nginx, caddy, csv, har, warc, warcGz, timemap]) {
      const file = writeInput(folder, format, corpus.mix, bytes * scale);
      const peaks: number[] = [];
      for (const isSlow of [false, true]) {
        const [peak, rows] = await peakMemory(linkwire("extract", format.name, "--jobs", "1"), folder, isSlow);
        if (rows !== file.links) throw new Error(`extract found ${rows} of ${file.links} links in ${format.name}`);
        peaks.push(peak / MB);
      }
      rmSync(file.path);
      results.push({
        work: `${Math.round(file.bytes / MB)} MB, ${format.name}`,
        ours: `${rounded(peaks[0])} MB`,
        against: "with a slow reader",
        theirs: `${rounded(peaks[1])} MB`,
        figure: Math.max(...peaks),
        unit: " MB",
        target: { atMost: 150 },
      });
    }
    return {
      method:
        "Peak resident memory of `extract --jobs 1`, writing to a pipe whose reader counts the rows. The slow reader " +
        `waits a second, and then takes ${SLOW_RATE / 1000} MB/s.`,
      results,
    };
  };
}

async function measure(folder: string, input: string, name: string, command: string, atMost = 150): Promise<Result> {
  const jobs = command.includes("--jobs") ? [] : ["--jobs", "1"];
  const [peak] = await peakMemory(linkwire(...command.split(" "), name, ...jobs), folder, false);
  const figure = peak / MB;
  const work = `${input}, \`${command}\``;
  return { work, ours: `${rounded(figure)} MB`, against: "", theirs: "", figure, unit: " MB", target: { atMost } };
}

export const flagsMemory: Suite = async ({ corpus, folder, bytes }) => {
  const results: Result[] = [];
  const file = writeInput(folder, nginx, corpus.mix, (bytes * 10) / 3);
  const label = `${Math.round(file.bytes / MB)} MB, ${nginx.name}`;
  for (const [command] of FLAG_CASES) results.push(await measure(folder, label, nginx.name, command));
  results.push(await measure(folder, label, nginx.name, "extract -o rows.parquet", 300));
  for (const compression of COMPRESSIONS.filter(({ packer }) => isInstalled(packer))) {
    const { ending } = compression;
    compress(file, compression);
    for (const jobs of [1, 2])
      results.push(await measure(folder, label + ending, nginx.name + ending, `extract --jobs ${jobs}`));
  }
  rmSync(file.path);
  return { method: "Peak resident memory, on one thread where the command names no number.", results };
};

export const linesMemory: Suite = async ({ folder }) => {
  const results: Result[] = [];
  for (const [shape, make] of Object.entries(LONG_LINES)) {
    writeFileSync(join(folder, "long.log"), `${make()}\n`, "latin1");
    for (const command of ["extract", "stats", "lint"])
      results.push(await measure(folder, shape, "long.log", command, 250));
  }
  return { method: "Peak resident memory on one thread, for one record of 16 MB.", results };
};
