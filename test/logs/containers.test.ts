import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { csv } from "../../src/ingest/readers/csv/index.ts";
import { har } from "../../src/ingest/readers/har/index.ts";
import { headers } from "../../src/ingest/readers/headers/index.ts";
import { warc } from "../../src/ingest/readers/warc/index.ts";
import { fixture } from "../support/cli.ts";
import { describeShared, readCorpus, readSharedJson, sharedPath } from "../support/shared.ts";
import { bids, readAll, readOnce, warcRecord } from "./containers.ts";

const FORMATS = [warc, har, headers, csv];
const takers = (input) => FORMATS.filter((format) => bids(format, Buffer.from(input))).map(({ name }) => name);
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
  ])("%j is left alone", (text) => expect(takers(text)).toEqual([]));

  test("a table may hold a head, and a dump an archive", () => {
    expect(takers('link,head\n,"\nHTTP/1.1 200 OK\nServer: x"\n')).toEqual(["csv"]);
    expect(takers(`HTTP/1.1 200 OK\r\n\r\n${example("crawl.warc")}`)[0]).toBe("headers");
  });

  test("a piece of an archive is an archive", () => expect(takers(example("crawl.warc").subarray(99))[0]).toBe("warc"));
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
