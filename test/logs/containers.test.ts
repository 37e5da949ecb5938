import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { csv } from "../../src/ingest/readers/csv/index.ts";
import { har } from "../../src/ingest/readers/har/index.ts";
import { headers } from "../../src/ingest/readers/headers/index.ts";
import { unread } from "../../src/ingest/readers/unread.ts";
import { warc } from "../../src/ingest/readers/warc/index.ts";
import { fixture } from "../support/cli.ts";
import { describeShared, readCorpus, readSharedJson, sharedPath } from "../support/shared.ts";
import { crlf, readAll, readOnce, warcRecord } from "./containers.ts";

const FORMATS = [warc, har, headers, csv, unread];
/** The formats that bid, the best first. */
const takers = (input) =>
  FORMATS.map(({ name, bid }) => ({ name, bid: bid(Buffer.from(input).subarray(0, 65_536), {}) }))
    .filter(({ bid }) => bid > 0)
    .sort((one, other) => other.bid - one.bid)
    .map(({ name }) => name);
const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url));
const EXAMPLES = [
  ["crawl.warc", warc],
  ["session.har", har],
  ["curl.txt", headers],
  ["responses.csv", csv],
];

describe("detection", () => {
  test.each(EXAMPLES)("%s", (name, format) => expect(takers(example(name))[0]).toBe(format.name));

  test.each(readdirSync(fixture("logs")).filter((name) => /\.(?:log|jsonl)$/.test(name)))(
    "%s is left alone",
    (name) => {
      expect(takers(readFileSync(fixture(`logs/${name}`)))).toEqual([]);
    },
  );

  test.each([
    "",
    "Link: </a>; rel=x\nlink: </b>; rel=y\n",
    "# values, by page\n</a>; rel=x, </b>; rel=y\n",
    "# link\n</a>; rel=x\n",
    "Links of May\n</a>; rel=x\n",
    "https://e.com/a; rel=x\nhttps://e.com/b; rel=y\n",
    '{"log":"HTTP/1.1 200 OK\\n","link":"</a>"}\n',
    '{"log":{"level":"info"},"link":"</a>"}\n{"log":{"entries":[]}}\n',
    '{"request":{},"response":{"headers":[{"name":"link","value":"</a>"}]}}\n',
    "192.0.2.1 GET / HTTP/1.1 200 </a>; rel=x\n",
    "GET / HTTP/1.1\t200\t</a>; rel=x\n",
    'Access log, May\n::1 - - [01/May/2026:00:00:00 +0000] "GET / HTTP/1.1" 200 2 "-" "(KHTML, like Gecko)" "</a>"\n',
    '[\n  "one", "two",\n  "three", "four",\n  "five", "six",\n  "a", "b",\n]\n',
    "nginx: started\nnginx: ready\n",
    "db-1   | ready\ndb-1   | listening\nweb-1  | started\n",
    "web-1  | Serving link headers\nweb-1  | </a>; rel=x\n",
    "\x1b[36mweb-1  |\x1b[0m ready\n\x1b[36mweb-1  |\x1b[0m listening\n",
    "2026-03-04T10:00:00.000Z\tINFO\tstarting\n2026-03-04T10:00:01.000Z\tINFO\tready\n",
    "10.0.0.1:4947 [21/Dec/2026:05:54:38.516] web {a|b} up\n10.0.0.1:4948 [21/Dec/2026:05:54:39.516] web {a|b} up\n",
  ])("%j is left alone", (text) => expect(takers(text)).toEqual([]));

  test("a table may hold a head, and a dump an archive", () => {
    expect(takers('link,head\n,"\nHTTP/1.1 200 OK\nServer: x"\n')[0]).toBe("csv");
    expect(takers(`HTTP/1.1 200 OK\r\n\r\n${example("crawl.warc")}`)[0]).toBe("headers");
  });

  test("a part of an archive is an archive", () => expect(takers(example("crawl.warc").subarray(99))[0]).toBe("warc"));
});

