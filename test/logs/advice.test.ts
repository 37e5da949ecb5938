// The advice in a reader's message works when it is followed.

import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { extract, lint } from "./pipeline.ts";

const json = JSON.stringify;
const VALUE = "<n>; rel=next";
const COMMON = '::1 - - [04/Mar/2026:10:00:00 +0000] "GET /a HTTP/1.1" 200 5';
const FORMAT = '$remote_addr - $remote_user [$time_local] "$request" $status $bytes_sent';
const TEXT = `${COMMON} "-" "curl/8" "${VALUE}"\n`;

async function read(input, options) {
  const { rows, notices, report } = await extract(input, { fields: ["href"], ...options });
  return {
    hrefs: rows.map(({ href }) => href),
    said: [...report.firstDamage.map(({ message }) => message), ...notices],
  };
}

async function follow(input, advice, options, first = {}, hrefs = ["n"]) {
  expect((await read(input, first)).said).toContainEqual(expect.stringContaining(advice));
  expect(await read(input, options)).toEqual({ hrefs, said: [] });
}

test.each([
  ["a key", { status: 200, hints: VALUE }],
  ["a key with dots", { a: { "x.hints": VALUE } }],
  ["a key in an array of records", { hits: [{ a: { Hints: VALUE } }] }],
  ["an array", { status: 200, hints: [VALUE] }],
  ["a pair", { headers: [{ name: "X-Link", value: VALUE }] }],
  ["a key of the request", { request: { headers: { link: VALUE } } }],
  ["nginx's name for the request's field", { status: 200, http_link: VALUE }],
  ["a text line beside a status", { status: 200, source: TEXT }],
  ["a record in a body", { response: { status: 200, body: json({ link: VALUE }) } }],
  ["a record in a list of lines", { status: 200, lines: [json({ link: VALUE })] }],
  [
    "a key in a wrapped record",
    { log: `${json({ status: 200, hints: VALUE })}\n`, stream: "stdout", time: "2026-03-04T10:00:00Z" },
  ],
  ["a key in a row of pairs", { results: [[{ field: "hints", value: VALUE }]] }],
  ["a column", { columns: ["a", "hints"], rows: [["b", VALUE]] }],
  [
    "a cell without a name",
    {
      rows: [
        ["https://h/a", VALUE],
        ["https://h/b", "-"],
      ],
    },
  ],
  ["a cell among others", { rows: [[200, "a", VALUE]] }],
])("--field PATH reads %s", async (_, record) => {
  const [notice] = (await read(json(record))).said;
  expect(notice).toMatch(/--field \S+$/);
  expect(await read(json(record), { field: notice.split(" ").at(-1) })).toEqual({ hrefs: ["n"], said: [] });
});

test.each([
  ["the user agent's place", `${COMMON} "-" "${VALUE}"`, `${FORMAT} "$http_referer" "$sent_http_link"`],
  ["a sentence", `${COMMON} "sent ${VALUE}"`, `${FORMAT} "sent $sent_http_link"`],
  [
    "the first of two fields",
    `${COMMON} link1="${VALUE}" link2="<m>; rel=up"`,
    `${FORMAT} link1="$sent_http_link" link2="$other"`,
  ],
  ["a wrapped line", json({ message: `${COMMON} "-" "${VALUE}"` }), `${FORMAT} "$http_referer" "$sent_http_link"`],
])("--log-format reads %s", (_, line, logFormat) => follow(line, "--log-format", { logFormat }));

test("a string that is not read gets its notice beside one that is", async () => {
  expect(await read(json({ lines: [TEXT, `sent ${VALUE}`] }))).toEqual({
    hrefs: ["n"],
    said: [expect.stringContaining("--field lines")],
  });
});

test("--scheme keeps the hosts that --base overrides", () =>
  follow(json({ host: "h", uri: "/a/", link: VALUE }), "--scheme https", { scheme: "https" }, { base: "https://b/" }, [
    "https://h/a/n",
  ]));

