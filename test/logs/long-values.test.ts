import { describe, expect, test } from "vitest";
import { parse, validate } from "../../src/index.ts";
import { MAX_WHOLE_VALUE, partsOf } from "../../src/ingest/long-values.ts";
import { MAX_TEXT, Tally } from "../../src/ingest/output/tally.ts";
import { extract, lint } from "./pipeline.ts";

const many = (count, link) => Array.from({ length: count }, (_, index) => link(index)).join("");

describe("a very long value", () => {
  test.each([
    ["clean", (index) => `</${index}>; rel=item, `],
    ["with links in its titles", (index) => `</${index}>; rel=item; title="a, </b>; rel=up, \\"c\\"", `],
    ["without commas", (index) => `</${index}>;; rel=item `],
    ["without brackets", (index) => `/${index}; rel=item, `],
  ])("%s is cut between links", (_, link) => {
    const value = many(300, link);
    const parts = [...partsOf(value, 400)];
    expect(parts.length).toBeGreaterThan(10);
    expect(parts.map(([part, start]) => value.startsWith(part, start))).not.toContain(false);
    expect(parts.flatMap(([part]) => parse(part).all)).toEqual(parse(value).all);
  });

  test("is not cut inside a quoted string that is longer than a part", () => {
    const value = `</a>; rel=up; title="${"</b>; rel=up, ".repeat(200)}", </c>; rel=up`;
    expect([...partsOf(value, 400)].flatMap(([part]) => parse(part).all.map(({ href }) => href))).toEqual(["/a", "/c"]);
  });

  test("keeps the links around a stretch of endless problems, and only the first of those", async () => {
    const { rows, report } = await extract(`</a>; rel=up, ${"<".repeat(400_000)}, </b>; rel=up`, { fields: ["rel"] });
    expect([rows.length, Object.values(report.problems).reduce((a, b) => a + b) < 140_000]).toEqual([2, true]);
  });

  test("gives the rows, problems and findings of the whole", async () => {
    const value = `${many(30_000, (index) => `</${index}>; rel=item, `)}</last>;; rel=next`;
    expect(value.length).toBeGreaterThan(2 * MAX_WHOLE_VALUE);
    const { rows, report } = await extract(value, { fields: ["href"] });
    const whole = parse(value, { maxLength: value.length });
    expect(rows).toEqual(whole.all.map(({ href }) => ({ href })));
    expect(report.firstProblems).toEqual([{ record: 1, message: `${whole.problems[0].message} (empty-parameter)` }]);
    const places = (findings) => findings.map(({ code, offset }) => [code, offset]);
    expect(places((await lint(value)).findings)).toEqual(places(validate(value, { maxLength: value.length })));
  });
});

test("a table of long names forgets the rare ones sooner, and says so", () => {
  const tally = new Tally();
  tally.add("frequent", 5);
  for (let index = 0; index < 30_000; index++) tally.add(`${index}`.padEnd(250, "x"), 1);
  const kept = tally.sorted();
  expect([kept[0], tally.error]).toEqual([["frequent", 5], 1]);
  expect(kept.length * 250).toBeLessThan(MAX_TEXT);
});

test("each new cause of damage is told, also after the first five places", async () => {
  const { report } = await extract(`${'{"link":"<\n'.repeat(9)}${"x".repeat(300)}\n`, { maxLength: 200 });
  expect(report.firstDamage.map(({ record }) => record)).toEqual([1, 2, 3, 4, 5, 10]);
});
