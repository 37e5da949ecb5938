// A crawl that lies on a server, beside the same file on disk.

import { rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { MB, writeInput } from "../data/files.ts";
import { warcGz } from "../data/formats.ts";
import { linesOf, linkwire, node, peakMemory, pinned, SLOW_RATE, timeCommands } from "../measure/commands.ts";
import { serveFolder } from "../measure/nginx.ts";
import { inMilliseconds, type Result, rounded, slowdown, throughput } from "../report/results.ts";
import { sinkName } from "./race.ts";
import { processRounds, type Setup, type Suite } from "./suite.ts";

/** A local file must not pay for the code that fetches. */
async function startUp({ folder, rounds }: Setup, against: string): Promise<Result> {
  writeFileSync(join(folder, "one.log"), "</a>; rel=next\n");
  const sides = [linkwire("extract", "one.log"), node(against, "extract", "one.log")];
  const [ours, theirs] = await timeCommands(sides, folder, "null", 3 * rounds);
  const work = "a local file of one line";
  return { work, against: "the other build", ...slowdown(ours, theirs, inMilliseconds), target: { atMost: 1 } };
}

export const remote: Suite = async (setup) => {
  const { corpus, folder, sink, bytes } = setup;
  const results: Result[] = [];
  const file = writeInput(folder, warcGz, corpus.mix, bytes);
  const check = (rows: number): void => {
    if (rows !== file.links) throw new Error(`extract found ${rows} of ${file.links} links`);
  };
  // The commands inherit it, and must reach nginx directly.
  process.env.no_proxy = "127.0.0.1";
  const { origin, stop } = await serveFolder(folder);
  const url = `${origin}/${warcGz.name}`;
  try {
    for (const cores of [1, 2].filter((count) => count <= availableParallelism())) {
      const work = `\`${warcGz.name}\` from nginx, ${cores === 1 ? "one core" : "two cores"}`;
      const sides = [url, warcGz.name].map((input) => pinned(cores, linkwire("extract", input)));
      for (const side of sides) check(await linesOf(side, folder));
      const [ours, theirs] = await timeCommands(sides, folder, sink, processRounds(setup));
      const times = slowdown(ours, theirs, throughput(file.bytes));
      results.push({ work, against: "the local file", ...times, target: { atMost: 1.3 } });

      const peaks: number[] = [];
      for (const isSlow of [false, true]) {
        const [peak, rows] = await peakMemory(linkwire("extract", url, "--jobs", `${cores}`), folder, isSlow);
        check(rows);
        peaks.push(peak / MB);
      }
      const [fast, slow] = peaks.map((peak) => `${rounded(peak)} MB`);
      const memory = { ours: fast, theirs: slow, figure: Math.max(...peaks), unit: " MB" } as const;
      results.push({ work: `${work}, memory`, against: "with a slow reader", ...memory, target: { atMost: 150 } });
    }
  } finally {
    await stop();
    rmSync(file.path);
  }
  if (setup.against) results.push(await startUp(setup, setup.against));
  return {
    method:
      `\`extract\` as a whole process, pinned with taskset, on ${bytes / MB} MB before compression, writing to ` +
      `${sinkName(setup)}. nginx serves the same file on 127.0.0.1 without TLS, and is not pinned. The slow reader ` +
      `waits a second, and then takes ${SLOW_RATE / 1000} MB/s. Start-up is compared only with \`--against\`.`,
    results,
  };
};
