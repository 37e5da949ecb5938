import fc from "fast-check";
import { expect, test } from "vitest";
import { parseLinkset } from "../../src/formats/index.ts";
import { LinksetCutter } from "../../src/formats/parts.ts";
import { parse } from "../../src/index.ts";
import { plain } from "./support.ts";

function cut(text, size, chunkSize, maxLength = 1 << 20) {
  const parts = [];
  const sink = { part: (part, offset) => parts.push([part, offset]), tooLong: (at) => parts.push(["", at]) };
  const cutter = new LinksetCutter(sink, maxLength, size);
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += chunkSize) cutter.push(bytes.subarray(at, at + chunkSize));
  cutter.end();
  return parts;
}

const linksOf = (parts) => parse(parts.map(([part]) => part));
const codes = (links) => links.problems.map(({ code }) => code);

const space = fc.constantFrom("", "", " ", "\n", "\r\n  ", "\n\n\t");
const WELL_FORMED = [
  "as=a<b",
  "flag",
  "empty=",
  'title="é, </x>; rel=no"',
  'a="b,\n <c>"',
  'q="\\", <d>\\\\"',
  'eq="a="',
  "t*=UTF-8''%C3%A9",
];
const MALFORMED = ['title="A "b" c"', 'title="open', "media=(a:\n  b)", "x='y z'", ";", "t*=%"];
const TARGETS = ["</a>", "</a,b;c>", '</q"é>', "</long\n  /wrapped>", "<\n/b\n>"];

function documents(params, targets, separators) {
  const param = fc.tuple(space, space, fc.constantFrom(...params)).map(([a, b, text]) => `${a};${b}${text}`);
  const rel = fc.constantFrom(";rel=up", ';\n rel="first\n memento"');
  const link = fc.tuple(
    fc.constantFrom(...targets),
    rel,
    fc.array(param, { maxLength: 3 }),
    fc.constantFrom(...separators),
  );
  return fc.array(link, { maxLength: 12, size: "max" }).map((links) => links.flat(2).join(""));
}

const SEPARATORS = [",", ", ", ",\n", "\n,", ",\r\n\r\n", "\n", ",,\n "];
const size = fc.integer({ min: 1, max: 200 });

test.each([
  ["well-formed", documents(WELL_FORMED, TARGETS, SEPARATORS)],
  ["repaired", documents(["flag", 'a="b"', ...MALFORMED], [...TARGETS, "</open"], [",", ", ", "\n,", "\n"])],
])("the parts of a %s document hold its links, wherever the cuts fall", { tags: ["sweep"] }, (_, arbitrary) => {
  fc.assert(
    fc.property(arbitrary, size, size, (text, size, chunkSize) => {
      const parts = cut(text, size, chunkSize);
      expect(parts).toEqual(cut(text, size, 1 << 20));
      expect(plain(linksOf(parts))).toEqual(plain(parseLinkset(text)));
      expect(codes(linksOf(parts))).not.toContain("line-break");
    }),
    { numRuns: 1500 },
  );
});

test("a link over the limit is skipped alone, whatever the chunks", () => {
  const text = `</a>;rel=up,\n</b>;rel=up;x=${"y".repeat(500)},\n</c>;rel=up`;
  for (const chunkSize of [1, 7, 1000]) {
    expect(cut(text, 16, chunkSize, 100)).toEqual([
      ["</a>;rel=up", 0],
      ["", 13],
      ["</c>;rel=up", 529],
    ]);
  }
});

test("a quote that never closes does not hold the rest back", () => {
  const parts = cut(`</a>;rel="up,\n${"</b>;rel=next,\n".repeat(500)}`, 64, 50, 256);
  expect(linksOf(parts).all.map((link) => link.rel)).toEqual(["up", ...Array(500).fill("next")]);
  expect(Math.max(...parts.map(([part]) => part.length))).toBeLessThan(400);
});
