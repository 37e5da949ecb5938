import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { WARCParser, WARCRecord, WARCSerializer } from "warcio";
import { warc } from "../../src/ingest/readers/warc/index.ts";
import { describeShared, sharedPath } from "../support/shared.ts";
import { crlf, GAP, readAll, readOnce, warcRecord } from "./containers.ts";

const uri = (name) => ({ "WARC-Target-URI": `https://e.com/${name}` });
const link = (name) => `</${name}>; rel=next`;
const message = (name, body = "body") => crlf(`HTTP/1.1 200 OK\nLink: ${link(name)}\n\n`) + body;
const response = (name, fields, body) => warcRecord("response", message(name, body), { ...uri(name), ...fields });
const request = (method, fields) =>
  warcRecord("request", crlf(`${method} / HTTP/1.1\nLink: </no>; rel=no\n\n`), fields);
const [A, B, C] = ["a", "b", "c"].map((name) => response(name));
const read = (input, options) => readAll(warc, input, options);
const targets = ({ records }) => records.flatMap(({ values }) => values.map((value) => /<\/(.*)>/.exec(value)?.[1]));

describe("records", () => {
  test("only the heads of responses and revisits count", () => {
    const result = read(
      warcRecord("warcinfo", crlf("software: x\nLink: </no>; rel=no\n")) +
        request("GET", uri("a")) +
        response("a", { "WARC-Target-URI": "<https://e.com/a#top>" }, message("no")) +
        warcRecord("resource", message("no")) +
        warcRecord("revisit", crlf(`HTTP/1.1 304 Not Modified\nLINK:${link("b")}\n`), uri("b")) +
        warcRecord("revisit", "") +
        warcRecord("response", "20240101\ne.com. 60 IN A 192.0.2.1", { "Content-Type": "text/dns" }) +
        response("c", {}, A + B),
    );
    expect(result).toMatchObject({ count: 8, damage: [], notices: [] });
    expect(result.records).toMatchObject([
      { record: 3, values: [link("a")], base: "https://e.com/a#top", context: "https://e.com/a", status: 200 },
      { record: 5, values: [link("b")], context: "https://e.com/b", status: 304 },
      { record: 8, values: [link("c")] },
    ]);
  });

  test("interim responses, folds, bare line feeds and both encodings", () => {
    const block = `HTTP/1.1 100 Continue\r\n\r\nHTTP/2 103\r\nlink: </a>;\r\n\trel=preload\r\n\r\nHTTP/1.1 404 No\nX-Link: </no>\nLink:\nLink : </é>; rel=up\nContent-Location: /gone\n\nHTTP/1.1 200 OK\nLink: </no>\n\n`;
    const record = warcRecord("response", block, { "warc-target-uri": "\r\n https://e.com/x" });
    const expected = [
      { record: 1, values: ["</a>;\r\n\trel=preload"], status: 103, context: "https://e.com/x" },
      { record: 1, values: ["</é>; rel=up"], status: 404, context: "https://e.com/gone" },
    ];
    expect(read(record).records).toMatchObject(expected);
    expect(read(Buffer.from(record.replace("é", "\xe9\xa0"), "latin1")).values[1]).toEqual([1, "</é\xa0>; rel=up"]);
  });

  const [id, to] = [(n) => ({ "WARC-Record-ID": `<urn:${n}>` }), (n) => ({ "WARC-Concurrent-To": `<urn:${n}>` })];
  test.each([
    ["before", request("POST", uri("a")) + A + A, [null, "https://e.com/a"]],
    ["after", A + request("POST", uri("a")) + B, [null, "https://e.com/b"]],
    ["for another URI", request("POST", uri("b")) + A, ["https://e.com/a"]],
    [
      "named by its id",
      response("a", id(1)) +
        request("POST", { ...uri("a"), ...to(1) }) +
        response("a", id(2)) +
        request("GET", { ...uri("a"), ...to(2) }),
      [null, "https://e.com/a"],
    ],
  ])("the method of a request %s decides the context", (_, input, contexts) => {
    expect(read(input).records.map(({ context }) => context)).toEqual(contexts);
  });

  test("a WAT gives the header's links, and not the page's", () => {
    const wat = (payload) =>
      warcRecord("metadata", `{"Envelope":{"Payload-Metadata":{${payload}}}}\n`, {
        "Content-Type": "application/json",
        ...uri("a"),
      });
    const described = (headers) =>
      wat(
        `"HTTP-Response-Metadata":{"HTML-Metadata":{"Head":{"Link":[{"url":"/no"}],"link":"</no>"}},"Headers":{${headers}},"Response-Message":{"Status":"200"}}`,
      );
    const result = read(
      described('"Link":"<\\/a>; rel=x","link":"</b>; rel=y"') +
        wat('"HTTP-Request-Metadata":{"Request-Message":{"Method":"GET"},"Headers":{"Link":"</no>"}}') +
        described("") +
        wat('"HTTP-Request-Metadata":{"Request-Message":{"Method":"POST"}}') +
        described('"link":["</c>; rel=x","</d>; rel=y"]') +
        described('"Link":"</e>; rel=x" ?'),
    );
    expect(targets(result)).toEqual(["a", "b", "c", "d", "e"]);
    expect(result.records.slice(0, 2)).toMatchObject([{ context: "https://e.com/a", status: 200 }, { context: null }]);
    expect(result.damage).toEqual(["6: the JSON of the metadata record is not valid"]);
  });

  test("padding and missing line breaks between records are no damage", () => {
    const result = read(`${A.slice(0, -4)}${B.slice(0, -2)}${C}\n\0\0\0\ufeff${A.slice(0, -4)}`);
    expect([targets(result), result.damage]).toEqual([["a", "b", "c", "a"], []]);
  });

  test("a response without a status line is noticed", () => {
    const result = read(warcRecord("response", "<html>".repeat(9), { "Content-Type": "application/http" }) + A);
    expect([targets(result), result.damage]).toEqual([["a"], []]);
    expect(result.notices).toEqual([expect.stringContaining("1: a response has no status line")]);
  });
});

