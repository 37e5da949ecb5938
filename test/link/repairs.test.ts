import { describe, expect, test } from "vitest";
import { parse } from "../../src/index.ts";
import { describeShared, readCorpus } from "../support/shared.ts";

const show = ({ target, rel, params }) => [target, rel, ...params.map((param) => param.join("="))].join("|");

// Each row: the value with "▸" at each problem's offset, the problems' codes, and the links as target|rel|params.
const REPAIRS = {
  "line-break": [
    ["</a>;▸\r\n rel=x", "", "/a|x"],
    ['</a>; rel=x; title="A▸\r\n\t b"', "", "/a|x|title=A b"],
    ["</a▸\n  b>; rel=x", "", "/ab|x"],
    ["</a>; rel=x▸\n</b>; rel=y", "", "/a|x", "/b|y"],
    ["Link: </a>; rel=x▸\r\nLink: </b>; rel=y", "", "/a|x", "/b|y"],
    ["</a>; rel=x; t=▸\n</b>; rel=y", "", "/a|x|t=", "/b|y"],
    ["</a>; rel=x; t=▸'y z'▸\n▸</b; rel=y", "single-quotes line-break missing-brackets", "/a|x|t=y z", "/b|y"],
    ['</a>; rel=x; t=▸"y▸\n▸</b; rel=y', "unclosed-quote line-break missing-brackets", "/a|x|t=y", "/b|y"],
  ],
  "empty-parameter": [
    ["</a>▸;; rel=x▸;", "", "/a|x"],
    ["</a>; rel=x▸;, </b>; rel=y", "", "/a|x", "/b|y"],
  ],
  "missing-semicolon": [
    ["</a> ▸rel=x", "", "/a|x"],
    ["</a>, ▸rel=x", "", "/a|x"],
    ['</a>; rel="x" ▸as="y"', "", "/a|x|as=y"],
    ["</a>; rel=x ▸as=y", "", "/a|x|as=y"],
    ['</a>; rel="x" ▸nopush', "", "/a|x|nopush=true"],
  ],
  "missing-comma": [
    ["</a>; rel=x; ▸</b>; rel=y", "", "/a|x", "/b|y"],
    ['</a>; rel="x" ▸</b>; rel="y"', "", "/a|x", "/b|y"],
    ["</a>; rel=x ▸</b>; rel=y", "", "/a|x", "/b|y"],
    ["</a>; rel=x ▸</b> ▸rel=y", "missing-comma missing-semicolon", "/a|x", "/b|y"],
  ],
  "missing-brackets": [
    ["▸https://e.com/a; rel=x", "", "https://e.com/a|x"],
    ["▸</a; rel=x", "", "/a|x"],
    ["▸/a>; rel=x", "", "/a|x"],
    ["▸&lt;/a&gt;; rel=x", "", "/a|x"],
    ["▸</a&gt; ▸rel=x", "missing-brackets missing-semicolon", "/a|x"],
    ["▸https://e.com/a?b=1,2; rel=x,▸b.css; rel=y", "", "https://e.com/a?b=1,2|x", "b.css|y"],
    ['▸</a; rel=x; title="b > c"', "", "/a|x|title=b > c"],
  ],
  "stray-bracket": [
    ['</items?q=size▸<5&page=2>; rel="next"', "", "/items?q=size<5&page=2|next"],
    ['</items?q=size▸>5&page=2>; rel="next"', "", "/items?q=size>5&page=2|next"],
    ["</i?q=a▸>=1,b<=2&c>d=3>;rel=x", "", "/i?q=a>=1,b<=2&c>d=3|x"],
    ["</i?q=a▸>b=1>; rel=x", "", "/i?q=a>b=1|x"],
    ["</i?q=size ▸< 5 and n > 2>; rel=x", "", "/i?q=size < 5 and n > 2|x"],
    ["</i?q=▸<b>x</b>>; rel=x", "", "/i?q=<b>x</b>|x"],
    ["</i?op=▸>>; rel=x", "", "/i?op=>|x"],
    ["</i?ops=▸>,eq>; rel=x", "", "/i?ops=>,eq|x"],
    ['</i;v=1?n▸>5&q="a"> ; rel=x', "", '/i;v=1?n>5&q="a"|x'],
    ["</users/▸<id>/posts>; rel=x", "", "/users/<id>/posts|x"],
    ['</a?n▸<1>; rel=x,</b?n▸>2>; rel=y; t="c>"', "", "/a?n<1|x", "/b?n>2|y|t=c>"],
    ["</a?n▸<1> ▸rel=x", "stray-bracket missing-semicolon", "/a?n<1|x"],
  ],
  "single-quotes": [
    ["</a>; rel=▸'next'; as=▸'font'", "", "/a|next|as=font"],
    ["</a>; as='font'; rel=▸'next'", "", "/a|next|as=font"],
    ["</a>; rel=x; title=▸'A b'", "", "/a|x|title=A b"],
    ["</a>; rel=x; title=▸'It's a, b'", "", "/a|x|title=It's a, b"],
    ["</a>; rel=▸'x', </b>; rel=y; t='k'", "", "/a|x", "/b|y|t='k'"],
  ],
  "stray-quote": [
    ['</a>; rel=x; title="A ▸"b" c"', "", '/a|x|title=A "b" c'],
    ['</a>; rel=x; title="A 40▸" screen"', "", '/a|x|title=A 40" screen'],
    ['</a>; title="A 40▸", wide"; rel=x', "", '/a|x|title=A 40", wide'],
    ['</a>; title="A ▸"b"; c"; rel=x', "", '/a|x|title=A "b"; c'],
    ['</a>; rel=x; type="a/b;profile=▸"https://x/d.json""', "", '/a|x|type=a/b;profile="https://x/d.json"'],
    ['</a>; type="a/b; p=▸"1"; q="2""; rel=x', "", '/a|x|type=a/b; p="1"; q="2"'],
  ],
  "unclosed-quote": [
    ['</a>; rel=▸"x, </b>; rel=y', "", "/a|x", "/b|y"],
    ['</a>; rel=▸"x, </b>; rel="y"', "", "/a|x", "/b|y"],
    ['</a>; rel=x; title=▸"A; b', "", "/a|x|title=A; b"],
    ['</a>; rel=▸"x; as=font', "", "/a|x|as=font"],
    ['</a>; rel=▸"x; title="T"', "", "/a|x|title=T"],
    ['</a>; rel=▸"x; title=""', "", "/a|x|title="],
    ['</a>; rel=x; t=▸"b;u=▸"c, </b>; rel=y; v=""', "", "/a|x|t=b|u=c", "/b|y|v="],
  ],
  "unquoted-value": [
    ["</a>; media=▸(min-width: 40em); rel=x", "", "/a|x|media=(min-width: 40em)"],
    ["</a>; rel=▸x y", "", "/a|x", "/a|y"],
    ["</a>; rel=x; title=▸é", "", "/a|x|title=é"],
  ],
  "bad-encoding": [
    ["</a>; rel=x; ▸title*=UTF-8''%E9", "", "/a|x"],
    ["</a>; rel=x; ▸title*=UTF-8''%E9; title=e", "", "/a|x|title=e"],
    ["</a>; rel=x; ▸a*=utf-9''b; ▸c*=d; ▸e*; ▸f*=iso-8859-1''%g", "", "/a|x"],
  ],
  "missing-rel": [
    ["▸</a>; title=x", ""],
    ['▸< /a>; rel=" ", </b>; rel=y', "", "/b|y"],
  ],
  "too-many": [
    [`▸</a>; rel="${"x ".repeat(65)}"`, ""],
    [`▸</a>; rel=x${";p".repeat(1024)}`, ""],
  ],
  unreadable: [
    ["▸@ @", ""],
    ["</a>; ▸@; rel=x", "", "/a|x"],
    ["</a> ▸@; rel=x", "", "/a|x"],
    ["</a>; ▸@ ▸rel=x", "unreadable missing-semicolon", "/a|x"],
    ["</a>▸@ ▸rel=x, ▸/b>; rel=y", "unreadable missing-semicolon missing-brackets", "/a|x", "/b|y"],
    ["</a>; rel=x; ▸@=▸</b>; rel=y", "unreadable missing-comma", "/a|x", "/b|y"],
    ["</a>▸>; rel=x", "", "/a|x"],
    ["</a>; rel=x; ▸=1; as=y;▸é=2;t=z", "", "/a|x|as=y|t=z"],
    ['</a>; ▸b@c="d; rel=y"; rel=x', "", "/a|x"],
    ['</a>; ▸"b; rel=y"; rel=x', "", "/a|x"],
    ["</a>; ▸text/html; ▸dc:title; ▸/; ▸[b]=<c>; rel=x", "", "/a|x"],
    ['</a>; as="y"▸@; rel=x', "", "/a|x|as=y"],
    ["</a>; rel=x, ▸@ @; as=y", "", "/a|x"],
    ['</a>; rel=x; ▸[b]="c, <d>", </b>; rel=y', "", "/a|x", "/b|y"],
    ['</a>; rel="x", ▸"/b"; rel="y"', "", "/a|x"],
    ['</a>; rel=x; as="y", ▸: ="', "", "/a|x|as=y"],
    ["</a>; rel=x; ▸xml:lang=en; rel=y", "", "/a|x"],
    ["</a>; rel=x, ▸&lt;\t", "", "/a|x"],
    ['</a>; rel=x; t="b▸\0"', "", "/a|x|t=b\0"],
  ],
};

