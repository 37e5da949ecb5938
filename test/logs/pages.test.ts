// The links in HTML, from each kind of file that has bodies.

import { readFileSync } from "node:fs";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { conclude } from "../../src/audit/conclude.ts";
import { MAX_BODY } from "../../src/html/page.ts";
import { useNativeCodecs } from "../../src/ingest/codecs/native.ts";
import { AuditSink } from "../../src/ingest/sinks/audit.ts";
import { ReportSink } from "../../src/ingest/sinks/report.ts";
import { nativeCodecs } from "../../src/node/codecs/index.ts";
import { fixture } from "../support/cli.ts";
import { extract, missing, onWasm, run } from "./pipeline.ts";

// Only Node has brotli.
beforeAll(() => useNativeCodecs(async () => nativeCodecs));
afterAll(() => useNativeCodecs(async () => undefined));

const URL = "https://example.com/a/";
const PAGE = Buffer.from('<!doctype html>\n\n<title>é</title>\n<link rel=canonical href="é?a&amp;b">\n<p>Text\n');
const LINK = `canonical ${URL}é?a&b`;
/** The page, from the zstd command. */
const ZSTD = Buffer.from(
  "KLUv/QRYkQIAPCFkb2N0eXBlIGh0bWw+Cgo8dGl0bGU+w6k8L3RpdGxlPgo8bGluayByZWw9Y2Fub25pY2FsIGhyZWY9IsOpP2EmYW1wO2IiPgo8cD5UZXh0CjLvWLw=",
  "base64",
);

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const chunked = (bytes) =>
  join(
    ...[bytes.subarray(0, 9), bytes.subarray(9)].flatMap((part) => [`${part.length.toString(16)};x\r\n`, part, "\r\n"]),
    "0\r\n\r\n",
  );
const head = (lines = [], type = "text/html") =>
  `HTTP/1.1 200 OK\r\n${[...(type ? [`Content-Type: ${type}`] : []), ...lines, ""].join("\r\n")}\r\n`;

function record(block, type = "response", contentType = "application/http") {
  const header = `WARC/1.1\r\nWARC-Type: ${type}\r\nWARC-Target-URI: ${URL}\r\nContent-Type: ${contentType}\r\n`;
  return join(`${header}Content-Length: ${Buffer.byteLength(block)}\r\n\r\n`, block, "\r\n\r\n");
}
const warc = (body, ...lines) => record(join(head(lines), body));
const har = (content, headers = [{ name: "Content-Type", value: "text/html" }]) =>
  JSON.stringify({ log: { entries: [{ request: { url: URL }, response: { status: 200, headers, content } }] } });
const wat = (links, more) => {
  const response = {
    "Response-Message": { Status: "200" },
    Headers: { "Content-Type": "text/html" },
    "HTML-Metadata": { Head: { Link: links, ...more } },
  };
  return record(
    JSON.stringify({ Envelope: { "Payload-Metadata": { "HTTP-Response-Metadata": response } } }),
    "metadata",
    "application/json",
  );
};
const command = `$ curl -si ${URL}\n`;

async function read(input, options) {
  const { rows, notices, report } = await extract(input, { html: true, ...options });
  expect(report.unread).toBe(0);
  return { links: rows.map(({ rel, href }) => `${rel} ${href}`), notices };
}

