import { createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { LinkReadError, readLogs, summarize } from "../../src/node/logs.ts";
import { fixture, scratch } from "../support/cli.ts";

const CADDY = fixture("logs/caddy.jsonl");
const NGINX = fixture("logs/nginx.log");

async function all(source, options, records = []) {
  for await (const batch of readLogs(source, options)) records.push(...batch);
  return records;
}

test("a record has its place, its request and its links", async () => {
  const [first, ...others] = await all(CADDY);
  expect(first).toMatchObject({ file: CADDY, record: 1, url: "http://example.com/items?page=1", status: 200 });
  expect(first.links.get("next")).toMatchObject({ href: "https://api.example.com/items?page=2", context: first.url });
  expect(others.map(({ record }) => record)).toEqual([3, 4, 5]);
});

test.each([
  ["a list of paths", () => [NGINX]],
  ["a file URL", () => pathToFileURL(NGINX)],
  ["a Node stream", () => createReadStream(NGINX)],
  ["a web stream of gzip", () => new Blob([gzipSync(readFileSync(NGINX))]).stream()],
  ["bytes", () => readFileSync(NGINX)],
  ["a list of chunks", () => [readFileSync(NGINX)]],
])("the source may be %s", async (_, source) => {
  const records = await all(source(), { rel: "preload" });
  expect(records.map(({ record, links }) => [record, links.rels])).toEqual([[3, ["preload"]]]);
});

test("two logs can be read in turn", async () => {
  const source = (name) => Buffer.from(`</${name}>; rel=${name}\n`.repeat(50_000));
  const readers = ["a", "b"].map((name) => readLogs(source(name)));
  const seen = [[], []];
  for (let open = 2, turn = 0; open > 0; turn ^= 1) {
    const { done, value } = await readers[turn].next();
    if (done) open--;
    else seen[turn].push(...value.map(({ links }) => links.all[0].href));
  }
  expect(seen).toEqual([Array(50_000).fill("/a"), Array(50_000).fill("/b")]);
});

test("damage is thrown after all that could be read", async () => {
  const missing = join(scratch(), "missing.log");
  const records = [];
  const error = await all([missing, NGINX], {}, records).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(LinkReadError);
  expect(error).toMatchObject({ message: `${missing}: no such file or folder`, unread: 1 });
  expect(records.length).toBe(4);
  await expect(summarize(missing)).rejects.toThrow(LinkReadError);
});

const response = (number) => `HTTP/1.1 200 OK\r\nLink: </${number}>; rel=next\r\nServer: example\r\n\r\n`;
const harEntry = (number) => ({
  request: { url: "https://example.com/" },
  response: { headers: [{ name: "Link", value: `</${number}>; rel=next` }] },
});
const warcRecord = (number) =>
  `WARC/1.0\r\nWARC-Type: response\r\nContent-Length: ${response(number).length}\r\n\r\n${response(number)}\r\n\r\n`;

test.each([
  ["lines", [1, 2, 3].map((number) => `</${number}>; rel=next\n`).join(""), 3],
  ["csv", `link,note\n</1>; rel=next,"a\nb"\n</2>; rel=next,c\n</3>; rel=next,d\n`, 5],
  ["headers", [1, 2, 3].map(response).join(""), 3],
  ["har", JSON.stringify({ log: { entries: [1, 2, 3].map(harEntry) } }), 3],
  ["warc", [1, 2, 3].map(warcRecord).join(""), 3],
])("a cut in the gzip of %s is reported at the record that it falls in", async (format, text, record) => {
  const stored = gzipSync(text, { level: 0 });
  const heard = [];
  await all(stored.subarray(0, stored.indexOf("</3>") + 2), { format, onDamage: (damage) => heard.push(damage) });
  expect(heard).toMatchObject([{ record, message: expect.stringContaining("gzip") }]);
});

test("callbacks hear of damage and of an empty log instead", async () => {
  const folder = scratch({
    "a.jsonl": `{"link":"</a>; rel=x"}\n${'{"link\n'.repeat(7)}`,
    "b.jsonl": '{"status":200}\n',
  });
  const heard = [];
  const onDamage = ({ record }) => heard.push(record);
  const stats = await summarize(folder, { onDamage, onNotice: ({ file }) => heard.push(file) });
  expect(heard).toEqual([2, 3, 4, 5, 6, 7, 8, join(folder, "b.jsonl")]);
  expect(stats).toMatchObject({ records: 9, values: 1, links: 1, unread: 7, rels: { x: 1 } });
});

test.each([
  [{ format: "xml" }, "format must be one of"],
  [{ base: "/a" }, "base must be an absolute URI"],
  [{ rel: " " }, "not one relation type"],
  [{ format: "har", logFormat: "$sent_http_link" }, "describes an access log"],
])("%j is a TypeError", async (options, message) => {
  await expect(summarize(NGINX, options)).rejects.toThrow(message);
});
