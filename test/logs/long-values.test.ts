import { describe, expect, test } from "vitest";
import { replaceAll } from "../../src/engine/text.ts";
import { parse, resolve, validate } from "../../src/index.ts";
import { fieldNamed } from "../../src/ingest/fields.ts";
import { MAX_WHOLE_VALUE, partsOf } from "../../src/ingest/long-values.ts";
import { OUTPUTS } from "../../src/ingest/output/columns.ts";
import { rowFormat } from "../../src/ingest/output/rows.ts";
import { SLICE_LENGTH } from "../../src/ingest/output/slices.ts";
import { MAX_TEXT, Tally } from "../../src/ingest/output/tally.ts";
import { finish } from "../../src/ingest/record/exchange.ts";
import { RowSink } from "../../src/ingest/sinks/rows.ts";
import { Random } from "../fuzz/random.ts";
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

const anyText = (random, units, count) => many(count, () => random.pick(units));

test.each([/\\./gs, /[\r\n][ \t\r\n]*/g, /""/g, /\\(?:x([\da-f]{2})|\\)/gi])(
  "a long text has %s replaced as a short one",
  (pattern) => {
    const text = anyText(new Random(1), ["\\", "\\x2F", '"', "\n", " ", "a", "😀"], 800_000);
    const by = (match, digits) => `[${match.length}${typeof digits === "string" ? digits : ""}]`;
    expect([text.length > 1 << 20, replaceAll(text, pattern, by) === text.replace(pattern, by)]).toEqual([true, true]);
  },
);

test("a path of many segments loses its dots as in a URL", () => {
  const path = anyText(new Random(2), ["a/", "bc/", "d/", "./", "../", "/"], 40_000);
  expect(resolve(`x/${path}`, "https://h/")).toBe(new URL(`x/${path}`, "https://h/").href);
});

describe.each(OUTPUTS)("a long row as %s", (output) => {
  const fields = ["record", "href", "anchor", "params", "params.title", "params.a", "params.b"];
  const long = (start) =>
    start + anyText(new Random(3), ["\x01", '"', ",", "😀", "\u200e", "é", "a"], 3 * SLICE_LENGTH);

  test.each([long(" ="), long("a"), "a".repeat(3 * SLICE_LENGTH)])(
    "is written in slices, and as a short one would be (%#)",
    (text) => {
      const params = [
        ["a", text],
        ["title", text],
        ["b", true],
        ["a", "-"],
      ];
      const row = {
        exchange: finish("log", "f", 1, [], {}, undefined),
        context: null,
        rel: "up",
        href: text,
        target: text,
        params,
      };
      const writes = [];
      const sink = new RowSink({ output, fields }, (bytes) => writes.push(new TextDecoder().decode(bytes)));
      sink.link(row);
      sink.flush();
      expect(writes.join("")).toBe(rowFormat(output, fields.map(fieldNamed)).format(row));
      expect(writes.length).toBeGreaterThan(2);
    },
  );
});

test("quotes may be nested in a value as long as a line", { tags: ["sweep"] }, async () => {
  const { rows } = await extract(`</z>; rel=up, </a>; rel=next; title="${';a="b"'.repeat(2_700_000)}"`, {
    fields: ["target"],
  });
  expect(rows[0]).toEqual({ target: "/z" });
});

// In quadratic time it would outlast the test run.
test("a line may start with a million commas", async () => {
  const line = `${",".repeat(1 << 20)} [03/Mar/2026:09:14:07 +0000] "GET / HTTP/1.1" 200 1 "</a>; rel=next"`;
  expect((await extract(line, { fields: ["target"] })).rows).toEqual([{ target: "/a" }]);
});

test("a quoted cell of a W3C log may be as long as a line", { tags: ["sweep"] }, async () => {
  const cell = `"</a>; rel=next; title=""${"a".repeat(12 << 20)}"""`;
  const { rows } = await extract(`#Fields: cs-uri-stem sc(Link)\n/ ${cell}\n`, { fields: ["target"] });
  expect(rows).toEqual([{ target: "/a" }]);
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
