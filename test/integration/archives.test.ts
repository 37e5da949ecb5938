// Archives as the real tar and zip write them, read from a file and from a pipe.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fixture, linkwire, rowsOf, scratch } from "../support/cli.ts";
import { ROOT } from "./support/programs.ts";

const log = readFileSync(fixture("logs/nginx.log"), "utf8");
const FILES = {
  "logs/access.log": log.repeat(400),
  "logs/access.log.2.gz": gzipSync(log),
  "logs/Sitzung ä.har": readFileSync(join(ROOT, "examples/session.har")),
  [`logs/${"deep/".repeat(22)}crawl.warc`]: readFileSync(join(ROOT, "examples/crawl.warc")),
};

/** A folder of logs in which `script` has run, with the files' paths as its arguments. */
function prepare(script) {
  const cwd = scratch();
  for (const [path, content] of Object.entries(FILES)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), content);
  }
  symlinkSync("access.log", join(cwd, "logs/latest"));
  const run = (text) => execFileSync("bash", ["-eo", "pipefail", "-c", text, "bash", ...Object.keys(FILES)], { cwd });
  run(script);
  const loose = (prefix) =>
    rowsOf(linkwire(["extract", ...Object.keys(FILES)], { cwd }).stdout).map((row) => ({
      ...row,
      file: prefix + row.file,
    }));
  return { cwd, run, loose };
}

test.each([
  'tar --format=gnu -cf packed "$@" logs/latest',
  'tar --format=pax -czf packed "$@"',
  'tar --format=ustar --zstd -cf packed "$@"',
  'tar -cf - "$@" | bgzip > packed',
  'tar -cf - "$@" | pixz > packed',
  'tar -V "a label" -cf packed "$@"',
  'zip -q -y - "$@" logs/latest > packed',
  'zip -q -y - "$@" logs/latest | cat > packed',
  'zip -q - "$@" > packed',
  'zip -q -fz packed.zip "$@" && mv packed.zip packed',
  'zip -q - "$@" | cat > packed',
  'zip -q -0 - "$@" | cat > packed',
  'zip -q -Z bzip2 packed.zip "$@" && mv packed.zip packed',
])("%s", (script) => {
  const { cwd, loose } = prepare(script);
  const fromFile = linkwire(["extract", "packed"], { cwd });
  expect({ ...fromFile, stdout: rowsOf(fromFile.stdout) }).toEqual({ status: 0, stdout: loose("packed!"), stderr: "" });
  const piped = linkwire(["extract", "--jobs", "2"], { input: readFileSync(join(cwd, "packed")) });
  expect({ ...piped, stdout: rowsOf(piped.stdout) }).toEqual({ status: 0, stdout: loose("-!"), stderr: "" });
});

test.each(["tar --format=v7 -cf packed logs/access.log", "zip -q - - < logs/access.log | cat > packed"])(
  "%s",
  (script) => {
    const { cwd } = prepare(script);
    const [packed, loose] = ["packed", "logs/access.log"].map((file) =>
      linkwire(["extract", "--fields", "record,href", file], { cwd }),
    );
    expect(packed).toEqual(loose);
  },
);

test.each(["tar -czf whole logs/access.log", "zip -q - logs/access.log > whole"])("cut: %s", (script) => {
  const { cwd, loose } = prepare(`${script}; head -c -300 whole > packed`);
  const { status, stdout, stderr } = linkwire(["extract", "packed"], { cwd });
  const rows = rowsOf(stdout);
  expect([status, rows.length > 1000]).toEqual([2, true]);
  expect(rows).toEqual(loose("packed!").slice(0, rows.length));
  expect(stderr).toMatch(/^packed!logs\/access.log:\d+: the member is cut short\n.*archive is cut short/s);
});

test.each(["gnu", "pax"])("a log that starts with a hole, kept sparse in the %s format", (format) => {
  const { cwd } = prepare(`truncate -s 1M holed && cat "$1" >> holed && tar --format=${format} -S -cf packed holed`);
  const expected = linkwire(["extract", "holed"], { cwd });
  const stdout = expected.stdout.replaceAll('"holed"', '"packed!holed"');
  expect(linkwire(["extract", "packed"], { cwd })).toEqual({ status: 0, stdout, stderr: "" });
});

test.each(["gnu", "oldgnu", "pax"])("a log with many holes, kept sparse in the %s format", (format) => {
  const { cwd } = prepare(
    `for _ in $(seq 60); do truncate -s +64K holed; head -6 "$1" >> holed; done; tar --format=${format} -S -cf packed holed`,
  );
  const [packed, loose] = ["packed", "holed"].map((file) =>
    linkwire(["extract", "--fields", "record,href", file], { cwd }),
  );
  expect(packed).toEqual({ ...loose, status: 0, stderr: "" });
});

test.each(["gnu", "pax"])("an incremental archive in the %s format", (format) => {
  const { cwd, loose } = prepare(`tar --format=${format} -g snapshot -cf packed logs`);
  const { status, stdout, stderr } = linkwire(["extract", "packed"], { cwd });
  expect([status, stderr, rowsOf(stdout).length]).toEqual([0, "", loose("").length]);
});

test("an encrypted member is refused, and the advice works", () => {
  const { cwd, run, loose } = prepare('zip -q -P secret packed.zip "$1" && zip -q packed.zip "$2"');
  const { status, stdout, stderr } = linkwire(["extract", "packed.zip"], { cwd });
  expect(stderr).toMatch(/^packed.zip!logs\/access.log: the member is encrypted; unpack it first, as with `unzip`/);
  expect([status, rowsOf(stdout)]).toEqual([2, loose("packed.zip!").filter(({ file }) => file.endsWith(".gz"))]);
  run("unzip -q -P secret packed.zip -d out");
  expect(linkwire(["extract", "out"], { cwd }).status).toBe(0);
});

test.each([
  ["tar -cf packed report.json", "tar -xOf"],
  ["zip -q - report.json > packed", "unzip -p"],
])("a command that reads one document says how to unpack: %s", (script, advice) => {
  const { cwd, run } = prepare(":");
  const report = linkwire(["stats", "--json", "logs"], { cwd }).stdout;
  writeFileSync(join(cwd, "report.json"), report);
  run(script);
  expect(linkwire(["stats", "--merge", "packed"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(advice),
  });
  expect(linkwire(["stats", "--json", "--merge"], { input: run(`${advice} packed`) }).stdout).toBe(report);
});