test.each([
  ["gzip", gzipSync(TEXT)],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
])("%s after plain text is read as a file by itself", async (name, second) => {
  const joined = await read(Buffer.concat([Buffer.from(TEXT), second]));
  expect(joined).toMatchObject({
    hrefs: ["n"],
    said: expect.arrayContaining([expect.stringMatching(`${name}.*each file by itself`)]),
  });
  expect(await read(second)).toEqual({ hrefs: ["n"], said: [] });
});

const LONG = json({ pad: "x".repeat(600), link: VALUE });
test.each([
  ["a line", `${LONG}\n`],
  ["an object", `[\n${LONG}\n]`],
  [
    "a line in parts",
    `${LONG.match(/.{1,300}/g)
      .map((text, index) => `2026-03-04T10:00:00Z stdout ${index < 2 ? "P" : "F"} ${text}\n`)
      .join("")}`,
  ],
  ["a row", `pad,link\n${"x".repeat(600)},${VALUE}\n`],
])("a higher --max-length reads %s", (_, input) =>
  follow(input, "raise --max-length", { maxLength: 1000 }, { maxLength: 500 }),
);

test("a value that the server has cut names the setting, and the whole value does not", async () => {
  const value = Array.from({ length: 12 }, (_, n) => `</assets/style-${n}.css>; rel=preload`).join(", ");
  const line = (text) => `${COMMON} "-" "curl/8" "${text}"`;
  expect((await read(line(value.slice(0, 255)))).said).toEqual([expect.stringMatching(/vsl_reclen.*HAProxy/)]);
  expect((await lint(line(value.slice(0, 255)))).notices).toEqual([expect.stringContaining("vsl_reclen")]);
  expect(await read(line(value))).toMatchObject({ hrefs: { length: 12 }, said: [] });
});

test("a message that journalctl left out names --all", async () => {
  const entry = (MESSAGE) => json({ __CURSOR: "s=1", MESSAGE });
  expect(await read(entry(null))).toEqual({ hrefs: [], said: [expect.stringContaining("--all")] });
  expect(await read(entry(TEXT))).toEqual({ hrefs: ["n"], said: [] });
});

test.each([VALUE, [VALUE]])("indented JSON after much text gets its base in a file of its own (%#)", async (link) => {
  const document = json({ url: "https://h/", headers: { link } }, null, 2);
  expect((await read(`${TEXT.repeat(1000)}${document}`)).said).toEqual([expect.stringContaining("a file of its own")]);
  expect(await read(document)).toEqual({ hrefs: ["https://h/n"], said: [] });
});

test("a line end between two records makes both readable", async () => {
  const line = (path) =>
    `::1:4 [04/Mar/2026:10:00:00.1] f b/s 0/0/0 200 12 - - ---- 0/0 {${VALUE}} "GET ${path} HTTP/1.1"`;
  expect((await read(line("/a") + line("/b"))).said[0]).toContain("put a line end between them");
  expect(await read(`${line("/a")}\n${line("/b")}`)).toEqual({ hrefs: ["n", "n"], said: [] });
});

test.each([
  ["JSON", json({ page: "https://h/", hints: VALUE })],
  ["a table", `page,hints\nhttps://h/,${VALUE}\n`],
  ["a W3C log", "#Fields: page hints\nhttps://h/ <n>;+rel=next\n"],
])("in %s, --field and --url-field that name nothing are reported", async (_, input) => {
  const options = { field: "hints", urlField: "page" };
  await follow(input, "--field", options, { ...options, field: "hint" }, ["https://h/n"]);
  await follow(input, "--url-field", options, { ...options, urlField: "pages" }, ["https://h/n"]);
});

test.each([
  [
    "Docker's JSON",
    json({ log: `${json({ status: 200, link: VALUE })}\n`, stream: "stdout", time: "2026-03-04T10:00:00Z" }),
  ],
  ["a table", `n,log\n1,"${json({ link: VALUE }).replaceAll('"', '""')}"\n`],
])("--field may name the string that holds a record in %s", async (_, input) => {
  expect(await read(input, { field: "log" })).toEqual({ hrefs: ["n"], said: [] });
});

test("--format reads a file that is not taken for text", () =>
  follow(`\x01\0\x02 binary\n\x03\x04\n${VALUE}\n`, "--format", { format: "access" }));
