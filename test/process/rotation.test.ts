// Logs are rotated while they are read. A command whose output is not taken must wait, which lets each test choose
// its moment: the first rows have come, and most of the input is still to be read.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text as textOf } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readLogs } from "../../dist/logs.js";
import { CLI, scratch } from "../support/cli.ts";

const LINES = 12_000;
const lineOf = (n) => `</${n}/${"x".repeat(1000)}>; rel="a b c d e f g h"\n`;
/** Its rows are eight times as long, and far more than the threads may hold back. */
const log = Array.from({ length: LINES }, (_, n) => lineOf(n + 1)).join("");
/** Stored, so that it has as many ranges. */
const members = Buffer.concat(
  Array.from({ length: Math.ceil(log.length / 5e4) }, (_, n) =>
    gzipSync(log.slice(n * 5e4, (n + 1) * 5e4), { level: 0 }),
  ),
);

/** Tells how many rows came, and how many were not those of their line. */
async function extractWhile(args, cwd, act) {
  const fields = ["--output", "tsv", "--fields", "record,href"];
  const child = spawn(process.execPath, [CLI, "extract", ...fields, ...args], { cwd });
  const [exit, stderr] = [once(child, "exit"), textOf(child.stderr)];
  let [rows, wrong] = [-1, 0];
  for await (const row of createInterface({ input: child.stdout })) {
    if (++rows === 1) act((name) => join(cwd, name));
    const [record, href] = row.split("\t");
    if (rows > 0 && !lineOf(record).startsWith(`<${href}>`)) wrong++;
  }
  return { status: (await exit)[0], stderr: await stderr, rows, wrong };
}

const whole = (files = 1) => ({ status: 0, stderr: "", rows: LINES * 8 * files, wrong: 0 });

function rotate(path) {
  renameSync(path("log"), path("log.1"));
  writeFileSync(path("log"), "");
}

describe.runIf(process.platform !== "win32").each([
  ["a plain log on one thread", log, "1"],
  ["a plain log on two threads", log, "2"],
  ["a log that another thread unpacks", members, "2"],
])("%s", (_, content, jobs) => {
  const run = (act) => extractWhile(["--jobs", jobs, "log"], scratch({ log: content }), act);

  test("is read whole though it is rotated", { tags: ["sweep"] }, async () => {
    expect(await run(rotate)).toEqual(whole());
  });

  test("is read whole though it is deleted", { tags: ["sweep"] }, async () => {
    expect(await run((path) => rmSync(path("log")))).toEqual(whole());
  });
});

describe.each(["1", "2"])("with --jobs %s", (jobs) => {
  test.each([
    ["to nothing", (path) => truncateSync(path("log"))],
    ["in the middle of a line", (path) => truncateSync(path("log"), log.length - 500)],
    ["and grown again", (path) => writeFileSync(path("log"), "-\n".repeat(log.length))],
  ])("a log that is truncated %s is damaged, once", async (_, act) => {
    const { rows, wrong, ...told } = await extractWhile(["--jobs", jobs, "log"], scratch({ log }), act);
    expect(told).toEqual({ status: 2, stderr: expect.stringMatching(/^log(:\d+)?: the file was truncated.*\n$/) });
    expect(rows).toBeLessThan(LINES * 8);
    expect(wrong).toBe(0);
  });

  test.runIf(process.platform !== "win32")("a folder is read as it was at the start", async () => {
    const cwd = scratch({ log, "log.1": log.slice(0, lineOf(1).length * 9), "log.2": lineOf(1) });
    const result = await extractWhile(["--jobs", jobs, "."], cwd, (path) => {
      renameSync(path("log.1"), path("log.2"));
      rotate(path);
    });
    expect(result).toEqual({ ...whole(), rows: (LINES + 10) * 8 });
  });
});

test("a compressed file that is truncated under the thread that unpacks it is damaged", async () => {
  const cwd = scratch({ log: Buffer.concat([members, members, members]) });
  const { status, stderr } = await extractWhile(["--jobs", "2", "log"], cwd, (path) => truncateSync(path("log")));
  expect([status, stderr]).toEqual([2, expect.stringContaining("the file was truncated")]);
});

describe("a file that is not open yet", () => {
  async function readWhile(act) {
    const cwd = scratch({ a: "</a>; rel=a\n", b: "</b>; rel=b\n", c: "</c>; rel=last\n" });
    const seen = [];
    for await (const [{ links }] of readLogs(cwd, { onDamage: ({ message }) => seen.push(message) })) {
      if (seen.push(links.all[0].href) === 1) act((name) => join(cwd, name));
    }
    return seen;
  }

  test("is followed to its new name", async () => {
    const seen = await readWhile((path) => {
      for (const [from, to] of ["cd", "bc", "ab"]) renameSync(path(from), path(to));
    });
    expect(seen).toEqual(["/a", "/b", "/c"]);
  });

  test("is damage if another has replaced it, and that one is not read twice", async () => {
    const seen = await readWhile((path) => renameSync(path("b"), path("c")));
    expect(seen).toEqual(["/a", "/b", expect.stringContaining("another file took this name")]);
  });

  test("is damage if it has been truncated", async () => {
    const seen = await readWhile((path) => truncateSync(path("b")));
    expect(seen).toEqual(["/a", expect.stringContaining("truncated"), "/c"]);
  });
});
