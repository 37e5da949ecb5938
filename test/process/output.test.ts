// -o FILE. test/integration/parquet.test.ts reads the Parquet files.

import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  closeSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, linkwire, scratch } from "../support/cli.ts";

const LOG = '{"time":"2026-03-02T01:30:00Z","url":"https://e.com/","status":200,"link":"</a>; rel=preload"}\n';

function folder(files = {}) {
  const cwd = scratch({ "a.log": LOG, "out.csv": "older", ...files });
  return {
    cwd,
    run: (line, options) => linkwire(line.split(" "), { cwd, ...options }),
    read: (name = "out.csv") => readFileSync(join(cwd, name), "utf8"),
    hidden: () => readdirSync(cwd).filter((name) => name[0] === "."),
  };
}

test.each([
  ["extract", "out.csv", "--output csv"],
  ["extract", "OUT.TSV", "--output tsv"],
  ["extract", "out.jsonl", "--output ndjson"],
  ["extract", "out", "--output ndjson"],
  ["extract --output table", "out.csv", "-q"],
  ["extract", "out.parquet", "--output parquet"],
  ["missing --rel next", "out.csv", "--output csv"],
  ["stats", "out.txt", "-q"],
  ["stats", "out.json", "--json"],
  ["stats --by day", "out.json", "--json"],
  ["stats --by day", "out.ndjson", "--output ndjson"],
  ["stats --by day", "out.csv", "--output csv"],
  ["lint", "out.txt", "-q"],
  ["lint", "out.jsonl", "--json"],
  ["lint --summary", "out.csv", "--output csv"],
  ["report", "out.html", "-q"],
])("%s -o %s writes what %s does", (command, name, flags) => {
  const { run, read, hidden } = folder();
  expect(run(`${command} a.log -o ${name}`)).toMatchObject({ status: 0, stdout: "" });
  expect(read(name).length).toBeGreaterThan(20);
  expect(read(name)).toBe(run(`${command} ${flags} a.log`).stdout);
  expect(hidden()).toEqual([]);
});

test("lint writes rows", () => {
  expect(folder().run("lint --summary --output csv a.log").stdout).toMatch(
    /^code,severity,count,first,last,example\nmissing-as,warning,1,(2026-03-02T01:30:00.000Z,){2}"a\.log:1: .*"\n$/,
  );
});

test("several threads write to the file", () => {
  const { run, read } = folder({ "big.log": LOG.repeat(40_000) });
  const { stderr } = run("extract -j 2 big.log a.log -o out.csv", { env: { ...process.env, LINKWIRE_COUNTERS: "1" } });
  expect(JSON.parse(stderr).threads).toBe(2);
  expect(read() === run("extract -j 1 --output csv big.log a.log").stdout).toBe(true);
});

