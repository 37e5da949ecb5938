import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { linkwire, scratch } from "../support/cli.ts";

const convert = (from, to, input, ...flags) => linkwire(["convert", "--from", from, "--to", to, ...flags], { input });

const HEADER = '</a>; rel="next"; title="A, b", </b>; rel="item"; type="text/csv"\n';

test.each(["linkset", "linkset-json", "core", "core-json", "hal"])("a header goes to %s and back", (format) => {
  const there = convert("header", format, HEADER);
  expect(there).toMatchObject({ status: 0, stderr: "" });
  expect(convert(format, "header", there.stdout)).toEqual({ status: 0, stdout: HEADER, stderr: "" });
});

test("field lines are read one by one, and a folded line goes on", () => {
  const { stdout } = convert("header", "header", 'Link: </a>; rel="up\r\nLink: </b>;\r\n rel=next; title="x"\r\n');
  expect(stdout).toBe('</a>; rel="up", </b>; rel="next"; title="x"\n');
});

test("what the output cannot hold is summed up on standard error", () => {
  const input = '</a\x1b>; rel=up; anchor="#x", </b>; rel=up; anchor="#y"';
  const { status, stdout, stderr } = convert("header", "hal", input);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)._links.up).toHaveLength(2);
  expect(stderr).toMatch(/^-: HAL cannot hold an anchor; .*: <\/a\\x1b>, and 1 more like it\n$/);
  expect(convert("header", "hal", input, "--quiet").stderr).toBe("");
});

test("CoRE's flags and context", () => {
  const input = "</t>;ct=0;sz=9;x=1;x=2";
  expect(JSON.parse(convert("core", "core-json", input, "--numbers", "--first-only").stdout)).toEqual([
    { href: "/t", ct: 0, sz: 9, x: "1" },
  ]);
  expect(convert("core", "header", "</t>", "--base", "coap://h/.well-known/core").stdout).toBe(
    '<coap://h/t>; rel="hosts"; anchor="coap://h"\n',
  );
});

test("a repair is reported, and stops a strict run", () => {
  const input = "</a>; rel=up,\n</b> rel=next";
  expect(convert("linkset", "core", input)).toEqual({
    status: 0,
    stdout: '</a>;rel="up",</b>;rel="next"\n',
    stderr: '-: no ";" before the parameter at offset 19 (missing-semicolon)\n',
  });
  expect(convert("linkset", "core", input, "--strict").status).toBe(1);
});

test.each([
  ["gzip", gzipSync(HEADER)],
  ["a byte order mark", `\ufeff${HEADER}`],
  ["UTF-16", Buffer.from(`\ufeff${HEADER}`, "utf16le")],
])("a file with %s", (_, content) => {
  const file = join(scratch({ links: content }), "links");
  expect(convert("linkset", "header", "", file).stdout).toBe(HEADER);
});

test.each([
  ["linkset", '</a>; rel=up; title="é"'],
  ["hal", '{"_links":{"up":{"href":"/a","title":"é"}}}'],
])("%s that is not UTF-8 is read as windows-1252, and that is said", (format, text) => {
  const stdout = '</a>;rel="up";title="é"\n';
  expect(convert(format, "core", text)).toEqual({ status: 0, stdout, stderr: "" });
  expect(convert(format, "core", Buffer.from(text, "latin1"))).toEqual({
    status: 0,
    stdout,
    stderr: expect.stringContaining("not UTF-8, so read as windows-1252"),
  });
});

test.each([
  ["header", ""],
  ["hal", '{"id":7}'],
])("%s without links is no error, and that is said", (format, text) => {
  expect(convert(format, "core-json", text)).toEqual({ status: 0, stdout: "[]\n", stderr: "-: found no links\n" });
});

test.each([
  [["linkset-json", "header", '{"linkset":[{"up":[{"href":1}]}]}'], /-: linkset\[0\]\.up\[0\]\.href must be a string/],
  [["hal", "header", '[{"href":"/a"}]'], /-: \[0\]\.rel is missing/],
  [["hal", "header", '{"_links":{"up":{"href":5}}}'], /-: _links\.up\.href must be a string/],
  [["hal", "header", '{"_links":{"up":{"href":"/a","title":{}}}}'], /-: _links\.up\.title must be/],
  [["hal", "header", '{"links":[{"rel":"up"},{"rel":"a","href":"/a"}]}'], /-: links\[0\]\.href is missing/],
  [["hal", "header", '{"links":{"up":5,"next":null,"self":"/a"}}'], /-: links\.up must be an object/],
  [["hal", "header", '{"links":"/a"}'], /-: links must be an array or an object/],
  [["hal", "header", '{"linkset":5}'], /-: linkset must be an array/],
  [["hal", "header", "</a>; rel=up"], /is not JSON/],
  [["linkset", "header", '{"linkset":[]}'], /check --from/],
  [["header", "hal", "", "missing.txt"], /missing\.txt/],
  [["header", "xml", ""], /linkset-json/],
  [["header", "hal", "", "--base", "/a"], /--base must be an absolute URI/],
  [["header", "hal", HEADER, "--max-length", "10"], /raise --max-length/],
  [["linkset", "hal", HEADER.repeat(50), "--max-length", "1k"], /raise --max-length/],
])("%j exits 2", (args, message) => {
  const { status, stderr } = convert(...args);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

const timeMap = (count) =>
  Array.from(
    { length: count },
    (_, n) => `<https://archive.example/${n}/https://e.com/>; rel="memento"; datetime="Sat, 02 Feb 2013 10:00:00 GMT"`,
  ).join(",\n");

test("a TimeMap that is larger than the heap goes through", { tags: ["sweep"] }, () => {
  const text = timeMap(400_000);
  const file = join(scratch({ map: text }), "map");
  const args = ["convert", "--from", "linkset", "--to", "linkset", "--max-length", "1M", file];
  const { status, stdout } = linkwire(args, { node: ["--max-old-space-size=32"] });
  expect(status).toBe(0);
  expect(stdout === `${text}\n`).toBe(true);
});

test("of a cut gzip, the whole links are written", () => {
  const text = timeMap(20_000);
  const bytes = gzipSync(text);
  const { status, stdout } = convert("linkset", "linkset", bytes.subarray(0, bytes.length / 2));
  expect(status).toBe(2);
  expect(stdout.length).toBeGreaterThan(text.length / 4);
  expect(text.startsWith(`${stdout.trimEnd()},\n`)).toBe(true);
});

test.each([
  ["paginate.mjs", "page 3: kiwi"],
  ["early-hints.mjs", "103: preload"],
  ["core-discovery.mjs", "/sensors/temp"],
])("examples/%s runs", (name, output) => {
  const path = fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
  const { status, stdout } = spawnSync(process.execPath, [path], { encoding: "utf8" });
  expect(stdout).toContain(output);
  expect(status).toBe(0);
});
