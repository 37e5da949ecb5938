// Peak memory of `extract` in every format, and of the other commands and flags.

import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { COMPRESSIONS, compress, MB, writeInput } from "../data/files.ts";
import { caddy, csv, har, headers, lines, nginx, timemap, warc, warcGz } from "../data/formats.ts";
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

export const flagsMemory: Suite = async ({ corpus, folder, bytes }) => {
  const results: Result[] = [];
  async function measure(input: string, name: string, command: string, atMost = 150): Promise<void> {
    const [peak] = await peakMemory(linkwire(...command.split(" "), name, "--jobs", "1"), folder, false);
    const figure = peak / MB;
    const work = `${input}, \`${command}\``;
    results.push({
      work,
      ours: `${rounded(figure)} MB`,
      against: "",
      theirs: "",
      figure,
      unit: " MB",
      target: { atMost },
    });
  }

  const file = writeInput(folder, nginx, corpus.mix, (bytes * 10) / 3);
  const label = `${Math.round(file.bytes / MB)} MB, ${nginx.name}`;
  for (const [command] of FLAG_CASES) await measure(label, nginx.name, command);
  await measure(label, nginx.name, "extract -o rows.parquet", 300);
  for (const { ending, packer } of COMPRESSIONS.filter(({ packer }) => isInstalled(packer))) {
    compress(file, packer);
    await measure(label + ending, nginx.name + ending, "extract");
  }
  rmSync(file.path);

  const link = "</style.css>; rel=preload; as=style, ";
  const value = `${link.repeat((16 * MB) / link.length)}</a>; rel=next`;
  writeFileSync(
    join(folder, "long.log"),
    `::1 - - [03/Mar/2026:09:14:07 +0000] "GET / HTTP/1.1" 200 1 "-" "-" "${value}"\n`,
  );
  for (const command of ["extract", "stats", "lint"])
    await measure("one access line of 16 MB", "long.log", command, 250);
  return { method: "Peak resident memory on one thread.", results };
};
