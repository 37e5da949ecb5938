// Files as they are kept on disk, beside other tools and beside only unpacking them.

import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { COMPRESSIONS, type Compression, compress, MB, writeInput, writeRepeated } from "../data/files.ts";
import { caddy, type FileFormat, nginx, warcGz } from "../data/formats.ts";
import { canonical } from "../measure/calls.ts";
import {
  type Command,
  isInstalled,
  linesOf,
  linkwire,
  node,
  outputOf,
  pinned,
  program,
  timeCommands,
} from "../measure/commands.ts";
import type { Times } from "../measure/rounds.ts";
import { type Result, slowdown, speedup, throughput } from "../report/results.ts";
import { countRows, overlap, SAMPLE_BYTES, sinkName } from "./race.ts";
import { demand, processRounds, SAME_WORK, type Setup, type Suite } from "./suite.ts";

interface Peer {
  readonly name: string;
  readonly program: string;
  /** The field of ours that its `href` is. */
  readonly href: "href" | "target";
  args(file: string, cores: number): string[];
  /** A close peer runs in every round, and on two cores too. The others take so long that noise matters little. */
  readonly isClose?: boolean;
}

const LOG_PEERS: readonly Peer[] = [
  {
    name: "ClickHouse",
    program: "clickhouse",
    href: "target",
    args: (file, cores) => [file, `${cores}`],
    isClose: true,
  },
  { name: "DuckDB", program: "duckdb", href: "target", args: (file) => [file] },
  { name: "the script", program: "script", href: "href", args: (file) => ["extract", file] },
];
const WARCIO: Peer = { name: "warcio", program: "warcio", href: "target", args: (file) => [file] };
const DISTANT_ROUNDS = 2;

interface StoredFile {
  readonly name: string;
  readonly format: FileFormat;
  readonly compression?: Compression;
  /** How many compressed files are joined in it, as `cat` joins rotated logs. */
  readonly parts?: number;
  readonly peers: readonly Peer[];
  /** How many times as fast as a close peer it is to be. */
  readonly lead?: number;
  /** The most time over only unpacking, on one core and on two. */
  readonly limits: readonly [number, number];
  /** The same on one core with `--skip-bodies`. */
  readonly skipLimit?: number;
  /** Whether the chart shows every peer, and not only the fastest. */
  readonly showsAll?: boolean;
}

const [GZIP, ZSTD] = COMPRESSIONS;
const GZIPPED = { compression: GZIP, peers: LOG_PEERS, limits: [2.5, 1.7] } as const;
const ZSTANDARD = { compression: ZSTD, peers: LOG_PEERS, limits: [3, 2] } as const;

const FILES: readonly StoredFile[] = [
  { ...GZIPPED, name: "nginx.log.gz", format: nginx, lead: 2, showsAll: true },
  { ...ZSTANDARD, name: "nginx.log.zst", format: nginx },
  { ...GZIPPED, name: "caddy.jsonl.gz", format: caddy, lead: 1.6 },
  { ...ZSTANDARD, name: "caddy.jsonl.zst", format: caddy, lead: 1.3 },
  { ...ZSTANDARD, name: "joined.jsonl.zst", format: caddy, parts: 4, peers: [LOG_PEERS[0]], lead: 1.3 },
  { name: warcGz.name, format: warcGz, peers: [WARCIO], limits: [1.7, 1], skipLimit: 0.4 },
];

function write({ folder, corpus }: Setup, file: StoredFile, bytes: number): { bytes: number; links: number } {
  const { name, format, compression, parts = 1 } = file;
  const plain = writeInput(folder, format, corpus.mix, bytes / parts);
  if (!compression) return plain;
  const packed = compress(plain, compression);
  rmSync(plain.path);
  if (parts > 1) writeRepeated(join(folder, name), readFileSync(packed), parts);
  return { bytes: plain.bytes * parts, links: plain.links * parts };
}

const commandOf = (peer: Peer, { name }: StoredFile, cores: number): Command =>
  pinned(cores, node(program(peer.program), ...peer.args(name, cores)));

/** The share of links that linkwire and a peer both find. */
async function compare(peer: Peer, file: StoredFile, folder: string): Promise<number> {
  const links = async (command: Command, field: string): Promise<Map<string, number>> =>
    // The databases open their output by name, which a socket does not allow.
    countRows(await outputOf(["sh", "-c", '"$@" | cat', "sh", ...command], folder), (text) => {
      const row = JSON.parse(text);
      return `${row.rel?.toLowerCase()} ${canonical(row[field])}`;
    });
  const ours = await links(linkwire("extract", "--fields", `rel,${peer.href}`, file.name), peer.href);
  const theirs = await links(commandOf(peer, file, 1), "href");
  return demand(overlap(ours, theirs), SAME_WORK, `${file.name}: linkwire and ${peer.name}`);
}

