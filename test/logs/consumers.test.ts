import { describe, expect, test } from "vitest";
import { rowsOf } from "../support/cli.ts";
import { brief, count, extract } from "./pipeline.ts";

describe("filters and counts", () => {
  const input = [
    '<https://User@A.example:8443/x>; rel="Preload prefetch"; as=font; crossorigin',
    "</y>; rel=preload; AS=style; type=text/css, <//b.example>; rel=preconnect",
    "<mailto:a@b>; rel=author;",
  ].join("\n");

  test.each([
    [{ rel: "PRELOAD" }, ["1 preload", "2 preload"]],
    [{ rel: ["author", "prefetch"] }, ["1 prefetch", "3 author"]],
    [{ where: ["type=text/*"] }, ["2 preload"]],
    [{ rel: "preload", where: ["crossorigin=*"] }, ["1 preload"]],
  ])("%j keeps the links that match", async (options, expected) => {
    expect((await extract(input, options)).rows.map(({ record, rel }) => `${record} ${rel}`)).toEqual(expected);
    expect((await count(input, options)).stats.links).toBe(expected.length);
  });

  test("a condition can name the status", async () => {
    const log = [200, 404].map((status) => JSON.stringify({ status, link: `</${status}>; rel=x` })).join("\n");
    expect(brief(await extract(log, { where: ["status=4*"] }))).toEqual(["2 x /404"]);
  });

  test("links are counted by relation type, host, parameter and problem", async () => {
    expect((await count(input, { base: "https://c.example/" })).stats).toEqual({
      version: 1,
      records: 3,
      values: 3,
      links: 5,
      unread: 0,
      exact: true,
      maxError: {},
      rels: { preload: 2, prefetch: 1, preconnect: 1, author: 1 },
      hosts: { "a.example": 2, "b.example": 1, "c.example": 1 },
      params: { as: 3, crossorigin: 2, type: 1 },
      problems: { "empty-parameter": 1 },
    });
  });

  test("a table that outgrows its cap keeps the frequent names, and says how wrong it may be", async () => {
    const lines = Array.from({ length: 120_000 }, (_, index) => `<//h${index % 2 ? index : "ot"}.example>; rel=x`);
    const { stats } = await count(lines.join("\n"));
    expect(stats).toMatchObject({ links: 120_000, exact: false, rels: { x: 120_000 } });
    expect(Object.keys(stats.hosts).length).toBeLessThanOrEqual(50_000);
    expect(stats.hosts["hot.example"] + stats.maxError.hosts).toBeGreaterThanOrEqual(60_000);
    expect(stats.maxError.hosts).toBeLessThan(10);
  });
});

describe("text from a header stays text", () => {
  const hostile = "<=1+1>; rel=x; title*=UTF-8''%1B%5B2J%0A%C2%9B%E2%80%AE, < @a,\"b>; rel=-y";
  const write = async (output) => `${(await extract(hostile, { output, fields: ["rel", "href", "params"] })).bytes}`;

  test("in CSV", async () => {
    expect(await write("csv")).toBe(`x,'=1+1,"{""title*"":""\\u001b[2J\\n\\u009b\\u202e""}"\n'-y,"'@a,""b",{}\n`);
  });

  test("in TSV", async () => {
    expect(await write("tsv")).toBe(`x\t'=1+1\t{"title*":"\\u001b[2J\\n\\u009b\\u202e"}\n'-y\t'@a,"b\t{}\n`);
  });

  test("in JSON", async () => {
    const text = await write("ndjson");
    expect(text).toContain("\\u001b[2J\\n\\u009b\\u202e");
    expect(rowsOf(text)[0].params["title*"]).toBe("\x1b[2J\n\x9b\u202e");
  });
});