describe("on request", () => {
  const TIME = Date.UTC(2026, 2, 4, 10, 0, 1);
  const ISO = "2026-03-04T10:00:01Z";
  const HEADS = ["HTTP/1.1 100 Continue\n\nHTTP/1.1 200 OK\nLink: </a>\n\n", "HTTP/1.1 404 Not Found\nServer: x\n\n"];
  const wat = (metadata) => {
    const json = JSON.stringify({
      Envelope: { "WARC-Header-Metadata": { "WARC-Date": ISO }, "Payload-Metadata": metadata },
    });
    return warcRecord("metadata", json, { "Content-Type": "application/json", "WARC-Date": "2027-01-01T00:00:00Z" });
  };
  const described = (Status, Headers) => wat({ "HTTP-Response-Metadata": { "Response-Message": { Status }, Headers } });
  const entry = (status, headers) => ({
    response: { status, headers },
    startedDateTime: "2026-03-04T11:00:01.000+01:00",
  });
  const DUMP = HEADS.join("");
  const CASES = [
    [
      "warc",
      warc,
      [...HEADS.map(crlf), "20260304\ne.com. 60 IN A 192.0.2.1\n"]
        .map((block) => warcRecord("response", block, { "WARC-Date": ISO }))
        .join(""),
    ],
    ["wat", warc, wat({}) + described("200", { Link: "</a>" }) + described("404", {})],
    ["har", har, JSON.stringify([entry(200, [{ name: "Link", value: "</a>" }]), entry(404, []), entry(0, [])])],
    ["csv", csv, `time,status,link\n${ISO},100,\n${ISO},200,</a>\n${ISO},404,-\n`],
    [
      "a dump with dates",
      headers,
      `Note: none\n\n${DUMP.replace(/^HTTP.*\n/gm, "$&Date: Wed, 04 Mar 2026 10:00:01 GMT\n")}`,
    ],
    ["a dump behind times", headers, DUMP.replace(/^(?=.*\n)/gm, `${ISO} `)],
    ["wget", headers, `--2026-03-04 10:00:01--  http://e.com/\n${DUMP.replace(/^(?=.)/gm, "  ")}`],
  ];
  const read = (format, input, needs) =>
    readAll(format, input, { needs }).records.map(({ status, values, time }) => [status, values, time]);

  test.each(CASES)("%s gives times, and final responses without the field", (_, format, input) => {
    expect(read(format, input, {})).toEqual([[200, ["</a>"], undefined]]);
    expect(read(format, input, { time: true })).toEqual([[200, ["</a>"], TIME]]);
    expect(read(format, input, { time: true, everyResponse: true })).toEqual([
      [200, ["</a>"], TIME],
      [404, [], TIME],
    ]);
  });

  test.each([
    ["warc", warc, warcRecord("response", crlf(HEADS[1])).slice(0, -12)],
    ["har", har, JSON.stringify([entry(404, [])]).slice(0, 30)],
    ["early hints", headers, "HTTP/1.1 103 Early Hints\nLink: </a>; rel=preload\n\n"],
    ["early hints in a table", csv, "status,link\n103,</a>; rel=preload\n"],
    ["a tunnel", headers, "> CONNECT e.com:443 HTTP/1.1\n>\n< HTTP/1.1 200 Connection established\n<\n"],
  ])("%s: what is no whole response is not said to lack the field", (_, format, input) => {
    expect(read(format, input, { everyResponse: true })).toEqual([]);
  });
});

test.each(EXAMPLES)("no change to %s makes the result depend on the chunks", (name, format) => {
  const bytes = example(name);
  const place = fc.nat(bytes.length);
  const change = fc.tuple(place, fc.nat(40), place, fc.nat(90));
  const sizes = fc.tuple(fc.integer({ min: 1, max: 99 }), fc.constantFrom(60, 300, 1 << 24));
  const property = fc.property(fc.array(change, { maxLength: 4 }), sizes, (changes, [size, maxLength]) => {
    const input = changes.reduce(
      (text, [at, cut, from, length]) =>
        Buffer.concat([text.subarray(0, at), bytes.subarray(from, from + length), text.subarray(at + cut)]),
      bytes,
    );
    expect(readOnce(format, [input], size, { maxLength })).toEqual(readOnce(format, [input], 1 << 30, { maxLength }));
  });
  fc.assert(property, { numRuns: 200 });
});

test.each([
  ["warc", warc, (lines) => warcRecord("response", `HTTP/1.1 200 OK\nLink: ${lines.join("\nLink: ")}\n\n`)],
  ["har", har, (lines) => JSON.stringify([{ response: { headers: [{ name: "link", value: lines.join("\n") }] } }])],
  ["headers", headers, (lines) => `HTTP/1.1 200 OK\nLink: ${lines.join("\nLink: ")}`],
  ["csv", csv, (lines) => `link\n"${lines.join("\n")}"`],
])("%s reads field lines up to the limit", (_, format, write) => {
  for (const count of [16_384, 16_385, 50_000]) {
    const { records, damage } = readOnce(format, [write(Array(count).fill("</a>"))], 9999);
    expect(records[0].values).toHaveLength(16_384);
    expect(damage).toEqual(count > 16_384 ? [expect.stringContaining("over 16384 Link field lines")] : []);
  }
});

describeShared("real files", "corpus/files", () => {
  test.each(Object.entries(readSharedJson("corpus/files/expected.json")))("%s", (name, expected) => {
    const raw = readFileSync(sharedPath(`corpus/files/${name}`));
    const bytes = name.endsWith(".gz") ? gunzipSync(raw) : raw;
    const format = FORMATS.find((each) => each.name === takers(bytes)[0]);
    expect(format !== undefined).toBe(expected.responses > 0);
    if (!format) return;
    const { records, count, damage, notices } = readAll(format, bytes);
    expect(records.flatMap(({ values }) => values)).toHaveLength(expected.link_field_lines);
    expect([count, damage, notices]).toEqual([expected.records ?? expected.responses, [], []]);
  });

  test("no real value is taken for a container", () => {
    const values = readCorpus().map(({ link }) => link);
    expect(values.filter((value, at) => takers(`${value}\n${values[at + 1]}\n`).length > 0)).toEqual([]);
  });
});
