import { describe, expect, test } from "vitest";
import {
  expand,
  expandLink,
  formatHal,
  formatLinkset,
  formatLinkTemplate,
  isTemplated,
  parseLinkTemplate,
  templateVariables,
} from "../../src/formats/index.ts";
import { LinkSyntaxError, parse } from "../../src/index.ts";
import { describeShared, readSharedJson } from "../support/shared.ts";
import { asVector, writeWithLosses } from "./support.ts";

const base = "https://e.com/books/list?old=1";
const templated = (template) => parse(`<${template}>; rel=item; templated=true`, { base }).all[0];

describeShared("RFC 9652", "vectors/rfc9652.json", () => {
  test.each(readSharedJson("vectors/rfc9652.json").cases)("$name", ({ input, base, expect: [expected] }) => {
    const { template, variableUris = {}, ...fields } = expected;
    const links = parseLinkTemplate(input, { base, strict: true });
    expect(asVector(links)).toEqual([{ target: template, ...fields }]);
    const known = templateVariables(links.all[0]).filter(({ uri }) => uri);
    expect(Object.fromEntries(known.map(({ name, uri }) => [name, uri]))).toEqual(variableUris);
    expect(formatLinkTemplate(parseLinkTemplate(input))).toBe(input);
  });
});

describe("expand", () => {
  test.each([
    ["{?page}", { page: 0 }, "https://e.com/books/list?page=0"],
    ["{/a,b}", { a: "x y", b: "p/q" }, "https://e.com/x%20y/p%2Fq"],
    ["{+url}", { url: "https://other.example/a" }, "https://other.example/a"],
    ["{id}", { id: 2n ** 64n }, "https://e.com/books/18446744073709551616"],
    ["/s{?tag*,page}", { tag: ["a", null, "b"] }, "https://e.com/s?tag=a&tag=b"],
    ["/s{?where*}", { where: { a: 1, b: false } }, "https://e.com/s?a=1&b=false"],
    ["/s{?tags,where}", { tags: [], where: {} }, "https://e.com/s"],
    ["/s{?constructor,__proto__}", {}, "https://e.com/s"],
    ["/s{?since}", { since: new Date(0) }, "https://e.com/s?since=1970-01-01T00%3A00%3A00.000Z"],
    ["/{v:1}", { v: "😀😀" }, "https://e.com/%F0%9F%98%80"],
    ["/{+v}", { v: "5%a b%20" }, "https://e.com/5%25a%20b%20"],
  ])("%s", (template, variables, expected) => {
    expect(expand(templated(template), variables)).toBe(expected);
  });

  test.each([
    ["{?%24top,$skip}", { "%24top": 5, $skip: 1 }, "?%24top=5&%24skip=1"],
    ["{;%24a*}{&%24a}", { "%24a": ["x", "y"] }, ";%24a=x;%24a=y&%24a=x,y"],
    ["{?page[size]}", { "page[size]": 5 }, "?page%5Bsize%5D=5"],
    ["{;list*}{?list*}{/list*}", { list: ["a", ""] }, ";list=a;list?list=a&list=/a/"],
    ["{;keys*}{?keys*}", { keys: { a: "", b: "1" } }, ";a;b=1?a=&b=1"],
    ["{+keys*}{#keys}", { keys: { "a/b": "c?d e" } }, "a/b=c?d%20e#a/b,c?d%20e"],
    ["{keys*}{.keys}", { keys: { "a/b": "c?" } }, "a%2Fb=c%3F.a%2Fb,c%3F"],
    ["{?keys*}", { keys: { "": "a" } }, "?=a"],
    ["{;e,u}{?e,u}{.e}{#e}{/u}", { e: "" }, ";e?e=.#"],
    ["/é %{v}%41", { v: "41!" }, "/%C3%A9%20%2541%21%41"],
    ["{v:2}{?v:9}", { v: "é/\ud800" }, "%C3%A9%2F?v=%C3%A9%2F%EF%BF%BD"],
  ])("%s, by the rules of RFC 6570", (href, variables, expected) => {
    expect(expand({ href }, variables)).toBe(expected);
  });

  test.each(["/{a", "/a}", "/{}", "/{=a}", "/{a b}", "/{a:0}"])("%s is malformed", (template) => {
    expect(() => expand(templated(template))).toThrow(/invalid .*template/);
  });

  test("a plain object is expanded without a base", () => {
    expect(expand({ href: "/a{?b}" }, { b: "c" })).toBe("/a?b=c");
  });

  test("expandLink expands the anchor too, and gives a plain link", () => {
    const [link] = parseLinkTemplate('"/b/{id}"; rel="author"; anchor="#{id}"; var-base="/v/"; title="T"', { base });
    const expanded = expandLink(link, { id: 5 });
    expect(expanded).toMatchObject({ href: "https://e.com/b/5", context: `${base}#5`, params: [["title", "T"]] });
    expect([isTemplated(link), isTemplated(expanded)]).toEqual([true, false]);
  });

  test.each([
    ["; templated=true", true],
    ['; templated="TRUE"', true],
    ["; templated", true],
    ["; templated=false", false],
    ["", false],
  ])("isTemplated with %j", (param, expected) => {
    expect(isTemplated(parse(`</{a}>; rel=up${param}`).all[0])).toBe(expected);
  });
});

describe("Link-Template", () => {
  test("a template stays one in other formats", () => {
    const links = parseLinkTemplate('"/{a}"; rel="up"');
    expect(formatLinkset(links)).toBe('</{a}>; rel="up"; templated=true');
    expect(JSON.parse(formatHal(links))._links.up).toEqual({ href: "/{a}", templated: true });
    expect(formatLinkTemplate(templated("{?page}"))).toBe('"{?page}"; rel="item"');
  });

  test("a bad member costs no other, and a bad line no other line", () => {
    const links = parseLinkTemplate(['1, "/a", "/b"; rel="up Next"', '"/c; rel', 'Link-Template: "/d";\r\n rel=top']);
    expect(links.rels).toEqual(["up", "next", "top"]);
    expect(links.problems.map(({ code }) => code)).toEqual(["unreadable", "missing-rel", "unreadable"]);
    expect(() => parseLinkTemplate("</a>; rel=up", { strict: true })).toThrow(LinkSyntaxError);
  });

  test("a Date costs nothing, wherever it stands", () => {
    const field =
      '"/a"; until=@1700000000; rel="up"; t="=@1 ", @5, "/b"; rel="next"; a=@-1, "/c"; rel="top"; b=*7; c=@0';
    const links = parseLinkTemplate(field);
    expect(links.all.map(({ params }) => Object.fromEntries(params))).toEqual([
      { until: "@1700000000", t: "=@1 " },
      { a: "@-1" },
      { b: "*7", c: "@0" },
    ]);
    expect(links.problems).toMatchObject([{ message: "skipped member 2, which is not a string" }]);
    expect(parseLinkTemplate('"/a"; d=@1 !').problems).toEqual(parseLinkTemplate('"/a"; d=11 !').problems);
  });

  test("what a structured field lacks is reported", () => {
    const links = parse(`</a>; rel=up; 1x=y; n=1; n=2; flag; title*=UTF-8'de'a%0A%C3%9C`);
    const { text, losses } = writeWithLosses(formatLinkTemplate, links);
    expect(text).toBe('"/a"; rel="up"; n="1"; flag=""; title=%"a%0a%c3%9c"');
    expect(losses).toHaveLength(4);
  });
});
