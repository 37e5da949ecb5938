// What `--html` and `audit` cost over plain `extract`, and how they grow with the input.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { MB } from "../data/files.ts";
import { type FileFormat, nginx } from "../data/formats.ts";
import { BROKEN_FONT, crawl, writeTraffic } from "../data/traffic.ts";
import { linesOf, linkwire, outputOf, peakMemory, pinned, timeCommands } from "../measure/commands.ts";
import { fastest } from "../measure/rounds.ts";
import { type Result, rounded, slowdown, throughput } from "../report/results.ts";
import { processRounds, type Setup, type Suite } from "./suite.ts";

/** Each input with its commands, and the most time that they may take over plain `extract`. */
const CASES: readonly (readonly [FileFormat, Readonly<Record<string, number>>])[] = [
  [crawl, { "extract --html": 2.5, audit: 4 }],
  [nginx, { audit: 10 }],
];

/** Of the large input, over the main one. */
const SCALE = 10 / 3;

async function checkAnswers({ folder }: Setup, format: FileFormat): Promise<void> {
  const rows = (await outputOf(linkwire("audit", "--json", format.name), folder)).trimEnd().split("\n");
  if (!rows.some((row) => row.includes('"broken-target"') && row.includes(BROKEN_FONT)))
    throw new Error(`audit did not find the broken font in ${format.name}`);
  if (format !== crawl) return;
  const missing = await linesOf(linkwire("missing", "--html", "--rel", "canonical", format.name), folder);
  if (missing > 0) throw new Error(`--html missed the canonical of ${missing} pages in ${format.name}`);
}

export const audit: Suite = async (setup) => {
  const { corpus, folder, sink, bytes } = setup;
  const results: Result[] = [];
  for (const [format, limits] of CASES) {
    const { name } = format;
    const commands = Object.keys(limits);
    const command = (words: string) => linkwire(...words.split(" "), name);
    const time = (all: string[], rounds: number) =>
      timeCommands(
        all.map((words) => pinned(1, command(words))),
        folder,
        sink,
        rounds,
      );

    const size = writeTraffic(folder, format, corpus.mix, bytes);
    await checkAnswers(setup, format);
    const [plain, ...times] = await time(["extract", ...commands], processRounds(setup));
    for (const [index, words] of commands.entries()) {
      const measured = slowdown(times[index], plain, throughput(size));
      results.push({
        work: `${name}, \`${words}\``,
        against: "plain `extract`",
        ...measured,
        target: { atMost: limits[words] },
      });
    }

    const large = writeTraffic(folder, format, corpus.mix, bytes * SCALE);
    await checkAnswers(setup, format);
    const largeTimes = await time(commands, 2);
    for (const [index, words] of commands.entries()) {
      const work = `${Math.round(large / MB)} MB, ${name}, \`${words}\``;
      const [ours, theirs] = [fastest(largeTimes[index]), fastest(times[index])];
      const rates = { ours: throughput(large)(ours), theirs: throughput(size)(theirs) };
      const figure = ours / large / (theirs / size);
      results.push({
        work,
        against: `each byte of ${Math.round(size / MB)} MB`,
        ...rates,
        figure,
        unit: "× the time",
        target: { atMost: 1.3 },
      });
      const peak = (await peakMemory(command(words), folder, false))[0] / MB;
      const memory = { ours: `${rounded(peak)} MB`, theirs: "", figure: peak };
      results.push({ work: `${work}, peak memory`, against: "", ...memory, unit: " MB", target: { atMost: 400 } });
    }
    rmSync(join(folder, name));
  }
  return {
    method:
      `The whole process on ${bytes / MB} MB before compression, pinned to one core; memory is measured with the default ` +
      "threads. No URL is requested twice, which is the most that `audit` can have to keep. Each page of the crawl has a " +
      "head with some twenty links. A font that is broken on purpose must be found in every input first.",
    results,
  };
};
