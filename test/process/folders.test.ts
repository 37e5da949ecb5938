// A folder reads as its tar does.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packTar } from "modern-tar";
import { expect, test } from "vitest";
import { readLogs, summarize } from "../../dist/logs.js";
import { fixture, linkwire, rowsOf, scratch } from "../support/cli.ts";

const line = (link) => `192.0.2.1 - - [03/Mar/2026:00:00:01 +0000] "GET / HTTP/1.1" 200 2 "-" "curl"${link}\n`;
const WITH_LINK = line(' "</a>; rel=next"');

/** Sorted by name. The large ones would be read in ranges. */
const FILES = {
  "a.log": WITH_LINK,
  "b.log": line("").repeat(60_000),
  "c.log": line(""),
  "empty.log": "",
  "large.md": WITH_LINK.repeat(60_000),
  "notes.txt": "Ask about the old logs.\n",
  "old/d.log": WITH_LINK,
  "old/page": readFileSync(fixture("files/page.html")),
  picture: readFileSync(fixture("files/picture.png")),
};
const noticesOf = (noun) => [
  `skipped 4 ${noun}s that are not logs: large.md, notes.txt, old/page and 1 more`,
  `no Link field found in 2 ${noun}s: b.log, c.log; if they have one, give the server's format string with --log-format, or its JSON key with --field`,
];
const told = (name, noun) =>
  noticesOf(noun)
    .map((notice) => `${name}: ${notice}\n`)
    .join("");

function prepare(files = FILES) {
  const cwd = scratch();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, "logs", path)), { recursive: true });
    writeFileSync(join(cwd, "logs", path), content);
  }
  return cwd;
}

test.each(["1", "2", "3"])("with --jobs %s", (jobs) => {
  const cwd = prepare();
  const { status, stdout, stderr } = linkwire(["extract", "--jobs", jobs, "logs"], { cwd });
  expect([status, stderr]).toEqual([0, told("logs", "file")]);
  expect(rowsOf(stdout).map(({ file }) => file)).toEqual(["logs/a.log", "logs/old/d.log"]);
  const stats = linkwire(["stats", "--json", "--jobs", jobs, "logs"], { cwd });
  expect([stats.stderr, JSON.parse(stats.stdout)]).toMatchObject([stderr, { links: 2, records: 60_003, unread: 0 }]);
});

test("as a tar file", async () => {
  const entries = Object.entries(FILES).map(([name, body]) => ({ header: { name, size: body.length }, body }));
  const { status, stdout, stderr } = linkwire(["extract"], { input: await packTar(entries) });
  expect([status, stderr, rowsOf(stdout).length]).toEqual([0, told("-", "member"), 2]);
});

test("through readLogs and summarize", async () => {
  const folder = join(prepare(), "logs");
  const notices = [];
  const onNotice = (notice) => notices.push(notice);
  const records = [];
  for await (const batch of readLogs(folder, { onNotice })) records.push(...batch);
  expect([records.length, (await summarize(folder, { onNotice })).links]).toEqual([2, 2]);
  const expected = noticesOf("file").map((message) => ({ file: folder, record: 0, message }));
  expect(notices).toEqual([...expected, ...expected]);
});

test.each(["1", "2"])("each folder has its own notices, and a named file is not skipped, with --jobs %s", (jobs) => {
  const cwd = prepare({ "a/x.png": "", "b/y.png": "", "values.md": WITH_LINK });
  const { stdout, stderr } = linkwire(["extract", "--jobs", jobs, "logs/a", "logs/values.md", "logs/b"], { cwd });
  expect([rowsOf(stdout).length, stderr]).toEqual([
    1,
    "logs/a: skipped 1 file that is not a log: x.png\nlogs/b: skipped 1 file that is not a log: y.png\n",
  ]);
});

test("the standard members of a WACZ get no notice", () => {
  expect(linkwire(["extract", fixture("files/wacz.wacz")])).toMatchObject({ status: 0, stderr: "" });
});