describe("damage", () => {
  test.each([0, 5, 25, 44, 60, 200, 5_000_000, 1e14, "-1", "x", undefined])(
    "a length of %s costs no neighbour",
    (n) => {
      const result = read(A + response("b", { "Content-Length": n }) + C + A);
      expect(result.damage).toEqual([expect.stringMatching(/^2: .*Content-Length/)]);
      expect(result.values).toEqual([..."abca"].map((name, index) => [index + 1, link(name)]));
    },
  );

  test("a record that is cut anywhere costs only itself", () => {
    for (let length = 1; length < B.length - 4; length++) {
      const whole = B.slice(0, length).includes("next\r\n") ? ["b"] : [];
      const [last, inner] = [A + B.slice(0, length), A + B.slice(0, length) + C + A].map((input) => read(input));
      expect([targets(last), last.damage.length], `cut at ${length}`).toEqual([["a", ...whole], 1]);
      expect([targets(inner), inner.damage.length], `cut at ${length}`).toEqual([["a", ...whole, "c", "a"], 1]);
    }
  });

  test("a gap is not reported twice", () => {
    for (let length = 5; length < B.length; length += 3) {
      const result = read([A + B.slice(0, length), GAP, `rest${C}`]);
      expect([targets(result).join(""), result.damage]).toEqual([expect.stringMatching(/^ab?c$/), []]);
    }
  });

  test("other bytes between records are reported", () => {
    const result = read(`${A}WARC, WARC/1.0 and more\n${B}`);
    expect(targets(result)).toEqual(["a", "b"]);
    expect(result.damage).toEqual([`2: no WARC record starts at byte ${A.length}; skipped to the next one`]);
  });

  test("an archive whose line ends were converted keeps its links", () => {
    expect(targets(read((A + B + C).replaceAll("\r", "")))).toEqual(["a", "b", "c"]);
  });

  test("a head over the limit is skipped", () => {
    const long = "x".repeat(300);
    const result = read(response(long, uri("a")) + response("b", { X: long }) + C, { maxLength: 200 });
    expect(targets(result)).toEqual(["c"]);
    expect(result.damage).toEqual([
      expect.stringContaining("1: the HTTP head is longer than 200 bytes"),
      expect.stringContaining("2: the WARC header is longer than 200 bytes"),
    ]);
  });

  test("a large body is skipped, also if it is an archive", () => {
    const archive = B.repeat(50_000);
    const declared = crlf(`HTTP/1.1 200 OK\nContent-Length: ${archive.length + 99}\n\n`) + "x".repeat(99) + archive;
    const input =
      response("a", {}, archive) + warcRecord("response", declared) + response("c", {}, "W".repeat(5e6)) + A;
    for (const size of [4099, 1 << 18, 1 << 30]) {
      const result = readOnce(warc, [input], size);
      expect([targets(result), result.damage]).toEqual([["a", "c", "a"], []]);
    }
  });
});

describe("against warcio", () => {
  async function expectSame(bytes) {
    const expected = [];
    let number = 0;
    for await (const record of new WARCParser([bytes])) {
      number++;
      const value = /^re(?:sponse|visit)$/.test(record.warcType) && record.httpHeaders?.headers.get("link");
      const url = record.warcTargetURI?.replace(/^<|>$/g, "");
      if (value) expected.push([number, url, Number(record.httpHeaders.statusCode), value]);
    }
    const { records, count, damage } = readOnce(warc, [bytes[0] === 0x1f ? gunzipSync(bytes) : bytes], 999);
    expect(records.map(({ record: number, url, status, values }) => [number, url, status, values.join(", ")])).toEqual(
      expected,
    );
    expect([count, damage, expected.length > 0]).toEqual([number, [], true]);
  }

  test("what it writes", async () => {
    const parts = [];
    for (const [n, type] of ["response", "request", "revisit", "response", "resource"].entries()) {
      const statusline = type === "request" ? "GET / HTTP/1.1" : `HTTP/1.1 ${200 + n} OK`;
      const options = { url: `https://e.com/${n}`, type, statusline, httpHeaders: { Link: link(n) } };
      const record = WARCRecord.create(options, type === "revisit" ? [] : [Buffer.from(A)]);
      parts.push(await WARCSerializer.serialize(record, { gzip: false }));
    }
    await expectSame(Buffer.concat(parts));
  });

  describeShared("real archives", "corpus/files", () => {
    test.each(["wget.warc.gz", "commoncrawl.warc.gz", "repeated-fields.warc"])("%s", (name) =>
      expectSame(readFileSync(sharedPath(`corpus/files/${name}`))),
    );
  });
});