describe.each(Object.entries(REPAIRS))("%s", (code, rows) => {
  const cases = rows.map(([marked, codes, ...links]) => {
    const pieces = marked.split("▸");
    const problems = pieces.slice(1).map((_, index) => ({
      code: codes ? codes.split(" ")[index] : code,
      offset: pieces.slice(0, index + 1).join("").length,
    }));
    return [pieces.join("").slice(0, 60), pieces.join(""), problems, links];
  });

  test.each(cases)("%j", (_, value, problems, links) => {
    for (const input of [value, Buffer.from(value)]) {
      expect(parse(input).all.map(show)).toEqual(links);
      expect(parse(input).problems).toMatchObject(problems);
    }
    expect(() => parse(value, { strict: true })).toThrow(expect.objectContaining(problems[0]));
  });

  test.each(cases)("%j costs its neighbours nothing", (_, value, __, links) => {
    const { all } = parse(`</first>; rel="f", ${value}, </last>; rel="l"`);
    expect(all.map(show)).toEqual(["/first|f", ...links, "/last|l"]);
  });
});

test.each([
  ["</a; rel=x, b>; rel=y", "/a; rel=x, b|y"],
  ['</a"b>; rel=x', '/a"b|x'],
  ['</a>; rel=x; t="b, </c>; rel=y"', "/a|x|t=b, </c>; rel=y"],
  ["</a>; rel=x; t='b'", "/a|x|t='b'"],
  ["</a>; rel=x; t='b; u=c'", "/a|x|t='b|u=c'"],
  ["</a>; rel=x; t=</b>", "/a|x|t=</b>"],
  ["</a>; rel=x; type=font/woff2; t=", "/a|x|type=font/woff2|t="],
  [", </a> ;\trel = x ,,", "/a|x"],
  [`</a>; rel="${"x ".repeat(64)}"`, ...Array(64).fill("/a|x")],
  [`</a>; rel=x${";p".repeat(1023)}`, `/a|x${"|p=true".repeat(1023)}`],
])("a well-formed value is not repaired (%#)", (value, ...links) => {
  expect(parse(value, { strict: true }).all.map(show)).toEqual(links);
});

test("an offset counts UTF-16 units, also of bytes, and the message gives cause and place", () => {
  const value = "</é😀>; rel=x, </b>";
  const problem = { code: "missing-rel", offset: 15, message: "no relation type for the link at offset 15" };
  expect(parse(value).problems).toEqual([problem]);
  expect(parse(Buffer.from(value)).problems).toEqual([problem]);
});

describeShared("real values", "corpus/headers.jsonl", () => {
  test("a malformed one gives a link for each relation type that it names", () => {
    const malformed = readCorpus().filter(({ link }) => parse(link).problems.length > 0);
    expect(malformed.length).toBeGreaterThan(0);
    for (const { link } of malformed) {
      expect(parse(link).all.map(({ rel }) => rel)).toEqual(
        [...link.matchAll(/rel="?([\w-]+)/g)].map(([, rel]) => rel),
      );
    }
  });
});
