// linkwire/logs and the command lean on each runtime's own zlib, files and threads.
// Here they must do on each what the checkout's command does on one thread of Node.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, inject, onTestFinished, test } from "vitest";
import { fixture, linkwire, rowsOf, scratch } from "../support/cli.ts";
import { placePrograms } from "./support/conformance.ts";
import { ROOT, start, succeed, systemTool } from "./support/programs.ts";
import { env, RUNTIMES } from "./support/runtimes.ts";

const cwd = placePrograms("logs");
const cli = join(inject("app"), "node_modules/linkwire/dist/cli.cjs");
const log = readFileSync(fixture("logs/nginx.log"), "utf8");
const example = (name) => readFileSync(join(ROOT, "examples", name));

const SOUND = {
  "access.log.gz": gzipSync(log),
  "members.log.gz": Buffer.concat([log, log.repeat(500), log, log].map((text) => gzipSync(text))),
  "access.log.br": brotliCompressSync(log),
  "access.log.zst": execFileSync(systemTool("zstd"), ["-c"], { input: log }),
  "utf-16.log": Buffer.from(`\ufeff${log}`, "utf16le"),
  "windows-1252.txt": Buffer.from('</a>; rel=next; title="\x80 \xe9"\r\n', "latin1"),
  "caddy.jsonl": readFileSync(fixture("logs/caddy.jsonl")),
  ...Object.fromEntries(
    ["crawl.warc", "session.har", "responses.csv", "curl.txt"].map((name) => [name, example(name)]),
  ),
};
const OTHERS = { "cut.log.gz": gzipSync(log.repeat(500)).subarray(0, -40), "large.log": log.repeat(12_000) };
for (const [name, bytes] of Object.entries({ ...SOUND, ...OTHERS })) writeFileSync(join(cwd, name), bytes);

const sound = Object.keys(SOUND);
const reference = (args, options) => linkwire([...args, "--jobs", "1"], { cwd, ...options });
const digest = ({ stdout, ...rest }) => ({ ...rest, stdout: createHash("sha256").update(stdout).digest("hex") });
const rows = reference(["extract", ...sound]);
const large = reference(["extract", "large.log"]);

test("every file gives rows", () => {
  expect(rows.status).toBe(0);
  expect([...new Set(rowsOf(rows.stdout).map(({ file }) => file))]).toEqual(sound);
  expect(rowsOf(large.stdout)).toHaveLength(72_000);
});

describe.each(RUNTIMES)("%s", (_, [command, ...flags]) => {
  function begin(program, args) {
    const started = start(program, args, { cwd, env });
    onTestFinished(() => void started.child.kill("SIGKILL"));
    return started;
  }
  const run = (...args) => begin(command, [...flags, cli, ...args]).ended;
  /** Runs a script in which "$@" is the command. */
  const shell = (script) => begin("bash", ["-o", "pipefail", "-c", script, "bash", command, ...flags, cli]).ended;

  test("readLogs and summarize read every format and compression on Wasm", async () => {
    const expected = {
      engine: "wasm",
      hrefs: rowsOf(rows.stdout).map(({ href }) => href),
      stats: JSON.parse(reference(["stats", "--json", ...sound]).stdout),
      streamed: JSON.parse(reference(["stats", "--json", sound[0]]).stdout),
    };
    const output = await succeed(command, [...flags, "logs.mjs", ...sound], { cwd, env });
    expect(JSON.parse(output)).toEqual([expected, expected]);
  });

  test("extract writes the same bytes", async () => {
    expect(await run("extract", "--engine", "wasm", ...sound)).toEqual(rows);
    expect(digest(await run("extract", "--jobs", "3", "large.log"))).toEqual(digest(large));
  });

  test("another thread unpacks a file, and a pipe", async () => {
    for (const [input, name] of [
      ["access.log.gz", "access.log.gz"],
      ["< access.log.gz", "-"],
    ]) {
      const { stdout } = reference(["extract", name], { input: SOUND["access.log.gz"] });
      const result = await shell(`LINKWIRE_COUNTERS=1 "$@" extract --jobs 2 ${input}`);
      expect(result).toEqual({ status: 0, stdout, stderr: expect.stringContaining('"threads":2') });
    }
  });

  test("a cut file and a missing one cost only themselves", async () => {
    const args = ["extract", "cut.log.gz", "missing.log", sound[0]];
    const expected = reference(args);
    expect(expected).toMatchObject({ status: 2, stderr: expect.stringMatching(/cut short.*missing\.log/s) });
    expect(await run(...args)).toEqual(expected);
  });

  test("it reads a pipe, and is quiet on a closed one", async () => {
    const piped = reference(["extract"], { input: SOUND[sound[0]] });
    expect(await shell(`cat ${sound[0]} | "$@" extract`)).toEqual(piped);
    const stdout = large.stdout.slice(0, large.stdout.indexOf("\n") + 1);
    expect(await shell('"$@" extract --jobs 2 large.log | head -n 1')).toEqual({ status: 0, stdout, stderr: "" });
  });

  // A worker that cannot start leaves its share to the others, so equal bytes do not show that one ran.
  test("a second thread does its share", async () => {
    const pipes = ["first", "second"].map((name) => join(scratch(), name));
    execFileSync("mkfifo", pipes);
    const running = run("extract", "--jobs", "2", "--fields", "href", ...pipes);
    // The second pipe is fed first. One thread would wait for the first for ever.
    const feed = 'echo "</2>; rel=up" > "$2" && echo "</1>; rel=up" > "$1"';
    const feeder = start("sh", ["-c", feed, "sh", ...pipes], { timeout: 60_000 });
    expect((await feeder.ended).status).toBe(0);
    expect(await running).toEqual({ status: 0, stdout: '{"href":"/1"}\n{"href":"/2"}\n', stderr: "" });
  });
});
