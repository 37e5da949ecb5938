import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseLinkset, parseLinksetJson } from "../../src/formats/index.ts";
import { parse } from "../../src/index.ts";
import { linkset } from "../../src/ingest/readers/linkset/index.ts";
import { finish } from "../../src/ingest/record/exchange.ts";
import { NO_NEEDS } from "../../src/ingest/record/needs.ts";
import { describeShared, sharedPath } from "../support/shared.ts";
import { bids } from "./containers.ts";

const GAP = Symbol("gap");

function read(parts, options = {}) {
  const result = { records: [], damage: [], notices: [] };
  const recorder = {
    needs: NO_NEEDS,
    take: (kind, record, values, draft) => result.records.push(finish(kind, "f", record, values, draft, options.base)),
    damage: (_, cause) => result.damage.push(cause),
    notice: (message) => result.notices.push(message),
  };
  const reader = linkset.open(recorder, { maxLength: 16 << 20, ...options });
  for (const part of parts) {
    if (part === GAP) reader.gap();
    else reader.push(Buffer.from(part));
  }
  reader.end();
  return { ...result, count: reader.records, links: parse(result.records.flatMap(({ values }) => values)) };
}

test.each([
  ['</a>; rel="original",\n</b>; rel="memento"\n', true],
  ["\r\n</a>;\r\n  rel=up,\r\n\r\n</b>;\r\n  rel=up", true],
  ["</a>\n ; rel=up\n, </b>\n ; rel=up", true],
  ['{\n "linkset": [', true],
  ['{"@context": {"a": "b"}, "linkset": []}', true],
  ["</a>; rel=up, </b>; rel=up\n", false],
  ["</a>; rel=up\n</b>; rel=up\n", false],
  ["</a>; rel=up;\n</b>; rel=up;\n", false],
  ["</a>; rel=up,\n</b>; rel=up\n</c>; rel=up\n", false],
  ["</a>; rel=up\n-\n# note\n", false],
  ['{"link": "</a>; rel=linkset"}\n', false],
  ["", false],
])("detect(%j) is %s", (text, expected) => {
  expect(bids(linkset, text)).toBe(expected);
});

test("a long TimeMap is one record in small pieces", () => {
  const text = Array.from({ length: 5000 }, (_, n) => `</m/${n}>\r\n ; rel="memento"; datetime="Sat, ${n}"`).join(
    ",\r\n",
  );
  const { records, links, count } = read(text.match(/.{1,9999}/gs), { base: "https://e.com/map#top" });
  expect(links).toEqual(parseLinkset(text));
  expect(count).toBe(1);
  expect(records.length).toBeGreaterThan(5);
  for (const [index, record] of records.entries()) {
    expect(record).toMatchObject({ record: 1, isContinued: index > 0, context: "https://e.com/map" });
  }
});

test("a gap costs only the links that it touches", () => {
  const { links } = read(["</a>;rel=up,\n</b>;rel=ne", GAP, 'xt",\n</c>;rel=up']);
  expect(links.all.map((link) => link.target)).toEqual(["/a", "/c"]);
});

test("JSON keeps its text as it is", () => {
  const json = JSON.stringify({ linkset: [{ anchor: "/é", up: [{ href: "/ü b", title: 'Ä "x"', n: ["1", "2"] }] }] });
  expect(read([" \n", json]).links).toEqual(parseLinksetJson(json));
});

test.each([
  ['{"linkset": [{"up": [{}]}]}', {}, /linkset\[0\]\.up\[0\]\.href/],
  ['{"linkset": [', {}, /not JSON/],
  ['{"linkset": [{"a b": [{"href": "/"}]}]}', {}, /relation type "a b"/],
  ['{"linkset": []}', { maxLength: 10 }, /--max-length/],
  [`</a>;rel=up;x=${"y".repeat(200)}`, { maxLength: 10 }, /--max-length/],
])("%s is damage", (text, options, cause) => {
  expect(read([text], options).damage).toEqual([expect.stringMatching(cause)]);
});

describeShared("real documents", "corpus/files/timemap.link", () => {
  test.each([
    ["linkset.txt", parseLinkset],
    ["timemap.link", parseLinkset],
    ["linkset.json", parseLinksetJson],
  ])("%s", (name, parseWhole) => {
    const bytes = readFileSync(sharedPath(`corpus/files/${name}`));
    expect(bids(linkset, bytes)).toBe(true);
    expect(read([bytes]).links).toEqual(parseWhole(bytes));
  });
});
