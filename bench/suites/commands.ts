// The command on large files, as a whole process.

import { MB, writeInput } from "../data/files.ts";
import { caddy, lines, nginx } from "../data/formats.ts";
import { type Command, linkwire, node, outputOf, program, timeCommands } from "../measure/commands.ts";
import { type Result, speedup, throughput } from "../report/results.ts";
import { race, SAMPLE_BYTES, sinkName } from "./race.ts";
import type { Setup, Suite } from "./suite.ts";

function wholeProcess(setup: Setup): string {
  return `The whole process on ${setup.bytes / MB} MB from the page cache, pinned to one core where taskset is installed, writing to ${sinkName(setup)}.`;
}

async function demandSameBytes(command: Command, expected: string, folder: string): Promise<void> {
  if ((await outputOf(command, folder)) !== expected) throw new Error(`${command.join(" ")} gives other bytes`);
}

export const extract: Suite = async (setup) => {
  const work = "`extract`, bare values";
  const course = { work, format: lines, samples: setup.corpus.mix, bytes: setup.bytes };
  const { result, file, ours, others } = await race(setup, course, async (command, output, sample) => {
    const onTypeScript = [...command, "--engine", "js"];
    await demandSameBytes(onTypeScript, output, setup.folder);
    return [onTypeScript, node(program("copy"), lines.name, `${Buffer.byteLength(output) / sample.bytes}`)];
  });
  const show = throughput(file.bytes);
  return {
    method:
      `${wholeProcess(setup)} The script is readline, http-link-header and \`JSON.stringify\`, and writes the same ` +
      `fields. Rows are compared first, on up to ${SAMPLE_BYTES / MB} MB. linkwire runs with \`--jobs 1\`.`,
    results: [
      { ...result, target: { atLeast: 25, floor: 15 }, headline: "extract, bare values" },
      { work, against: "`--engine js`", ...speedup(ours, others[0], show), target: { atLeast: 3 }, agreement: 1 },
      { work, against: "only reading and writing", ...speedup(ours, others[1], show) },
    ],
  };
};

export const logs: Suite = async (setup) => {
  const results: Result[] = [];
  for (const [name, format, target] of [
    ["nginx log", nginx, { atLeast: 15, floor: 10 }],
    ["Caddy log", caddy, { atLeast: 8, floor: 5 }],
  ] as const) {
    const work = `\`extract\`, ${name}`;
    const { result } = await race(setup, { work, format, samples: setup.corpus.mix, bytes: setup.bytes });
    results.push({ ...result, target, headline: `extract, ${name}` });
  }
  return {
    method:
      `${wholeProcess(setup)} One line in four has the field. The script knows the layout, and skips the other lines ` +
      "without parsing them. linkwire gets no flag but `--jobs 1`.",
    results,
  };
};

export const threads: Suite = async (setup) => {
  const { corpus, folder, sink } = setup;
  // Threads are for large files: 1 GB at the default size, and 3.3 GB with `--size 1000`.
  const file = writeInput(folder, lines, corpus.mix, (setup.bytes * 10) / 3);
  const [two, one] = ["2", "1"].map((jobs) => linkwire("stats", lines.name, "--json", "--jobs", jobs));
  const report = await outputOf(one, folder);
  const { links } = JSON.parse(report);
  if (links !== file.links) throw new Error(`stats counted ${links} of ${file.links} links`);
  await demandSameBytes(two, report, folder);
  const [ours, theirs] = await timeCommands([two, one], folder, sink, setup.rounds);
  return {
    method: `The whole process on one file with ${Math.round(file.bytes / MB)} MB of bare values.`,
    results: [
      {
        work: "`stats --jobs 2`",
        against: "`stats --jobs 1`",
        ...speedup(ours, theirs, throughput(file.bytes)),
        target: { atLeast: 1.6 },
        agreement: 1,
      },
    ],
  };
};