const FILES = {
  "a WARC": warc(PAGE),
  "a WARC without a content type": record(join(head([], ""), PAGE)),
  chunks: warc(chunked(PAGE), "Transfer-Encoding: chunked"),
  "gzip in chunks": warc(chunked(gzipSync(PAGE)), "Transfer-Encoding: chunked", "Content-Encoding: gzip"),
  deflate: warc(deflateSync(PAGE), "Content-Encoding: deflate"),
  "deflate without its wrapper": warc(deflateRawSync(PAGE), "Content-Encoding: deflate"),
  brotli: warc(brotliCompressSync(PAGE), "Content-Encoding: br"),
  zstd: warc(ZSTD, "Content-Encoding: zstd"),
  "two codings": warc(gzipSync(brotliCompressSync(PAGE)), "Content-Encoding: br, gzip"),
  ...Object.fromEntries(
    ["gzip", "br", "deflate"].map((coding) => [
      `${coding} that the crawler has undone`,
      warc(PAGE, "Transfer-Encoding: chunked", `Content-Encoding: ${coding}`),
    ]),
  ),
  "a HAR": har({ text: `${PAGE}` }, [
    { name: "content-type", value: "text/html; charset=koi8-r" },
    { name: "content-encoding", value: "br" },
  ]),
  "a HAR in Base64, without headers": har(
    { text: PAGE.toString("base64"), mimeType: "text/html", encoding: "base64" },
    [],
  ),
  "a WAT": wat([{ path: "LINK@/href", url: "a/é?a&b", rel: "canonical" }], { Base: "/" }),
  "curl -i": join(command, head(), PAGE),
  "curl -i with a length, and more after it": join(
    command,
    head([`Content-Length: ${PAGE.length}`]),
    PAGE,
    command,
    head(),
  ),
  "curl -i of two pages, each on one line": join(command, head(), `${PAGE}`.replaceAll("\n", ""), head()),
  "wget -qS": join(`$ wget -qSO- ${URL}\n  HTTP/1.1 200 OK\n  Content-Type: text/html\n`, PAGE),
  "curl -i --raw": join(
    command,
    head(["Transfer-Encoding: chunked", "Content-Encoding: gzip"]),
    chunked(gzipSync(PAGE)),
  ),
  "curl -v": join(
    command,
    "< HTTP/2 200\r\n< content-type: text/html\r\n< \r\n{ [5 bytes data]\n",
    PAGE.subarray(0, 17),
    "{ [5 bytes data]\n",
    PAGE.subarray(17),
  ),
  "wget -S": join(
    `--2026-03-02 09:00:00--  ${URL}\n  HTTP/1.1 200 OK\n  Content-Type: text/html\nSaving to: 'STDOUT'\n`,
    PAGE,
  ),
};

describe.each(Object.entries(FILES))("%s", (_, input) => {
  test("gives its links wherever the chunks are cut, and only when asked", async () => {
    for (const chunkSize of [1, 1 << 18])
      expect(await read(input, { chunkSize })).toEqual({ links: [LINK], notices: [] });
    expect((await read(input, { html: false })).links).toEqual([]);
  });

  test("is not missing a canonical", async () => {
    const { rows } = await missing(input, { html: true, rel: "canonical" });
    expect(rows.filter(({ record }) => record === 1)).toEqual([]);
  });
});

test.each(["a WARC", "a HAR", "a WAT", "curl -i", "curl -v"])(
  "missing counts the page that it passes over in %s",
  async (name) => {
    const { rows, report } = await missing(FILES[name], { rel: "canonical" });
    expect([rows.length, report.passedPages]).toEqual([1, 1]);
  },
);

test("an HTML file has the user's base as its URL", async () => {
  expect(await read(PAGE, { base: URL })).toEqual({ links: [LINK], notices: [] });
});

test("the links of the header come first, and each names its source", async () => {
  const input = join(
    record(join("HTTP/1.1 103 Early Hints\r\nLink: </a>; rel=preload\r\n\r\n", head(["Link: </b>; rel=next"]), PAGE)),
  );
  const { rows } = await extract(input, { html: true, fields: ["link.source", "context"] });
  expect(rows).toEqual(["early-hints", "header", "html"].map((source) => ({ "link.source": source, context: URL })));
});

test.each([
  ["a revisit", record(head(["Content-Length: 0"]), "revisit")],
  ["a HEAD", record(head(["Content-Length: 9"]))],
  ["a HAR without content", har({ size: 90 })],
  ["curl -I", join(command, head(), command)],
])("%s has no page, and missing says so only with --html", async (_, input) => {
  expect((await missing(input, { rel: "canonical" })).report.passedPages).toBe(0);
  const { rows, notices } = await missing(input, { rel: "canonical", html: true });
  expect([rows.length, notices]).toEqual([1, [expect.stringMatching(/recorded without its body/)]]);
});

test("markup in another type of body is no page", async () => {
  expect(await read(record(join(head([], "text/plain"), PAGE)))).toEqual({ links: [], notices: [] });
});

