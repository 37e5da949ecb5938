// `parse` beside the other packages, for each family of values.

import { byteLength, type Sample } from "../data/samples.ts";
import { agreement, answers, type Job, timeCalls } from "../measure/calls.ts";
import { fastest, type Times } from "../measure/rounds.ts";
import { percent } from "../report/markdown.ts";
import { perValue, type Result, speedup, type Table } from "../report/results.ts";
import { PARSER_NAMES, type ParserName } from "../sides/index.ts";
import { CORRECT, demand, type Suite } from "./suite.ts";

interface Runner {
  readonly name: ParserName;
  readonly times: Times;
  readonly agreement: number;
}

/** All parsers on one family. */
interface Heat {
  readonly family: string;
  readonly samples: readonly Sample[];
  readonly withBase: boolean;
  readonly runners: readonly Runner[];
}

const isOurs = (name: ParserName): boolean => name.startsWith("linkwire");

async function runHeat(family: string, samples: readonly Sample[], withBase: boolean, rounds: number): Promise<Heat> {
  const jobs = PARSER_NAMES.map((side) => ({ side, samples, withBase }) satisfies Job);
  const expected = await answers({ side: "linkwire, TypeScript", samples, withBase });
  const shares: number[] = [];
  for (const job of jobs) {
    shares.push(demand(agreement(expected, await answers(job)), isOurs(job.side) ? 1 : 0, "the engines"));
  }
  const times = await timeCalls(jobs, rounds);
  const runners = PARSER_NAMES.map((name, index) => ({ name, times: times[index], agreement: shares[index] }));
  return { family, samples, withBase, runners };
}

function compare({ family, samples, withBase, runners }: Heat, peer: Runner): Result {
  return {
    work: `\`parse\`, ${family}${withBase ? ", with a base" : ""}`,
    against: withBase ? `${peer.name} and \`new URL\`` : peer.name,
    ...speedup(runners[0].times, peer.times, perValue(samples.length)),
    agreement: peer.agreement,
  };
}

function againstBaseline(heat: Heat): Result[] {
  return heat.runners
    .filter(({ name }) => name === "http-link-header")
    .map((baseline) => ({
      ...compare(heat, baseline),
      target: { atLeast: 10 },
      headline: heat.withBase ? "parse, with a base" : "parse",
    }));
}

function againstFastestPeer(heat: Heat): Result[] {
  const peers = heat.runners.filter(({ name }) => !isOurs(name));
  const bar = Math.min(CORRECT, Math.max(...peers.map((peer) => peer.agreement)));
  return peers
    .filter((peer) => peer.agreement >= bar)
    .sort((a, b) => fastest(a.times) - fastest(b.times))
    .slice(0, 1)
    .map((peer) => ({ ...compare(heat, peer), target: { atLeast: 1 } }));
}

function table(caption: string, heats: readonly Heat[]): Table {
  return {
    caption,
    head: ["Family", "Values", "Mean bytes", ...PARSER_NAMES],
    rows: heats.map(({ family, samples, runners }) => [
      family,
      `${samples.length}`,
      `${Math.round(byteLength(samples) / samples.length)}`,
      ...runners.map(({ times, agreement }) => {
        const time = perValue(samples.length)(fastest(times));
        return agreement < 1 ? `${time} (${percent(agreement)})` : time;
      }),
    ]),
  };
}

export const parse: Suite = async ({ corpus, rounds }) => {
  const plain: Heat[] = [];
  const based: Heat[] = [];
  for (const [family, samples] of [[corpus.name, corpus.mix] as const, ...corpus.families]) {
    plain.push(await runHeat(family, samples, false, rounds));
    based.push(await runHeat(family, samples, true, rounds));
  }
  return {
    method:
      "Time for one value, reading every `href` and `rel`. The mix is held against http-link-header, and every family " +
      `against the fastest package that finds the same links in at least ${percent(CORRECT)} of its values, or ` +
      "else the one that does so most often.",
    results: [...[plain[0], based[0]].flatMap(againstBaseline), ...[...plain, ...based].flatMap(againstFastestPeer)],
    tables: [
      table("Without a base. A package that does not always find the same links has its share in brackets.", plain),
      table("With a base, which the other packages leave to `new URL`.", based),
    ],
  };
};
