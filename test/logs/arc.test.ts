import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { warc } from "../../src/ingest/readers/warc/index.ts";
import { bids, crlf, GAP, readAll, readOnce } from "./containers.ts";
import { brief, extract } from "./pipeline.ts";

const record = (url, block, more = "", length = block.length) =>
  `${url} 192.0.2.5 20080304100001 text/html${more} ${length}\n${block}\n`;
const response = (name, body = "hi") => crlf(`HTTP/1.1 200 OK\nLink: </${name}>; rel=x\n\n`) + body;
const page = (name, more) => record(`http://e.com/${name}?u=http://o.com/`, response(name), more);
const START = record("filedesc://a.arc", "1 0 Us\nURL IP-address Archive-date Content-type Archive-length\n\n");
const targets = ({ records }) => records.map(({ record: number, values }) => `${number} ${values[0].slice(2, 3)}`);

test.each([
  ["version 1", ""],
  ["version 2", " 200 fac069150613fe55599cc7fa88aa089d - 209 a.arc"],
  ["a space in the media type", "; charset=utf-8"],
])("%s", (_, more) => {
  const input = START + record("dns:e.com", "20080304\ne.com. 60 IN A 192.0.2.5") + page("a", more) + page("b", more);
  const result = readAll(warc, input, { needs: { time: true, everyResponse: true } });
  expect([bids(warc, input), targets(result), result.damage, result.notices]).toEqual([true, ["3 a", "4 b"], [], []]);
  expect(result.records[0]).toMatchObject({
    context: "http://e.com/a?u=http://o.com/",
    status: 200,
    time: Date.UTC(2008, 2, 4, 10, 0, 1),
  });
});

test("a body needs no line end after it", () => {
  const records = [page("a"), record("dns:e.com", "20080304"), page("b")].map((text) => text.slice(0, -1));
  const result = readAll(warc, START + records.join(""));
  expect([targets(result), result.damage]).toEqual([["2 a", "4 b"], []]);
});

test("a length that ends at a URL in the body is false", () => {
  const length = response("a", "see ").length;
  const result = readAll(
    warc,
    START + record("http://e.com/a", response("a", "see http://e.com/c"), "", length) + page("b"),
  );
  expect([targets(result), result.damage.length]).toEqual([["2 a", "3 b"], 1]);
});

test("a space in a URL is escaped", () => {
  expect(readAll(warc, START + record("http://e.com/a b", response("a"))).records[0].url).toBe("http://e.com/a%20b");
});

test("a body that holds a record is skipped", () => {
  const result = readAll(warc, START + record("http://e.com/", response("a", `\n${page("n")}`)) + page("b"));
  expect([targets(result), result.damage]).toEqual([["2 a", "3 b"], []]);
});

test("compressed record by record, and one record alone", async () => {
  const members = [START, page("a"), page("b")].map((text) => gzipSync(text));
  expect(brief(await extract(Buffer.concat(members)))).toEqual(["2 x http://e.com/a", "3 x http://e.com/b"]);
  expect(brief(await extract(members[2]))).toEqual(["1 x http://e.com/b"]);
});

test.each([-5, 30, 5000])("a length that is wrong by %d costs no link", (error) => {
  const block = response("a", "some text");
  const result = readAll(warc, START + record("http://e.com/a", block, "", block.length + error) + page("b"));
  expect(targets(result)).toEqual(["2 a", "3 b"]);
  expect(result.damage).toEqual([expect.stringMatching(/^2: the ARC record .*length/)]);
});

test("after a record that is cut anywhere, the next keeps its own URL", () => {
  const whole = page("a");
  for (let length = 1; length < whole.length - 1; length++) {
    for (const between of [[], [GAP]]) {
      const parts = [START + whole.slice(0, length), ...between, `\n${page("b")}`];
      const { records, damage } = readOnce(warc, parts, 7);
      const found = records.filter(({ values }) => values.join().includes("</b>"));
      expect(
        found.map(({ url }) => url),
        `cut at ${length}`,
      ).toEqual(["http://e.com/b?u=http://o.com/"]);
      if (between.length === 0 && length < whole.length - 2) expect(damage).not.toEqual([]);
    }
  }
});
