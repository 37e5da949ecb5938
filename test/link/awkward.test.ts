// Each value is near the 1 MiB limit. A reading in quadratic time would outlast the test run.
/** @module-tag sweep */

import { expect, test } from "vitest";
import { parse } from "../../src/index.ts";

const SHAPES = [
  ...[" ", "<", ">", ";", ",", "\\", '"', "'", "\n ", "a", "a,", "a ", "&lt;", "<a;", "link:"].map((unit) => [
    "",
    unit,
    "",
  ]),
  ...[" ", ";", ";a", ";title=a", " a", ';a="', ";a='", ";a=b c", ';t="\\"', ';a=";b="c"'].map((unit) => [
    "</a>",
    unit,
    "@",
  ]),
  ...[" ", "\\", '"', '" ', '\\"', ";", ",", ", ", ";a", ";a=", "; <", ",/", "\r\n"].map((unit) => [
    '</a>;title="',
    unit,
    '"x"',
  ]),
  ...[" ", "'", "' ", " <", "a ", ";a"].map((unit) => ["</a>;t='", unit, "é"]),
  ...["../", "a/../", "/", ".", " ", "&amp;", "; rel="].map((unit) => ["<", unit, ">;rel=x"]),
  ...["<a>b", "a<", "a>", "> ", ">,a", " <a", ">a=", "<<a>>"].map((unit) => ["</?", unit, ""]),
  ...["<", "a<", "< ", ">", "> "].map((unit) => ["</?", unit, ">;rel=x"]),
  ...[";@", ';"', ';"a', ';@="', ";@=<", "; @ ", " @ a", " @ a=", ";a:b", ";/"].map((unit) => ["</a>", unit, ";rel=x"]),
  ["<", "&amp;", ""],
  ['</a>;rel="', "a ", '"'],
  ["</a>;rel=x;t*=latin1''", "%E9", ""],
  ["", "<>;rel=x,", ""],
  ["", '<>;rel="x,', ""],
];

test.each(SHAPES)("%j, a long run of %j, then %j", (start, unit, end) => {
  const run = unit.repeat(1_000_000 / unit.length);
  const { all } = parse(`</first>; rel=f, ${start}${run}${end}, </last>; rel=l`, { base: "https://e.com/" });
  expect([all[0].href, all.at(-1).href]).toEqual(["https://e.com/first", "https://e.com/last"]);
});