describe("an older file stays whole", () => {
  test.each([
    ["extract a.log nowhere.log", /out\.csv was not written.*nowhere\.log.*no such file/],
    ["extract junk", /junk: this is binary data, not text.*out\.csv was not written/s],
    ["stats --merge --output csv junk", /not a report/],
    ["stats a.log", /--by/],
    ["report a.log", /-o report\.html/],
  ])("after %s", (command, message) => {
    const { run, read, hidden } = folder({ junk: "\x01\x02\0\0\0\x03\0\x04\x05" });
    expect(run(`${command} -o out.csv`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect([read(), hidden()]).toEqual(["older", []]);
  });

  test("when the output cannot all be written", () => {
    const { cwd, read, hidden } = folder({ "a.log": LOG.repeat(1000) });
    const args = ["-c", 'ulimit -f 8; exec "$@"', "-", process.execPath, CLI, "extract", "a.log", "-o", "out.csv"];
    const { status, stderr } = spawnSync("bash", args, { cwd, encoding: "utf8" });
    expect([status, stderr, read(), hidden()]).toEqual([2, expect.stringContaining("cannot write"), "older", []]);
  });

  test.each([
    ["extract", "SIGINT"],
    ["extract", "SIGTERM"],
    ["extract --output parquet", "SIGHUP"],
    ["stats --by rel", "SIGINT"],
    ["lint", "SIGTERM"],
  ])("when %s gets %s on a pipe that has fallen silent", async (command, signal) => {
    const { cwd, read, hidden } = folder();
    const child = spawn(process.execPath, [CLI, ...command.split(" "), "-o", "out.csv"], { cwd });
    await new Promise((resolve) => child.stdin.write(LOG.repeat(20_000), resolve));
    expect([read(), hidden().length]).toEqual(["older", 1]);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expect([read(), hidden()]).toEqual(["older", []]);
  });
});

test("what could be read of damaged input is written, with exit code 2", () => {
  const { run, read } = folder({ "a.log": `${LOG}{"link":"</cut\n${LOG}` });
  expect(run("extract --fields record a.log -o out.csv").status).toBe(2);
  expect(read()).toBe("record\n1\n3\n");
});

test.each([
  "extract a.log -o a.log",
  "extract a.log -o ./logs/../a.log",
  "extract a.log -o soft",
  "extract soft -o a.log",
  "extract a.log -o hard",
  "extract -o a.log",
  "lint logs -o a.log",
  "report . -o a.log",
  "stats --merge a.log -o a.log",
])("%s does not overwrite its input", (command) => {
  const { cwd, run, read } = folder();
  mkdirSync(join(cwd, "logs"));
  symlinkSync("a.log", join(cwd, "soft"));
  symlinkSync("../a.log", join(cwd, "logs/b.log"));
  linkSync(join(cwd, "a.log"), join(cwd, "hard"));
  const input = openSync(join(cwd, "a.log"));
  const { status, stderr } = run(command, { stdio: [input] });
  closeSync(input);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/ is (?:the|standard) input.*name another file/)]);
  expect([read("a.log"), read("hard")]).toEqual([LOG, LOG]);
});

test("a new file may lie in an input folder, and is not read", () => {
  const cwd = scratch({ "a.log": LOG });
  expect(linkwire(["extract", "--fields", "file", ".", "-o", "new.csv"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "new.csv"), "utf8")).toBe("file\n./a.log\n");
});

test("a file keeps its mode, and a link its place", () => {
  const { cwd, run, read } = folder();
  chmodSync(join(cwd, "out.csv"), 0o640);
  for (const target of ["out.csv", "new.csv"]) {
    symlinkSync(target, join(cwd, `to-${target}`));
    run(`extract --fields rel a.log -o to-${target}`);
    expect([read(target), lstatSync(join(cwd, `to-${target}`)).isSymbolicLink()]).toEqual(["rel\npreload\n", true]);
  }
  writeFileSync(join(cwd, "usual"), "");
  const modeOf = (name) => statSync(join(cwd, name)).mode & 0o777;
  expect([modeOf("out.csv"), modeOf("new.csv")]).toEqual([0o640, modeOf("usual")]);
});

test("a named pipe, and standard output by any name, are written directly", async () => {
  const { cwd, run } = folder();
  const rows = run("extract a.log").stdout;
  for (const name of ["-", "/dev/stdout"]) expect(run(`extract a.log -o ${name}`).stdout).toBe(rows);
  execFileSync("mkfifo", ["pipe"], { cwd });
  const child = spawn(process.execPath, [CLI, "extract", "a.log", "-o", "pipe"], { cwd });
  expect(readFileSync(join(cwd, "pipe"), "utf8")).toBe(rows);
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(statSync(join(cwd, "pipe")).isFIFO()).toBe(true);
});

test.each([
  ["nowhere/out.csv", "cannot write nowhere/out.csv: no such file or folder"],
  [".", "this is a folder"],
  ["out.csv.gz", "does not compress"],
])("-o %s is refused", (name, message) => {
  const { run, hidden } = folder();
  expect(run(`extract a.log -o ${name}`)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(hidden()).toEqual([]);
});

test("the Parquet library loads only for Parquet", () => {
  const probe =
    'process.on("exit", () => console.error(Object.keys(require.cache).filter((path) => require("fs").readFileSync(path, "utf8").includes("RLE_DICTIONARY") && path !== __filename).length))';
  const { run } = folder({ "probe.cjs": probe });
  const loads = (name) => run(`extract a.log -o ${name}`, { node: ["-r", "./probe.cjs"] }).stderr;
  expect([loads("out.csv"), loads("out.parquet")]).toEqual(["0\n", "1\n"]);
});
