import { describe, expect, test } from "vitest";
import { parse } from "../../src/index.ts";
import { describeShared, readCorpus } from "../support/shared.ts";
import { brief, count, extract, onWasm } from "./pipeline.ts";

describe("one value on each line", () => {
  test("blank, dash and comment lines keep their numbers", async () => {
    const result = await extract("# a comment\n\n-\n</a>; rel=next\n  \nLink: </b>; rel=up");
    expect(brief(result)).toEqual(["4 next /a", "6 up /b"]);
    expect(result.report).toMatchObject({ records: 6, values: 2, links: 2 });
  });

  test("a row has its fields in order, and a repeated name has an array", async () => {
    const { bytes } = await extract('<a>; rel="x y"; h=1; nopush; h=2; 7=z; __proto__=p', {
      base: "https://e.com/d/#f",
    });
    const row = (rel) =>
      `{"file":"f","record":1,"context":"https://e.com/d/","rel":"${rel}","href":"https://e.com/d/a","params":{"h":["1","2"],"nopush":true,"7":"z","__proto__":"p"}}\n`;
    expect(`${bytes}`).toBe(row("x") + row("y"));
  });

  test("an anchor is the context, and a starred value is decoded", async () => {
    const line = "<b>; ANCHOR=\"../x#y\"; rel=up; title*=utf-8'de'%C3%9C%22; t=1";
    const { rows, counters } = await extract(line, {
      base: "https://e.com/c/d/",
      fields: ["context", "anchor", "params"],
    });
    expect(rows).toEqual([{ context: "https://e.com/c/x#y", anchor: "../x#y", params: { "title*": 'Ü"', t: "1" } }]);
    expect(counters?.kernelLines).toBe(onWasm ? 1 : undefined);
  });

  test.each([
    ["</a>; rel=x;", "empty-parameter", { rel: "x", href: "/a", params: {} }],
    ['</a>; rel="X" as=y\r', "missing-semicolon", { rel: "x", href: "/a", params: { as: "y" } }],
    ["</a> rel=x; title*=utf-8''%41", "missing-semicolon", { rel: "x", href: "/a", params: { "title*": "A" } }],
    ['</a>; rel=x; title="A "b" c"', "stray-quote", { rel: "x", href: "/a", params: { title: 'A "b" c' } }],
  ])("the kernel writes the row of %j from the host's tape", async (line, code, row) => {
    const { rows, counters, report } = await extract(`</z>; rel=z\n${line}\n`, { fields: ["rel", "href", "params"] });
    expect(rows[1]).toEqual(row);
    expect(report).toMatchObject({ values: 2, problems: { [code]: 1 }, firstProblems: [{ record: 2 }] });
    expect(counters?.hostTapes).toBe(onWasm ? 1 : undefined);
  });

  test("the quote that closes a repaired value does not close its language", async () => {
    const { rows, report } = await extract("</a>; rel='x'; title*='utf-8'en'");
    expect(rows.map(({ rel, params }) => [rel, params])).toEqual([["x", {}]]);
    expect(report.problems["bad-encoding"]).toBe(1);
  });

  test.each([
    ["<//\ufeffe.com/>", { "\ufeffe.com": 1 }],
    ["<android-app://com.Example/a>", { "com.example": 1 }],
    ["<mailto:a@e.com>", {}],
    ["<a:b/..//e.com>", { "e.com": 1 }],
    ["<1a://e.com>", { "b.example": 1 }],
  ])("the host of %s is counted as %j", async (target, hosts) => {
    expect((await count(`${target}; rel=x`, { base: "https://b.example/" })).stats.hosts).toEqual(hosts);
  });

  test.each([
    ["https://e.com/a/b/", "https://e.com/a/b", "https://e.com/a/c"],
    ["https://e.com/", "https://e.com", "https://e.com/c"],
  ])("after a job with the base %s, the shorter %s is read to its own end", async (earlier, base, href) => {
    await extract("<c>; rel=x", { base: earlier });
    expect(brief(await extract("<c>; rel=x", { base }))).toEqual([`1 x ${href}`]);
  });

  test("a line over the limit is skipped and named", async () => {
    const input = `</a>; rel=x\n</${"b".repeat(5000)}>; rel=y\n</c>; rel=z\n`;
    for (const chunkSize of [100, 1 << 18]) {
      const result = await extract(input, { maxLength: 1000, chunkSize });
      expect(brief(result)).toEqual(["1 x /a", "3 z /c"]);
      expect(result.report.firstDamage).toEqual([{ record: 2, message: expect.stringContaining("--max-length") }]);
    }
  });

  test("rows that outgrow the output buffer, and a line that outgrows the window, are whole", async () => {
    const wide = `</${"w".repeat(40_000)}>; rel="${"a ".repeat(63)}b"`;
    const many = Array.from({ length: 40_000 }, (_, index) => `</${index}>; rel=n`).join(",");
    const dense = Array(30_000).fill("<>;rel=n").join(",");
    const { rows } = await extract(`${wide}\n${many}\n${dense}\n</z>; rel=z`);
    expect(rows.length).toBe(64 + 40_000 + 30_000 + 1);
    expect(rows[63]).toMatchObject({ rel: "b", href: `/${"w".repeat(40_000)}` });
    expect(rows[64 + 39_999]).toMatchObject({ record: 2, href: "/39999" });
    expect(rows.at(-1)).toMatchObject({ record: 4, href: "/z" });
  });

  test("text of no known format is read as values, with a notice", async () => {
    const { notices, report } = await extract("Dear reader,\nthis is a letter.\n");
    expect(notices).toEqual([expect.stringContaining("--format")]);
    expect(report.problems.unreadable).toBeGreaterThan(0);
  });

  test("a binary file is refused", async () => {
    const { rows, report } = await extract(Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01", "latin1"));
    expect(rows).toEqual([]);
    expect(report.firstDamage).toEqual([{ record: 0, message: expect.stringContaining("not text") }]);
  });
});

describeShared("the corpus, one value on each line", "corpus/headers.jsonl", () => {
  test("gives the links of parse", async () => {
    const values = readCorpus().map(({ link }) => link.replace(/[\r\n]+/g, " "));
    const { rows } = await extract(values.join("\n"));
    const links = values.flatMap((value, index) =>
      parse(value).all.map(({ rel, href }) => `${index + 1} ${rel} ${href}`),
    );
    expect(brief({ rows })).toEqual(links);
  });
});

test("among values, a line that starts as UTF-16 does is not taken for one", async () => {
  expect(brief(await extract("</a>; rel=up\n<\0 \0>; rel=next\n"))).toEqual(["1 up /a"]);
});
