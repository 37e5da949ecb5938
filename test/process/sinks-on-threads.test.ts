// Every command gives on several threads the bytes that it gives on one.

import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { linkwire, rowsOf, scratch } from "../support/cli.ts";

/** Faults that first come in the second and in the third range, and then in all that follow. */
function linkOf(n) {
  if (n > 7000 && n % 70 === 0) return `</${n}.woff2>; rel=preload; as=font`;
  if (n > 3000 && n % 110 === 0) return `</${n % 500}>; rel=next;;title=a`;
  return `</${n % 500}>; rel="next", </${n % 9}>; rel=up; title="${n % 20}", </a>; rel=about, </h>; rel=help`;
}

const lineOf = (n) =>
  JSON.stringify({
    time: new Date(Date.UTC(2026, 2, 2) + n * 9000).toISOString(),
    url: `https://e.com/${n}`,
    status: 200,
    padding: "x".repeat(250),
    link: linkOf(n),
  });
const log = (count) => Array.from({ length: count }, (_, n) => `${lineOf(n + 1)}\n`).join("");
const FILES = { "a.log": log(9000), "b.gz": gzipSync(log(300)), "c.log": "</c>\n" };

function run(command, flags, cwd) {
  const env = { ...process.env, LINKWIRE_COUNTERS: "1" };
  const { status, stdout, stderr } = linkwire(`${command} ${flags} .`.split(" "), { cwd, env, encoding: "latin1" });
  const [counters] = /^\{.*\n/m.exec(stderr);
  return {
    threads: JSON.parse(counters).threads,
    status,
    stderr: stderr.replace(counters, ""),
    length: stdout.length,
    digest: createHash("sha256").update(stdout).digest("hex"),
  };
}

describe("one thread, three threads and the TypeScript engine agree", { tags: ["sweep"] }, () => {
  test.each([
    "lint",
    "lint --fields time,url --output parquet",
    "lint --summary",
    "report",
    "extract --output parquet --fields time,status",
    "missing --rel up --output parquet",
    "stats --by record --output csv",
  ])("%s", (command) => {
    const cwd = scratch(FILES);
    const one = run(command, "-j 1", cwd);
    expect(one.length).toBeGreaterThan(500);
    expect(run(command, "-j 3", cwd)).toEqual({ ...one, threads: 3 });
    if (/^(?:extract|report)/.test(command))
      expect(run(command, "-j 2 --engine js", cwd)).toEqual({ ...one, threads: 2 });
  });
});

test("the example of a summary is the first in the input, whichever thread met it", () => {
  const { stdout } = linkwire(["lint", "--summary", "--json", "-j", "4", "."], { cwd: scratch(FILES) });
  expect(rowsOf(stdout).map(({ code, example }) => `${code} ${example.split(": ")[0]}`)).toEqual([
    "empty-parameter ./a.log:3080",
    "missing-rel ./c.log:1",
    "missing-crossorigin ./a.log:7070",
  ]);
});
