// Threads over one compressed file must give what one thread gives.

import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, createWriteStream, openSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, linkwire, scratch } from "../support/cli.ts";

/** Bytes that do not compress, so that a few members fill a range. */
const noise = (seed, outputLength) => createHash("shake256", { outputLength }).update(String(seed)).digest();
const concat = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const changed = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 0x55, at, at + 1);

const text = Buffer.from(
  Array.from({ length: 60_000 }, (_, n) => `</${noise(n, 90).toString("hex")}>; rel=next\n`).join(""),
);
/** As bgzip writes them: members end in the middle of lines. */
const blocks = (bytes, size) =>
  concat(
    ...Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
      gzipSync(bytes.subarray(n * size, (n + 1) * size)),
    ),
  );

function record(n, body) {
  const block = concat(`HTTP/1.1 200 OK\r\nLink: </${n}>; rel=next\r\n\r\n`, body);
  const head = `WARC/1.0\r\nWARC-Type: response\r\nWARC-Target-URI: https://e.com/${n}\r\nContent-Length: ${block.length}\r\n\r\n`;
  return gzipSync(concat(head, block, "\r\n\r\n"), { level: 0 });
}
/** Bodies that are gzip files themselves lie in the crawl as they are, and look like its members. */
const crawl = (body) => concat(...Array.from({ length: 200 }, (_, n) => record(n, body(n))));

const single = gzipSync(text);
const many = blocks(text, 60_000);

/** With the threads that `--jobs 3` must use. */
const FILES = [
  ["one member", single, 2],
  ["one member, cut short", single.subarray(0, -5000), 2],
  ["many members", many, 3],
  ["members larger than a range", blocks(text, 2_500_000), 3],
  ["many members, and padding", concat(many, Buffer.alloc(1 << 20), many), 3],
  ["many members, one damaged early", changed(many, 100_000), 1],
  ["many members, two damaged late", changed(changed(many, 4_000_000), 5_500_000), 3],
  ["many members, cut short", many.subarray(0, -5000), 3],
  ["a crawl of gzipped pages", crawl((n) => gzipSync(noise(n, 30_000))), 3],
  ["a crawl of crawls", crawl((n) => (n % 9 === 8 ? blocks(noise(n, 200_000), 1000) : noise(n, 20_000))), undefined],
];

function run(args, options) {
  const { stdout, stderr, status } = linkwire(args, { ...options, env: { ...process.env, LINKWIRE_COUNTERS: "1" } });
  const lines = stderr.trimEnd().split("\n");
  const { threads } = JSON.parse(
    lines.splice(
      lines.findIndex((line) => line[0] === "{"),
      1,
    )[0],
  );
  return {
    threads,
    status,
    messages: lines,
    length: stdout.length,
    digest: createHash("sha256").update(stdout).digest("hex"),
  };
}

describe("a compressed file gives the same on any number of threads", () => {
  test.each(FILES)("%s", { tags: ["sweep"] }, (name, bytes, threads) => {
    const cwd = scratch({ file: bytes });
    const one = run(["extract", "file", "--jobs", "1"], { cwd });
    expect(one).toMatchObject({ threads: 1, status: /cut|damaged/.test(name) ? 2 : 0 });
    expect(one.length).toBeGreaterThan(10_000);
    expect(run(["extract", "file", "--jobs", "3"], { cwd })).toEqual({
      ...one,
      threads: threads ?? expect.any(Number),
    });
    expect(run(["extract", "file", "--jobs", "2", "--engine", "js"], { cwd })).toEqual({
      ...one,
      threads: threads ? Math.min(threads, 2) : expect.any(Number),
    });
  });

  test.each([
    ["first", (large, small) => [large, small, large]],
    ["after small ones", (large, small) => [small, large, large, small]],
  ])("large members, %s, are unpacked once and by a worker", (_, arrange) => {
    // More than a worker reads on a guess.
    const large = gzipSync(concat("</a>; rel=next\n", Buffer.alloc(35 << 20, `#${"-".repeat(1022)}\n`)), { level: 0 });
    const cwd = scratch({ file: concat(...arrange(large, gzipSync("</b>; rel=next\n"))) });
    const env = { ...process.env, LINKWIRE_COUNTERS: "1" };
    const [one, two] = ["1", "2"].map((jobs) => linkwire(["extract", "file", "--jobs", jobs], { cwd, env }));
    expect([two.status, two.stdout]).toEqual([0, one.stdout]);
    expect(JSON.parse(two.stderr)).toMatchObject({ threads: 2, unpackedHere: 0 });
  });

  test("of many small members, the reading thread unpacks some", () => {
    const options = { cwd: scratch({ file: many }), env: { ...process.env, LINKWIRE_COUNTERS: "1" } };
    expect(JSON.parse(linkwire(["stats", "file", "--jobs", "2"], options).stderr).unpackedHere).toBeGreaterThan(0);
  });

  test("with --skip-bodies", () => {
    const cwd = scratch({ file: crawl((n) => gzipSync(noise(n, 30_000))) });
    const whole = run(["extract", "file", "--jobs", "1"], { cwd });
    expect(run(["extract", "file", "--skip-bodies", "--jobs", "3"], { cwd })).toEqual({ ...whole, threads: 3 });
  });

  test.each(["extract", "stats", "lint"])("%s on standard input", (command) => {
    const input = changed(many, 2_000_000);
    expect(run([command, "--jobs", "2"], { input })).toEqual({
      ...run([command, "--jobs", "1"], { input }),
      threads: 2,
    });
  });
});

