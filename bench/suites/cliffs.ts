// Inputs and flags that leave the fast paths, and values that invite quadratic time.

import { parse } from "linkwire";
import {
  AWKWARD,
  withEncodedTitles,
  withEscapes,
  withFaults,
  withRareFaults,
  withRawTitles,
  withRelativeTargets,
} from "../data/cliffs.ts";
import { MB, writeInput } from "../data/files.ts";
import { jsonl, lines, nginx } from "../data/formats.ts";
import type { Sample } from "../data/samples.ts";
import { agreement, answers, timeCalls } from "../measure/calls.ts";
import { linkwire, timeCommands } from "../measure/commands.ts";
import { inMilliseconds, type Result, slowdown } from "../report/results.ts";
import { type Course, race, sinkName } from "./race.ts";
import { demand, processRounds, type Setup, type Suite } from "./suite.ts";

const BASE = "https://api.example.com/v1/projects/4711/items?page=2";

export const cliffs: Suite = async (setup) => {
  const { mix } = setup.corpus;
  const bytes = setup.bytes / 6;
  const relative = withRelativeTargets(mix);
  const faulty = withFaults(mix).filter(({ value }) => parse(value).problems.length > 0);
  const courses: Omit<Course, "bytes">[] = [
    { work: "relative targets, a URL on every JSON line", format: jsonl, samples: relative },
    { work: "relative targets, `--base`", format: lines, samples: relative, flags: ["--base", BASE] },
    { work: "a non-ASCII `title` on every link", format: lines, samples: withRawTitles(mix) },
    { work: "a `title*` on every link", format: lines, samples: withEncodedTitles(mix) },
    { work: "escaped quotes on every link", format: lines, samples: withEscapes(mix) },
    { work: "nginx's escapes of non-ASCII on every line", format: { ...nginx, oneIn: 1 }, samples: withRawTitles(mix) },
    { work: "every value has a problem that the kernel repairs", format: lines, samples: faulty },
    { work: "every value has a problem that it leaves to TypeScript", format: lines, samples: withRareFaults(mix) },
    { work: "`--rel next`", format: lines, samples: mix, flags: ["--rel", "next"] },
    { work: "`--output csv`", format: lines, samples: mix, flags: ["--output", "csv"] },
    { work: "`stats`", format: lines, samples: mix, command: "stats" },
  ];
  const results: Result[] = [];
  for (const course of courses) {
    const { result } = await race(setup, { ...course, bytes });
    results.push({ ...result, target: { atLeast: 3 } });
  }
  return {
    method:
      `The whole process on ${Math.round(bytes / MB)} MB with \`--jobs 1\`, writing to ${sinkName(setup)}. The values are ` +
      "those of the mix, changed as each row says, and the script does the same work on the same file.",
    results,
  };
};

/** Quadratic time would give 100. Above 10 there is room for caches and the garbage collector. */
const LINEAR = { atMost: 20 };

type Pair = readonly [long: Sample, short: Sample];

async function scaleParse(name: string, pair: Pair, { rounds }: Setup): Promise<Result[]> {
  const sides = ["linkwire", "linkwire, TypeScript"] as const;
  const [onWasm, onTypeScript] = sides.map((side) => ({ side, samples: pair, withBase: true }));
  const found = await answers(onWasm);
  if (found.some((links) => links.length === 0)) throw new Error(`parse lost the link beside ${name}`);
  demand(agreement(found, await answers(onTypeScript)), 1, "the engines");
  const jobs = sides.flatMap((side) => pair.map((sample) => ({ side, samples: [sample], withBase: true })));
  const times = await timeCalls(jobs, Math.ceil(rounds / 2));
  return ["Wasm", "TypeScript"].map((engine, index) => ({
    work: `${name}, \`parse\` on ${engine}`,
    against: "a tenth of it",
    ...slowdown(times[index * 2], times[index * 2 + 1], inMilliseconds),
    target: LINEAR,
  }));
}

/** Both files have the same size, so that the start of the process weighs the same in each. */
async function scaleExtract(name: string, pair: Pair, setup: Setup): Promise<Result> {
  const { folder, sink } = setup;
  const count = 4;
  const commands = pair.map((sample, index) => {
    const format = { ...lines, name: `awkward-${index}.txt` };
    writeInput(folder, format, [sample], count * pair[0].value.length * 0.99);
    return linkwire("extract", format.name, "--format", "lines", "--base", BASE, "--jobs", "1");
  });
  const [long, short] = await timeCommands(commands, folder, sink, processRounds(setup));
  const forOne = [long.map((time) => time / count), short.map((time) => time / count / 10)] as const;
  return {
    work: `${name}, \`extract\``,
    against: "a tenth of it",
    ...slowdown(...forOne, inMilliseconds),
    target: LINEAR,
  };
}

export const scaling: Suite = async (setup) => {
  const results: Result[] = [];
  for (const [name, make] of Object.entries(AWKWARD)) {
    const pair: Pair = [
      { value: make(MB), url: BASE },
      { value: make(MB / 10), url: BASE },
    ];
    results.push(...(await scaleParse(name, pair, setup)), await scaleExtract(name, pair, setup));
  }
  return {
    method:
      "Time for one value that is a run of 1 MB, against one of 100 KB, with a base. Linear time gives 10, and quadratic " +
      "time 100. For `extract` it is a value's share of the whole process, on 4 MB of such values.",
    results,
  };
};