test.each([
  ["gzip", warc(gzipSync(PAGE).fill(0xff, 10), "Content-Encoding: gzip")],
  ["brotli", warc(Buffer.alloc(40, 0xff), "Content-Encoding: br")],
  ["a shared dictionary", warc(Buffer.alloc(40, 0xff), "Content-Encoding: dcb")],
  ["Base64", har({ text: "<p>", encoding: "base64" })],
])("a body that cannot be decoded is told of: %s", async (_, input) => {
  expect(await read(input)).toEqual({ links: [], notices: [expect.stringMatching(/was not read$/)] });
});

test("a head past the limit gives its first links and a notice, also when it unpacks to far more", async () => {
  const long = join("<link rel=next href=/1>", Buffer.alloc(MAX_BODY, " "), "<link rel=next href=/2>");
  const bomb = join(long, Buffer.alloc(4 * MAX_BODY));
  for (const input of [
    warc(long),
    warc(gzipSync(bomb), "Content-Encoding: gzip"),
    har({ text: `${long}` }),
    join(command, head(), long),
  ])
    expect(await read(input)).toEqual({
      links: ["next https://example.com/1"],
      notices: [expect.stringMatching(/limit of 2 MiB/)],
    });
});

async function audit(input, options) {
  const { result, report, counters } = await run(input, new AuditSink({}), { html: true, ...options });
  expect(report.unread).toBe(0);
  const { groups, ...rest } = conclude([result]);
  return { codes: [...new Set(groups.map(({ code }) => code))], counters, ...rest };
}

const EXPECTED = JSON.parse(readFileSync(fixture("audit/expected.json"), "utf8"));

test.each(Object.entries(EXPECTED))("audit of %s", async (name, { codes }) => {
  // Its last hreflang is not even well-formed.
  const ofLint = name === "hreflang-bad-code.txt" ? ["bad-hreflang"] : [];
  for (const chunkSize of [7, 1 << 18])
    expect((await audit(readFileSync(fixture(`audit/${name}`)), { chunkSize })).codes).toEqual([...codes, ...ofLint]);
});

test("a WAT leaves attributes out, so its preloads and its lack of an hreflang are no findings", async () => {
  const other = Buffer.from(
    `${record(head([`Link: <${URL}>; rel=alternate; hreflang=de`]))}`.replace(URL, "https://example.com/b/"),
  );
  const listed = wat([
    { url: "/a.woff2", rel: "preload" },
    { url: "/b/", rel: "alternate" },
  ]);
  expect(await audit(join(other, listed))).toMatchObject({ codes: [], links: 3, unchecked: { pages: 1 } });
});

test("the size of a head is the same in each kind of file", async () => {
  const lines = ["Link: </a>; rel=next", `Set-Cookie: ${"a".repeat(4096)}`];
  const headers = ["Content-Type: text/html", ...lines]
    .map((line) => line.split(": "))
    .map(([name, value]) => ({ name, value }));
  for (const input of [record(head(lines)), head(lines), har({}, [{ name: ":status", value: "200" }, ...headers])]) {
    const { groups } = conclude([(await run(input, new AuditSink({}))).result]);
    expect(groups.map(({ cause }) => cause)).toEqual([
      `the head has ${head(lines).length} bytes, of which Link has 14`,
    ]);
  }
});

test.runIf(onWasm)("in a log the kernel spares lint the clean values, and still counts for a report", async () => {
  const line = (link) => `192.0.2.1 - - [03/Mar/2026:09:00:00 +0000] "GET / HTTP/1.1" 200 1 "-" "curl" "${link}"\n`;
  const log = ["<a>; rel=next", "-", "</b>; rel=nxet"].map(line).join("").repeat(10);
  for (const sink of [new AuditSink({}), new ReportSink(undefined)]) {
    const record = sink.record.bind(sink);
    let [seen, clean] = [0, 0];
    sink.record = (visit) => {
      seen++;
      if (visit.isClean) clean++;
      record(visit);
    };
    await run(log, sink);
    // A line without links has a digest. The first line of each layout is read in TypeScript.
    expect([seen, clean]).toEqual([21, 9]);
  }
});
