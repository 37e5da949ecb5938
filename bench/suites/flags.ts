// What flags, other commands and wrapped lines cost, over plain `extract`.

import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Stats } from "../../src/ingest/output/stats.ts";
import { MB, writeInput } from "../data/files.ts";
import { caddy, cri, docker, nginx } from "../data/formats.ts";
import { type Command, linesOf, linkwire, node, outputOf, pinned, timeCommands } from "../measure/commands.ts";
import { inMilliseconds, type Result, slowdown, throughput } from "../report/results.ts";
import { countRows, overlap, SAMPLE_BYTES, sinkName } from "./race.ts";
import { processRounds, type Suite } from "./suite.ts";

/** Each with the most time that it may take, over plain `extract`. */
export const FLAG_CASES: readonly (readonly [command: string, atMost: number])[] = [
  ["extract --fields url,status", 1.5],
  ["extract --where status=200", 1.5],
  ["extract --where as=font", 1.5],
  ["extract --fields time", 1.5],
  ["extract --since 2026-03-03T09:20", 1.5],
  ["stats --by day,rel", 1.5],
  ["stats --by request.user-agent", 1.5],
  ["stats --by href", 3],
  ["missing --rel canonical", 3],
  ["lint", 5],
  ["report -o report.html", 6],
];

const LOG_FORMAT =
  '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent "$http_referer" "$http_user_agent" "$sent_http_link"';

const SMALL_LOG = fileURLToPath(new URL("../../examples/access.log", import.meta.url));

interface Case {
  work: string;
  command: Command;
  atMost: number;
  /** Whether it must write a row for each link. */
  keepsAll?: boolean;
}

const CONTENT_TYPE = "application/json";

/** Holds the count of each user agent, and the filter on the content type, to what the rows themselves say. */
async function checkHeaders(name: string, folder: string, hasTypes: boolean): Promise<void> {
  const column = async (field: string, ...flags: string[]): Promise<Map<string, number>> =>
    countRows(
      await outputOf(linkwire("extract", "--fields", field, ...flags, name), folder),
      (row) => JSON.parse(row)[field],
    );
  const agents = await column("request.user-agent");
  const { groups }: Stats = JSON.parse(
    await outputOf(linkwire("stats", "--json", "--by", "request.user-agent", name), folder),
  );
  if (agents.size < 2 || overlap(agents, new Map(groups?.map(({ key, links }) => [String(key[0]), links]))) !== 1)
    throw new Error(`stats --by request.user-agent does not count the rows of ${name}`);
  if (!hasTypes) return;
  const all = await column("response.content-type");
  const kept = await column("response.content-type", "--where", `response.content-type=${CONTENT_TYPE}`);
  if (kept.size !== 1 || kept.get(CONTENT_TYPE) !== all.get(CONTENT_TYPE))
    throw new Error(`--where response.content-type does not keep the right rows of ${name}`);
}

export const flags: Suite = async (setup) => {
  const { corpus, folder, sink, bytes, against } = setup;
  const results: Result[] = [];
  for (const format of [nginx, caddy]) {
    const { name } = format;
    writeInput(folder, format, corpus.mix, SAMPLE_BYTES);
    await checkHeaders(name, folder, format === caddy);
    const file = writeInput(folder, format, corpus.mix, bytes);
    const paths = [file.path];
    const plain = pinned(1, linkwire("extract", name));
    const cases = FLAG_CASES.map(([command, atMost]): Case => {
      const keepsAll = /--fields|status=200/.test(command);
      return { work: `\`${command}\``, command: linkwire(...command.split(" "), name), atMost, keepsAll };
    });
    if (format === caddy) {
      const flags = ["--where", `response.content-type=${CONTENT_TYPE}`];
      cases.push({ work: `\`extract ${flags.join(" ")}\``, command: linkwire("extract", ...flags, name), atMost: 1.5 });
    } else {
      const command = linkwire("extract", "--log-format", LOG_FORMAT, name);
      cases.push({ work: "`extract --log-format`", command, atMost: 1.5, keepsAll: true });
      for (const [wrapped, where, atMost] of [
        [docker, "Docker's JSON", 2.5],
        [cri, "CRI", 1.5],
      ] as const) {
        paths.push(writeInput(folder, wrapped, corpus.mix, bytes).path);
        cases.push({
          work: `\`extract\` inside ${where}`,
          command: linkwire("extract", wrapped.name),
          atMost,
          keepsAll: true,
        });
      }
    }
    for (const { command } of cases.filter(({ keepsAll }) => keepsAll)) {
      const rows = await linesOf(command, folder);
      if (rows !== file.links) throw new Error(`${command.join(" ")} found ${rows} of ${file.links} links`);
    }

    const other = against ? [pinned(1, node(against, "extract", name))] : [];
    const sides = [plain, ...cases.map(({ command }) => pinned(1, command)), ...other];
    const [base, ...times] = await timeCommands(sides, folder, sink, processRounds(setup));
    const show = throughput(file.bytes);
    for (const [index, { work, atMost }] of cases.entries()) {
      results.push({
        work: `${name}, ${work}`,
        against: "plain `extract`",
        ...slowdown(times[index], base, show),
        target: { atMost },
      });
    }
    if (against) {
      results.push({
        work: `${name}, plain \`extract\``,
        against: "the other build",
        ...slowdown(base, times[cases.length], show),
        target: { atMost: 1 },
      });
    }
    for (const path of paths) rmSync(path);
  }

  if (against) {
    const sides = [linkwire("extract", SMALL_LOG), node(against, "extract", SMALL_LOG)].map((side) => pinned(1, side));
    const [ours, theirs] = await timeCommands(sides, folder, sink, 3 * setup.rounds);
    results.push({
      work: "`extract` on six lines",
      against: "the other build",
      ...slowdown(ours, theirs, inMilliseconds),
      target: { atMost: 1 },
    });
  }
  return {
    method:
      `The whole process on ${bytes / MB} MB of log, pinned to one core with taskset, writing to ${sinkName(setup)}. ` +
      "A wrapped log holds the same lines as the bare one.",
    results,
  };
};
