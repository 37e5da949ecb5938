import { expect, test } from "vitest";
import * as formats from "../../src/formats/index.ts";
import { earlyHints, format, Links, parse } from "../../src/index.ts";

const prev = { href: "/1", rel: "prev" };
const next = { href: "/3", rel: "next" };
const sparse = [false, prev, null, undefined, next, false];

test("format skips false, null and undefined", () => {
  expect(format(sparse)).toBe('</1>; rel="prev", </3>; rel="next"');
  expect(format([false, null, undefined])).toBe("");
});

test.each([
  ["format with options", (items) => format(items, { dedupe: true })],
  ["format of an iterator", (items) => format(items.values())],
  ["earlyHints", earlyHints],
  ["Links.from", Links.from],
  ["with, given a list", (items) => parse("").with(items)],
  ["with, given each", (items) => parse("").with(...items)],
  ...Object.entries(formats).filter(([name]) => name.startsWith("format")),
])("so does %s", (_, write) => {
  expect(write(sparse)).toEqual(write([prev, next]));
});

test.each([[[0]], [[""]], [[true]], [undefined], [null], [false]])("%j is still a mistake", (items) => {
  expect(() => format(items)).toThrow(/^invalid link, which needs an href/);
  expect(() => earlyHints(items)).toThrow(/^invalid link, which needs an href/);
});