test("a plain file is read on as many threads as are asked for", () => {
  const cwd = scratch({ file: text });
  expect([1, 2, 3].map((jobs) => run(["stats", "file", "--jobs", `${jobs}`], { cwd }).threads)).toEqual([1, 2, 3]);
});

test.each(["1", "2"])("on %s threads, a plain file is read straight into the kernel's memory", (jobs) => {
  const options = { cwd: scratch({ file: text }), env: { ...process.env, LINKWIRE_COUNTERS: "1" } };
  const { stderr } = linkwire(["stats", "file", "--jobs", jobs], options);
  expect(JSON.parse(stderr).bytesInPlace).toBeGreaterThan(text.length * 0.8);
});

test("small files start no thread unasked", () => {
  const bytes = gzipSync("</a>; rel=next\n");
  expect(run(["extract", "a", "b"], { cwd: scratch({ a: bytes, b: bytes }) }).threads).toBe(1);
  expect(run(["extract"], { input: bytes }).threads).toBe(1);
});

describe.runIf(process.platform === "linux")("Ctrl-C gives the counts so far, while pipes are silent", () => {
  /** The writes outgrow a pipe, so the command has read most of them when they are done. */
  async function interrupt(args, bytes, pipesOf, cwd, stdin = "pipe") {
    const child = spawn(process.execPath, [CLI, "stats", "--json", ...args], { cwd, stdio: [stdin, "pipe", "ignore"] });
    const pipes = pipesOf(child);
    onTestFinished(() => {
      child.kill("SIGKILL");
      for (const pipe of pipes) pipe.destroy();
    });
    await Promise.all(pipes.map((pipe) => new Promise((resolve) => pipe.write(bytes, resolve))));
    child.kill("SIGINT");
    const [output, [, signal]] = await Promise.all([textOf(child.stdout), once(child, "exit")]);
    const { links, unread } = JSON.parse(output);
    expect({ signal, unread }).toEqual({ signal: "SIGINT", unread: 0 });
    return links;
  }
  const longer = concat(many, many, many);

  test.each([
    ["plain", text],
    ["unpacked by another thread", longer],
  ])("standard input, %s", async (_, bytes) => {
    expect(await interrupt(["--jobs", "2"], bytes, (child) => [child.stdin])).toBeGreaterThan(50_000);
  });

  test("standard input as a shell's pipe, which is no socket", async () => {
    const cwd = scratch();
    spawnSync("mkfifo", ["a"], { cwd });
    const stdin = openSync(join(cwd, "a"), "r+");
    onTestFinished(() => closeSync(stdin));
    const pipes = () => [createWriteStream(join(cwd, "a"))];
    expect(await interrupt([], text, pipes, cwd, stdin)).toBeGreaterThan(50_000);
  });

  test("a named pipe on each of two threads", async () => {
    const cwd = scratch();
    spawnSync("mkfifo", ["a", "b"], { cwd });
    const pipes = () => ["a", "b"].map((name) => createWriteStream(join(cwd, name)));
    expect(await interrupt(["--jobs", "2", "a", "b"], text, pipes, cwd)).toBeGreaterThan(100_000);
  });
});

describe.runIf(process.platform === "linux")("Ctrl-C does not wait for the next read of a file", () => {
  const LINES = 2_000_000;
  /** One read takes all of it. Its first line is damaged, which tells when the reading has begun. */
  const packed = gzipSync(`{"link":"</cut\n${'{"link":"</a>; rel=a"}\n'.repeat(LINES)}`);

  async function interrupt(args) {
    const cwd = scratch({ packed });
    const child = spawn(process.execPath, [CLI, ...args, "--engine", "js", "packed"], { cwd });
    await once(child.stderr, "data");
    child.kill("SIGINT");
    const [output, [, signal]] = await Promise.all([textOf(child.stdout), once(child, "exit")]);
    expect([signal, readdirSync(cwd)]).toEqual(["SIGINT", ["packed"]]);
    return output;
  }

  test("stats has counted only a part", async () => {
    expect(JSON.parse(await interrupt(["stats", "--json"])).links).toBeLessThan(LINES);
  });

  test.each(["extract -o out.parquet", "report -o out.html"])("%s leaves no file", async (command) => {
    expect(await interrupt(command.split(" "))).toBe("");
  });
});
