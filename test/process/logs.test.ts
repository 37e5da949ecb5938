// Logs and archives through the built command, on each engine and on one and two threads.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, linkwire, rowsOf, scratch } from "../support/cli.ts";

const expected = Object.entries(JSON.parse(readFileSync(fixture("files/expected.json"), "utf8")));

/** Files that take the same flags share a run. One that has damage to report has its own. */
const runs = new Map();
for (const [name, { args = [], says, rows, times = 1 }] of expected) {
  const key = says ? name : args.join(" ");
  const file = { name, rows: Array(times).fill(rows).flat() };
  runs.set(key, { args, says, files: [...(runs.get(key)?.files ?? []), file] });
}

const NOW = "2026-03-04T10:00:00.123456789Z";
const PARTS = {
  CRI: (stream, text, isLast) => `${NOW} ${stream} ${isLast ? "F" : "P"} ${text}`,
  Docker: (stream, text, isLast) => JSON.stringify({ log: isLast ? `${text}\n` : text, stream, time: NOW }),
  "Fluent Bit": (stream, log, isLast) => JSON.stringify({ time: NOW, stream, logtag: isLast ? "F" : "P", log }),
};

describe.each(["js", "wasm"].flatMap((engine) => ["1", "2"].map((jobs) => [engine, jobs])))(
  "--engine %s -j %s",
  (engine, jobs) => {
    const extract = (args, options) => linkwire(["extract", "--engine", engine, "-j", jobs, ...args], options);

    test.each([...runs])("the producers' files give their rows: %s", (_, { args, says, files }) => {
      const fields = new Set(["file", ...files.flatMap(({ rows }) => rows.flatMap(Object.keys))]);
      const run = extract([...args, "--fields", [...fields].join(), ...files.map(({ name }) => name)], {
        cwd: fixture("files"),
      });
      expect(run.status, run.stderr).toBe(says ? 2 : 0);
      // The file's name must not be what matches.
      if (says) expect(run.stderr.replaceAll(files[0].name, "")).toMatch(new RegExp(says, "i"));
      for (const { name, rows } of files) {
        const found = rowsOf(run.stdout).filter(({ file }) => file.split("!")[0] === name);
        expect(found, name).toMatchObject(rows);
      }
    });

    test.each(Object.entries(PARTS))("the parts of %s are joined across the threads' ranges", (_, write) => {
      const numbers = Array.from({ length: 100 }, (_, n) => n);
      const lines = numbers.flatMap((n) => {
        const parts = JSON.stringify({
          url: `https://h${n}/`,
          pad: "x".repeat(40_000),
          link: `<${n}>; rel=next`,
        }).match(/.{1,16384}/g);
        return parts.flatMap((text, index) => [write("stdout", text, index === 2), write("stderr", "tick", true)]);
      });
      const options = {
        cwd: scratch({ log: `${lines.join("\n")}\n` }),
        env: { ...process.env, LINKWIRE_COUNTERS: "1" },
      };
      const { status, stdout, stderr } = extract(["log", "--fields", "record,href"], options);
      expect([status, JSON.parse(stderr).threads]).toEqual([0, Number(jobs)]);
      expect(rowsOf(stdout)).toEqual(numbers.map((n) => ({ record: 6 * n + 1, href: `https://h${n}/${n}` })));
    });
  },
);

test("a long wrapped line keeps its text outside ASCII", () => {
  const line = `::1 - - [03/Mar/2026:09:14:07 +0000] "GET / HTTP/1.1" 200 1 "</é>; rel=next; title=${"a".repeat(9 << 20)}"`;
  const { stdout } = linkwire(["extract", "--fields", "href"], { input: JSON.stringify({ log: line }) });
  expect(stdout).toBe('{"href":"/é"}\n');
});
