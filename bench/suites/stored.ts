// Files as they are kept on disk, beside other tools and beside only unpacking them.

import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { COMPRESSIONS, compress, type InputFile, MB, writeInput } from "../data/files.ts";
import { caddy, nginx, warcGz } from "../data/formats.ts";
import {
  type Command,
  isInstalled,
  linesOf,
  linkwire,
  node,
  pinned,
  program,
  timeCommands,
} from "../measure/commands.ts";
import { type Result, slowdown, speedup, throughput } from "../report/results.ts";
import { sinkName } from "./race.ts";
import { demand, processRounds, SAME_WORK, type Suite } from "./suite.ts";

/** A peer takes many seconds, in which noise matters little. */
const PEER_ROUNDS = 2;

const PEERS = {
  "the script": (name: string) => node(program("script"), "extract", name),
  DuckDB: (name: string) => node(program("duckdb"), name),
  warcio: (name: string) => node(program("warcio"), name),
};
type Peer = keyof typeof PEERS;

/** The most time over only unpacking, on a number of cores and with flags. */
type Limit = readonly [cores: number, atMost: number, ...flags: string[]];

const LOG_LIMITS: Record<string, readonly Limit[]> = {
  ".gz": [
    [1, 2.5],
    [2, 1.7],
  ],
  ".zst": [
    [1, 3],
    [2, 2],
  ],
};
const CRAWL_LIMITS: readonly Limit[] = [
  [1, 1.7],
  [2, 1],
  [1, 0.4, "--skip-bodies"],
];

const HEADLINES = [
  "nginx.log.gz, the script",
  "nginx.log.gz, DuckDB",
  "caddy.jsonl.zst, DuckDB",
  "crawl.warc.gz, warcio",
];

export const stored: Suite = async (setup) => {
  const { corpus, folder, sink, bytes } = setup;
  const results: Result[] = [];
  const skipped = new Set<string>();
  const has = (name: string, isThere = isInstalled(name)): boolean => isThere || !skipped.add(name);
  const loads = (name: string): boolean => spawnSync(process.execPath, [program(name)]).status === 0;
  const isReady = {
    "the script": true,
    DuckDB: has("DuckDB", loads("duckdb")),
    warcio: has("warcio", loads("warcio")),
  };

  async function measure(
    name: string,
    file: InputFile,
    unpacker: string,
    limits: readonly Limit[],
    peers: Peer[],
  ): Promise<void> {
    const show = throughput(file.bytes);
    const extract = (cores: number, flags: string[]): Command => pinned(cores, linkwire("extract", name, ...flags));
    const cases = limits.filter(([cores]) => has(`core ${cores}`, cores <= availableParallelism()));
    const commands = cases.map(([cores, , ...flags]) => extract(cores, flags));
    for (const command of commands) {
      const rows = await linesOf(command, folder);
      if (rows !== file.links) throw new Error(`${command.join(" ")} found ${rows} of ${file.links} links`);
    }
    if (has(unpacker)) {
      const sides = [pinned(1, [unpacker, "-dc", name]), ...commands];
      const [theirs, ...ours] = await timeCommands(sides, folder, sink, processRounds(setup));
      for (const [index, [cores, atMost, ...flags]] of cases.entries()) {
        const work = `\`${[name, ...flags].join(" ")}\`, ${cores === 1 ? "one core" : "two cores"}`;
        const against = `only unpacking, with ${unpacker}`;
        results.push({ work, against, ...slowdown(ours[index], theirs, show), target: { atMost } });
      }
    }
    for (const peer of peers.filter((peer) => isReady[peer])) {
      const command = pinned(1, PEERS[peer](name));
      // DuckDB opens its output by name, which a socket does not allow.
      const rows = await linesOf(["sh", "-c", '"$@" | cat', "sh", ...command], folder);
      demand(Math.min(rows / file.links, file.links / rows), SAME_WORK, `linkwire and ${peer}`);
      const [ours, theirs] = await timeCommands(
        [extract(1, []), command],
        folder,
        sink === "pipe" ? "null" : sink,
        PEER_ROUNDS,
      );
      const headline = HEADLINES.includes(`${name}, ${peer}`) ? `extract, ${name}` : undefined;
      results.push({ work: `\`${name}\`, one core`, against: peer, ...speedup(ours, theirs, show), headline });
    }
  }

  for (const format of [nginx, caddy]) {
    const file = writeInput(folder, format, corpus.mix, bytes);
    for (const { ending, packer, unpacker } of COMPRESSIONS.filter(({ packer }) => has(packer))) {
      compress(file, packer);
      await measure(format.name + ending, file, unpacker, LOG_LIMITS[ending], ["the script", "DuckDB"]);
    }
    rmSync(file.path);
  }
  await measure(warcGz.name, writeInput(folder, warcGz, corpus.mix, bytes), "igzip", CRAWL_LIMITS, ["warcio"]);

  return {
    method:
      `\`extract\` as a whole process, pinned with taskset, on ${bytes / MB} MB before compression, writing to ` +
      `${sinkName(setup)}. The logs are packed by gzip and zstd at their default levels. The crawl has three gzip ` +
      "members for each page. DuckDB writes only target and rel, and no peer repairs a value; each side's number of " +
      `rows is checked first.${skipped.size > 0 ? ` Missing, and so skipped: ${[...skipped].join(", ")}.` : ""}`,
    results,
  };
};
