// In bulk the kernel repairs simple problems itself. Each must read as it does for `parse`.

import { describe, expect, onTestFinished, test, vi } from "vitest";
import { scan } from "../../src/bulk/index.ts";
import { LineWalker } from "../../src/bulk/line-walker.ts";
import { LinkSyntaxError, parse } from "../../src/index.ts";
import { MAX_PLACES } from "../../src/ingest/outcome.ts";
import { count, extract } from "../logs/pipeline.ts";

const onWasm = process.env.TEST_ENGINE === "wasm";

const REPAIRED = [
  ["</a>; rel=x;", ["empty-parameter"]],
  ["</a>;; rel=x ;, </b>; rel=y", ["empty-parameter", "empty-parameter"]],
  ['</a> rel="x" as=y nopush=1', ["missing-semicolon", "missing-semicolon", "missing-semicolon"]],
  ["</a>; rel=x; </b>; rel=y", ["missing-comma"]],
  ['/a; rel="x", https://e.com/b; rel=y', ["missing-brackets", "missing-brackets"]],
  ["</a>; rel='x'; title='A b'", ["single-quotes", "single-quotes"]],
  ['</a>; rel=x; type="a/b;profile="c"" , </b>; rel=y', ["stray-quote"]],
  ["</a>; rel=x; media=(min-width: 40em) ; as=y", ["unquoted-value"]],
];

/** What the bytes near the problem do not decide. */
const LEFT = [
  '</a>; rel=x; title="A", /b; c"',
  '</a>; rel=x; t="a; b=" c=d',
  "</a>; as='y'; rel='x'",
  "</a>; rel=x; t=a </b>; rel=y",
  "/a/../b; rel=x",
  "/a&gt; rel=x",
];

/** Scans, and tells how many problems the kernel repaired. */
function scanned(text, options) {
  const walk = vi.spyOn(LineWalker.prototype, "walk");
  onTestFinished(() => walk.mockRestore());
  const links = [];
  const { problems } = scan(text, (link) => links.push(link.toLink()), options);
  return { links, problems, repaired: walk.mock.contexts.at(-1).repaired };
}

describe.each(REPAIRED)("%s", (value, codes) => {
  test("has these problems, and scan gives its links", () => {
    const { all, problems } = parse(value);
    expect(problems.map(({ code }) => code)).toEqual(codes);
    expect(scanned(value)).toEqual({ links: all, problems: codes.length, repaired: onWasm ? codes.length : 0 });
  });

  test("still has places for one who asks, and fails a strict scan", () => {
    const told = [];
    scanned(value, { onProblem: (problem) => told.push(problem) });
    expect(told).toEqual(parse(value).problems);
    expect(() => scanned(value, { strict: true })).toThrow(LinkSyntaxError);
  });

  test("on every line of a file gives the same rows, the first places and a full count", async () => {
    const file = `${value}\n`.repeat(20);
    const { rows, report } = await extract(file, { format: "lines", fields: ["href", "rel", "params"] });
    const links = parse(value).all.map(({ href, rel, params }) => ({ href, rel, params: Object.fromEntries(params) }));
    expect(rows).toEqual(Array(20).fill(links).flat());
    expect(report.firstProblems).toHaveLength(MAX_PLACES);
    expect(report.problems).toEqual({ [codes[0]]: 20 * codes.length });
    expect((await count(file, { format: "lines" })).stats.problems).toEqual(report.problems);
  });
});

test.each(LEFT)("%s is left to the repairs", (value) => {
  const { all, problems } = parse(value);
  expect(problems).not.toEqual([]);
  expect(scanned(value)).toEqual({ links: all, problems: problems.length, repaired: 0 });
});

test("the problems of a line that the kernel gives up on later are counted once", () => {
  expect(scanned('</a>; rel=x; </b>; rel="y\n</c>; rel=z;').problems).toBe(3);
});

// Each line is longer than a stride, and some have more parameters than a link may.
test.each([",/a;rel=x", " a=b", ";", ";a=b c", ';t="a;p="c""', ";a='b'"])("a long run of %j, many times", (unit) => {
  const line = `</a>;rel='x'${unit.repeat(Math.floor(100_000 / unit.length))}`;
  const { length, problems } = parse(line);
  const expected = { values: 5, links: 5 * length, problems: 5 * problems.length };
  expect(scan(`${line}\n`.repeat(5), () => {})).toEqual(expected);
});
