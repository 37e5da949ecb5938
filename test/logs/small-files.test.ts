// What keeps a folder of many small files fast must not change what is read of them.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Extraction } from "../../src/ingest/extraction.ts";
import { DEFAULT_FIELDS } from "../../src/ingest/fields.ts";
import { JsonWalker } from "../../src/ingest/framing/json-walker.ts";
import { toJob } from "../../src/ingest/job.ts";
import { noticesOf } from "../../src/ingest/outcome.ts";
import { readSources } from "../../src/ingest/pipeline.ts";
import { csv } from "../../src/ingest/readers/csv/index.ts";
import { RowScanner } from "../../src/ingest/readers/csv/rows.ts";
import { detect } from "../../src/ingest/readers/index.ts";
import { LineParser } from "../../src/ingest/readers/log/line-parser.ts";
import { isPlainLog } from "../../src/ingest/readers/log/plain-log.ts";
import { RowSink } from "../../src/ingest/sinks/rows.ts";
import { streamSource } from "../../src/ingest/source.ts";
import { listFiles } from "../../src/node/files.ts";
import { FileSource } from "../../src/node/source.ts";
import { Random } from "../fuzz/random.ts";
import { fixture, scratch } from "../support/cli.ts";

async function read(sources) {
  const rows = [];
  const sink = new RowSink({ output: "ndjson", fields: DEFAULT_FIELDS }, (bytes) => rows.push(Buffer.from(bytes)));
  const extraction = new Extraction(toJob({}), sink);
  const outcomes = [];
  for await (const { ended } of readSources(sources, extraction)) if (ended) outcomes.push(ended);
  extraction.close();
  return { rows: `${Buffer.concat(rows)}`, outcomes };
}

const LINE = '192.0.2.1 - - [02/Mar/2026:10:00:00 +0000] "GET / HTTP/1.1" 200 5 "-" "curl" "</a>; rel=up"\n';

test("a small file of plain text is read in one call", async () => {
  const [file] = listFiles([scratch({ a: LINE })]);
  const source = new FileSource(file);
  const asStream = vi.spyOn(source, "read");
  expect((await read([source])).rows).toContain('"href":"/a"');
  expect([asStream.mock.calls.length, source.position]).toEqual([0, LINE.length]);
});

test("any small file gives what it gives as a stream", { tags: ["sweep"] }, async () => {
  const awkward = scratch({
    cr: "</a>; rel=a\r</b>; rel=b\r",
    crlf: "</a>; rel=a\r\n</b>; rel=b\r\n",
    hole: `\0\0\0\0\0\0\0\0${LINE}`,
    mark: `\ufeff${LINE}`,
    utf16: Buffer.from(LINE, "utf16le"),
    empty: "",
  });
  const paths = [awkward, fixture("files")].flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const files = listFiles(paths).filter(({ size }) => size < 1 << 16);
  const asStream = (file) => Object.assign(new FileSource(file), { readSmall: undefined });
  expect(files.length).toBeGreaterThan(50);
  expect(await read(files.map((file) => new FileSource(file)))).toEqual(await read(files.map(asStream)));
});

test("no other format bids on a log whose every line is in the common log format", () => {
  const bid = vi.spyOn(csv, "bid");
  const formatOf = (text) => detect(Buffer.from(text), toJob({})).format.name;
  expect([LINE.repeat(3), LINE.repeat(1000), `e.com:443 ${LINE}`].map(formatOf)).toEqual(Array(3).fill("access"));
  expect(bid).not.toHaveBeenCalled();
  // One such line is not enough.
  const archive = readFileSync(new URL("../../examples/crawl.warc", import.meta.url), "latin1");
  expect(formatOf(`${LINE}\r\n\r\n${archive}`)).toBe("warc");
  expect(bid).toHaveBeenCalled();
  bid.mockRestore();
});

test("only the start of a JSON log is looked at for a HAR file or a table", () => {
  const [walked, rows] = [JsonWalker, RowScanner].map(({ prototype }) => vi.spyOn(prototype, "scan"));
  const formatOf = (text) => detect(Buffer.from(text), toJob({})).format.name;
  expect(formatOf('{"status":200,"link":"</a>; rel=up"}\n'.repeat(2000))).toBe("access");
  expect([walked.mock.calls.map(([bytes]) => bytes.length), rows.mock.calls]).toEqual([[1024], []]);
  // A key that lies across two steps is still found.
  for (let length = 990; length < 1030; length++)
    expect(formatOf(`{"log":{"comment":"${"a".repeat(length)}","entries":[]}}`)).toBe("har");
  vi.restoreAllMocks();
});

/** No line is plain with a dot in its user name. */
const withUser = (text) => text.replaceAll(" - - ", " - a.b ");

const inTurn = (texts) => texts.map((text, index) => streamSource([Buffer.from(text)], `${index}.log`));

test("plain small files share one parser, and learn no columns", async () => {
  const parsers = vi.spyOn(LineParser.prototype, "read");
  const { rows } = await read(inTurn(Array(9).fill(LINE.repeat(5))));
  expect([rows.split("\n").length - 1, new Set(parsers.mock.contexts).size]).toEqual([45, 1]);
  parsers.mockRestore();
});

test("plain lines of a head are not parsed to learn its columns", async () => {
  const parsed = vi.spyOn(LineParser.prototype, "read");
  const surveyed = async (line) => {
    parsed.mockClear();
    await read(inTurn([line.repeat(1000)]));
    return parsed.mock.contexts.filter((parser) => parser !== parsed.mock.contexts[0]).length;
  };
  expect([await surveyed(LINE), (await surveyed(withUser(LINE))) > 500]).toEqual([0, true]);
  parsed.mockRestore();
});

test("a file that is taken for plain gives what its own parser would", async () => {
  const random = new Random(7);
  const odd = ["</c>; rel=c", "a; rel=b", "https://e.com/", "https://e.com/;rel=a", "192.0.2.9", "{a|b}", "", "a/1"];
  const field = (usual) => (random.oneIn(9) ? random.pick(odd) : random.pick([usual, usual, "-"]));
  const line = () =>
    LINE.replace(/"-" .*/, `"${field("https://e.com/")}" "${field("curl/8")}" "${field("</a>; rel=\\x22up\\x22")}"`);
  const texts = random.list(400, 400, () => random.list(1, 5, line).join(""));
  expect(texts.filter(isPlainLog).length).toBeGreaterThan(100);
  const told = ({ rows, outcomes }) => [rows, outcomes.map(({ outcome }) => noticesOf(outcome))];
  expect(told(await read(inTurn(texts)))).toEqual(told(await read(inTurn(texts.map(withUser)))));
});