async function measure(
  setup: Setup,
  file: StoredFile,
  peers: readonly Peer[],
  unpacker: string | undefined,
): Promise<Result[]> {
  const { folder, sink } = setup;
  const { name, limits, skipLimit, lead } = file;
  write(setup, file, Math.min(setup.bytes, SAMPLE_BYTES * (file.compression ? 1 : 10)));
  const agreements = new Map<Peer, number>();
  for (const peer of peers) agreements.set(peer, await compare(peer, file, folder));

  const { bytes, links } = write(setup, file, setup.bytes);
  const cores = availableParallelism() > 1 ? [1, 2] : [1];
  const ours = cores.map((count) => pinned(count, linkwire("extract", name)));
  const skipping = skipLimit ? pinned(1, linkwire("extract", "--skip-bodies", name)) : undefined;
  for (const command of skipping ? [...ours, skipping] : ours) {
    const rows = await linesOf(command, folder);
    if (rows !== links) throw new Error(`${command.join(" ")} found ${rows} of ${links} links`);
  }

  const unpacking = unpacker ? pinned(1, [unpacker, "-dcf", name]) : undefined;
  const rivals = peers.flatMap((peer) =>
    (peer.isClose ? cores : [1]).map((count) => ({ peer, count, command: commandOf(peer, file, count) })),
  );
  const times = new Map<Command, Times>();
  async function time(commands: Command[], rounds: number): Promise<void> {
    const all = await timeCommands(commands, folder, sink, rounds);
    for (const [index, command] of commands.entries()) times.set(command, all[index]);
  }
  const commandsOf = (isClose: boolean): Command[] =>
    rivals.filter(({ peer }) => Boolean(peer.isClose) === isClose).map(({ command }) => command);
  await time(
    [...ours, skipping, unpacking, ...commandsOf(true)].filter((side) => side !== undefined),
    processRounds(setup),
  );
  await time(commandsOf(false), Math.min(DISTANT_ROUNDS, processRounds(setup)));

  const show = throughput(bytes);
  const of = (command: Command): Times => times.get(command) ?? [];
  const work = (count: number, flag = ""): string => `\`${name}${flag}\`, ${count === 1 ? "one core" : "two cores"}`;
  const raced = rivals.map(({ peer, count, command }) => ({
    peer,
    count,
    // Both sides count with the same number of rounds.
    ...speedup(of(ours[count - 1]).slice(0, of(command).length), of(command), show),
  }));
  const least = Math.min(...raced.filter(({ count }) => count === 1).map(({ figure }) => figure));
  const results = raced.map(({ peer, count, ...measured }): Result => {
    const isFastest = count === 1 && measured.figure === least;
    return {
      work: work(count),
      against: isFastest && peers.length > 1 ? `${peer.name}, the fastest peer` : peer.name,
      ...measured,
      target: peer.isClose && lead ? { atLeast: lead } : undefined,
      agreement: agreements.get(peer),
      headline: isFastest || (count === 1 && file.showsAll) ? `extract, ${name}` : undefined,
    };
  });
  const limit = (work: string, side: Command, against: string, other: Command, atMost: number): void =>
    void results.push({ work, against, ...slowdown(of(side), of(other), show), target: { atMost } });
  if (ours[1]) limit(work(2), ours[1], "one core", ours[0], 1);
  if (unpacking) {
    const against = `only unpacking, with ${unpacker}`;
    for (const [index, side] of ours.entries()) limit(work(index + 1), side, against, unpacking, limits[index]);
    if (skipping && skipLimit) limit(work(1, " --skip-bodies"), skipping, against, unpacking, skipLimit);
  }
  return results;
}

export const stored: Suite = async (given) => {
  // The databases cannot write to the socket that stands for a pipe.
  const setup: Setup = given.sink === "pipe" ? { ...given, sink: "null" } : given;
  const missing = new Set<string>();
  const has = (name: string, isThere = isInstalled(name)): boolean => isThere || !missing.add(name);
  const loads = (peer: Peer): boolean =>
    peer.program === "script" || has(peer.name, spawnSync(process.execPath, [program(peer.program)]).status === 0);
  const ready = [...LOG_PEERS, WARCIO].filter((peer) => setup.wants(peer.name) && loads(peer));

  const results: Result[] = [];
  for (const file of FILES.filter(({ name }) => setup.wants(name))) {
    const { packer, unpacker } = file.compression ?? GZIP;
    if (!has(packer)) continue;
    const peers = file.peers.filter((peer) => ready.includes(peer));
    results.push(...(await measure(setup, file, peers, has(unpacker) ? unpacker : undefined)));
  }
  const advice = "`npm install --prefix bench/peers` installs ClickHouse and DuckDB";
  return {
    method:
      `\`extract\` as a whole process, pinned with taskset, on ${setup.bytes / MB} MB before compression, writing to ` +
      `${sinkName(setup)}. The logs are packed by gzip and zstd at their default levels, and the joined file is four ` +
      "Caddy logs, each packed by itself. The crawl has three gzip members for each page. ClickHouse and DuckDB write " +
      "only target and rel, and no peer repairs a value. The links of each peer are first compared with ours on a " +
      "small file of the same kind, and ours are counted on the whole file." +
      (missing.size > 0 ? ` Missing, and so skipped: ${[...missing].join(", ")}; ${advice}.` : ""),
    results,
  };
};
