// The other library calls: bulk reading, writing, the drop-ins, and the first call of all.

import { parse } from "linkwire";
import { MB } from "../data/files.ts";
import { byteLength, draw, type Sample } from "../data/samples.ts";
import { type Answer, agreement, answers, timeCalls } from "../measure/calls.ts";
import { node, outputOf, program } from "../measure/commands.ts";
import { interleave } from "../measure/rounds.ts";
import { delay, inMilliseconds, perValue, type Result, type Show, speedup, throughput } from "../report/results.ts";
import type { SideName } from "../sides/index.ts";
import { demand, SAME_WORK, type Suite } from "./suite.ts";

interface Match extends Pick<Result, "work" | "against" | "target" | "headline"> {
  readonly sides: readonly [ours: SideName, theirs: SideName];
  /** The least share of equal answers. Without it, the sides do different work on purpose. */
  readonly least?: number;
  /** Turns what a side emits into the links that it stands for. */
  readonly meaning?: (answer: Answer) => Answer;
}

/** Checks the answers on `checked`, then times each side once on `timed`, however many matches it is in. */
async function play(
  matches: readonly Match[],
  checked: readonly Sample[],
  timed: readonly Sample[],
  rounds: number,
  show: Show,
): Promise<Result[]> {
  const shares: (number | undefined)[] = [];
  for (const { sides, least, meaning = (answer: Answer) => answer } of matches) {
    const found = async (side: SideName): Promise<Answer[]> => (await answers({ side, samples: checked })).map(meaning);
    shares.push(least && demand(agreement(await found(sides[0]), await found(sides[1])), least, sides.join(" and ")));
  }
  const names = [...new Set(matches.flatMap(({ sides }) => sides))];
  const times = await timeCalls(
    names.map((side) => ({ side, samples: timed })),
    rounds,
  );
  return matches.map(({ sides: [ours, theirs], work, against, target, headline }, index) => ({
    work,
    against,
    target,
    headline,
    agreement: shares[index],
    ...speedup(times[names.indexOf(ours)], times[names.indexOf(theirs)], show),
  }));
}

function bulkMatches(work: string, side: "scan, counting" | "scan, reading" | "parseLines", peer: SideName): Match[] {
  return [
    { work, against: "http-link-header", sides: [side, peer], least: SAME_WORK },
    { work, against: "the TypeScript engine", sides: [side, `${side}, TypeScript`], least: 1 },
    { work, against: "copying and finding newlines", sides: [side, "copy and find newlines"] },
  ];
}

export const bulk: Suite = async ({ corpus, bytes, rounds }) => {
  const samples = draw(corpus.mix, Math.min(bytes, 4 * MB));
  const length = byteLength(samples) + samples.length;
  const [visiting, ...others] = bulkMatches("`scan`, counting `next`", "scan, counting", "http-link-header, counting");
  const [lines, ...linesOthers] = bulkMatches(
    "`parseLines`, reading `href` and `rel`",
    "parseLines",
    "http-link-header",
  );
  const matches = [
    { ...visiting, target: { atLeast: 30, floor: 20 }, headline: "scan, visiting every link" },
    ...others,
    ...bulkMatches("`scan`, reading `href` and `rel`", "scan, reading", "http-link-header"),
    { ...lines, target: { atLeast: 7 } },
    ...linesOthers,
  ];
  return {
    method:
      `${(length / MB).toFixed(1)} MB of the mix in memory, one value on each line. linkwire starts from the bytes, and ` +
      "http-link-header from strings that are already decoded and split. The newlines are found with `Buffer.indexOf`.",
    results: await play(matches, corpus.mix, samples, rounds, throughput(length)),
  };
};

export const format: Suite = async ({ corpus: { mix }, rounds }) => {
  const common = {
    against: "http-link-header's `toString`",
    target: { atLeast: 2 },
    least: SAME_WORK,
    meaning: ([[header]]: Answer): Answer => parse(header).all.map(({ href, rel }) => [href, rel]),
  };
  const matches: Match[] = [
    {
      ...common,
      work: "`format`, parsed links",
      sides: ["format, links", "http-link-header, toString"],
      headline: "format",
    },
    {
      ...common,
      work: "`format`, links from `Links.from`",
      sides: ["format, collection", "http-link-header, toString"],
    },
    { ...common, work: "`format`, plain objects", sides: ["format, objects", "http-link-header, toString"] },
  ];
  return {
    method:
      "Time to write the links of one value of the mix. Each library's collection is built beforehand, so only the row of " +
      "plain objects includes making links. For the check, both outputs are parsed again.",
    results: await play(matches, mix, mix, rounds, perValue(mix.length)),
  };
};

export const dropIns: Suite = async ({ corpus: { mix }, rounds }) => {
  const matches = (["http-link-header", "parse-link-header"] as const).map(
    (name): Match => ({
      work: `\`linkwire/compat/${name}\``,
      against: name,
      sides: [`compat/${name}`, name],
      least: SAME_WORK,
      target: { atLeast: 3 },
    }),
  );
  return {
    method: "Time for one value of the mix, with only the import changed, so without `init`.",
    results: await play(matches, mix, mix, rounds, perValue(mix.length)),
  };
};

export const coldStart: Suite = async ({ folder, rounds }) => {
  const results: Result[] = [];
  for (const how of ["import", "require"]) {
    const [full, pure, peer] = await interleave(["linkwire", "linkwire/pure", "http-link-header"], rounds * 3, (name) =>
      outputOf(node(program("cold-start"), how, name), folder).then(Number),
    );
    const against = `\`${how}\` of http-link-header`;
    results.push(
      { work: `\`${how}\` of linkwire`, against, ...delay(full, peer, inMilliseconds), target: { atMost: 5 } },
      { work: `\`${how}\` of linkwire/pure`, against, ...delay(pure, peer, inMilliseconds) },
    );
  }
  return { method: "Loading, `init` and the first `parse` in a new process, without Node's own start.", results };
};
