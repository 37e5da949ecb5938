import { describe, expect, test } from "vitest";
import {
  coreAttributes,
  filterCore,
  formatCore,
  formatCoreJson,
  parseCore,
  parseCoreJson,
} from "../../src/formats/index.ts";
import { parse } from "../../src/index.ts";
import { describeShared, readSharedJson } from "../support/shared.ts";
import { asVector, errorOf, plain } from "./support.ts";

const targets = (links) => links.all.map((link) => link.target);

describeShared("RFC 6690", "vectors/rfc6690.json", () => {
  const { cases, filters } = readSharedJson("vectors/rfc6690.json");

  test.each(cases)("$name", ({ input, printed, expect: expected }) => {
    const links = expected.map(({ relImplied: _, ...link }) => link);
    expect(asVector(parseCore(input, { strict: true }))).toEqual(links);
    expect(asVector(parseCore(printed, { strict: true }))).toEqual(links);
    expect(formatCore(parseCore(input))).toBe(input);
    expect(formatCore(parseCoreJson(formatCoreJson(parseCore(input))))).toBe(input);
  });

  test.each(filters.filter(({ response }) => response))("$name", ({ query, response, precedingDocument }) => {
    // The RFC prints one target in two ways.
    const document = (precedingDocument ?? response).replace("/t123", "/temp123");
    expect(formatCore(filterCore(parseCore(document), query))).toBe(response);
  });
});

describeShared("h5.linkformat", "vectors/h5-linkformat.json", () => {
  const { cases, filterLinks, filters, format } = readSharedJson("vectors/h5-linkformat.json");
  const toInit = ({ target, params }) => ({ href: target, params });

  /** Where h5.linkformat departs from the RFCs, with the reading that they give. */
  const EXCEPTIONS = {
    // A target is a URI reference, and RFC 3986 adds no "/" to one.
    "prepends / to relative URIs without it": [{ target: "foo/bar", params: [] }],
    "empty link": [{ target: "", params: [] }],
    // A quoted-pair stands for its second character (RFC 2616, section 2.2).
    "evaluates backslash characters": [{ target: "/foo", params: [["foo", 'Thisn"should"\\nwork!']] }],
    // A recipient may take a bare LF for a line end (RFC 2616, section 19.3), so this is a fold.
    "bare LF in a quoted value": [{ target: "/foo", params: [["foo", "Hello World!"]] }],
  };

  test.each(cases)("$name", ({ name, input, expect: expected }) => {
    const links = plain(parseCore(input)).map(({ target, params }) => ({ target, params }));
    expect(links).toEqual(EXCEPTIONS[name] ?? expected);
  });

  test.each(filters)("filters by $criteria", ({ criteria, expect: expected }) => {
    const links = parseCore(formatCore(filterLinks.map(toInit)));
    const wanted = expected.map((index) => filterLinks[index].target);
    expect(targets(links.filter(criteria))).toEqual(wanted);
    // In a query string, section 4.1 knows only the final "*".
    const isSuffix = criteria.href?.startsWith("*");
    expect(targets(filterCore(links, new URLSearchParams(criteria)))).toEqual(isSuffix ? [] : wanted);
  });

  test.each(format)("writes $expect", ({ links, expect: expected }) => {
    // An exception again: `\t` would be read as "t", so control characters take the starred form.
    const wanted = expected.includes("\\t") ? "</foo>;foo*=UTF-8''%09Hello%0D%0AWorld!" : expected;
    expect(formatCore(links.map(toInit))).toBe(wanted);
  });
});

describe("reading", () => {
  const base = "coap://node.example:5683/.well-known/core?rt=x";

  test.each([
    ["</a>", base, "coap://node.example:5683"],
    ["<coap://user@[::1]:61616/a>", base, "coap://[::1]:61616"],
    ["<//other.example/a>", base, "coap://other.example"],
    ["<urn:dev:mac:0024befffe804ff1>", base, "coap://node.example:5683"],
    ['<http://e.com/a>;anchor="/s"', base, "coap://node.example:5683/s"],
    ["<http://e.com/a>", null, "http://e.com"],
    ["</a>", null, null],
  ])("the context of %s against %s is %s", (text, base, context) => {
    expect(parseCore(text, { base }).all[0].context).toBe(context);
    expect(parseCoreJson(formatCoreJson(parseCore(text)), { base }).all[0].context).toBe(context);
  });

  test.each([
    ['</t>;anchor="coap://other.example/s"', "coap://h/.well-known/core", "coap://other.example/t"],
    ['<t>;anchor="/sensors/temp"', "coap://h/.well-known/core", "coap://h/sensors/t"],
    ['</t>;anchor="coap://other.example/s"', null, "coap://other.example/t"],
    ['<http://e.com/t>;anchor="/s"', "coap://h/.well-known/core", "http://e.com/t"],
    ['<t>;anchor="/s/"', null, "t"],
    ["<t>", "coap://h/.well-known/core", "coap://h/t"],
  ])("the context is the base of the target: %s against %s is %s", (text, base, href) => {
    expect(parseCore(text, { base }).all[0].href).toBe(href);
    expect(parseCoreJson(formatCoreJson(parseCore(text)), { base }).all[0].href).toBe(href);
  });

  test("firstOnly keeps the first of a repeated parameter", () => {
    const text = "</a>;obs;x=1;obs;x=2";
    expect(parseCore(text).all[0].getAll("x")).toEqual(["1", "2"]);
    expect(formatCore(parseCore(text, { firstOnly: true }))).toBe('</a>;obs;x="1"');
    expect(formatCore(parseCoreJson('[{"href":"/a","x":["1","2"]}]', { firstOnly: true }))).toBe('</a>;x="1"');
  });

  test("a stray word is no link, but a link with a rel is repaired", () => {
    const links = parseCore("junk;ct=40, </a>, /b;rel=up");
    expect(targets(links)).toEqual(["/a", "/b"]);
    expect(links.problems.map(({ code }) => code)).toContain("missing-rel");
  });

  test("the reserved href is left out and reported", () => {
    expect(parseCore("</a>,</b>;href=x").problems).toMatchObject([{ offset: 5 }]);
  });

  test("attributes come as lists and numbers on request", () => {
    const links = parseCore('</a>;rt="x y";if=s;ct="0 41";sz=12,</b>;ct=40;sz=99999999999999999999;n=1');
    expect(coreAttributes(links.all[0])).toEqual({ rt: ["x", "y"], if: ["s"], ct: [0, 41], sz: 12 });
    expect(JSON.parse(formatCoreJson(links, { numbers: true }))).toEqual([
      { href: "/a", rt: "x y", if: "s", ct: "0 41", sz: 12 },
      { href: "/b", ct: 40, sz: "99999999999999999999", n: "1" },
    ]);
  });
});

describe("filtering", () => {
  const links = parseCore(
    '</foo>;rt="temp-c core.s";foo=bar;ct="0 41",</foobar>;rt=Temp;foo=barley;obs,</a%20b>;title="a+b c";rel=up',
  );
  test.each([
    ["?rt=temp*", ["/foo"]],
    ["rt=core.s", ["/foo"]],
    ["rt=temp%2A", ["/foo"]],
    ["href=/foo", ["/foo"]],
    ["href=/foo*", ["/foo", "/foobar"]],
    ["href=/a%20b", ["/a%20b"]],
    ["foo=bar", ["/foo"]],
    ["foo=bar*", ["/foo", "/foobar"]],
    ["foo=*", ["/foo", "/foobar"]],
    ["foo=*&obs", ["/foobar"]],
    ["ct=41", ["/foo"]],
    ["title=a+b%20c", ["/a%20b"]],
    ["title=c", []],
    ["rt=%", []],
    ["/.well-known/core?rel=up", ["/a%20b"]],
    [new URL("coap://h/.well-known/core?rel=hosts"), ["/foo", "/foobar"]],
    ["/.well-known/core", ["/foo", "/foobar", "/a%20b"]],
  ])("%s", (query, expected) => {
    expect(targets(filterCore(links, query))).toEqual(expected);
  });
});

describe("writing", () => {
  test("text stays UTF-8, and a language takes the starred form", () => {
    const link = {
      href: "/a",
      params: [
        ["title", "Küche"],
        ["note", "é", "fr"],
      ],
    };
    expect(formatCore(link)).toBe(`</a>;title="Küche";note*=UTF-8'fr'%C3%A9`);
    expect(JSON.parse(formatCoreJson(link))).toEqual([{ href: "/a", title: "Küche", note: { fr: "é" } }]);
  });

  test("a context that CoRE would not imply becomes an anchor", () => {
    expect(formatCore(parse("</b>; rel=next", { base: "https://e.com/a" }))).toBe(
      '<https://e.com/b>;anchor="https://e.com/a";rel="next"',
    );
    expect(formatCore(parseCore("</b>", { base: "coap://h/.well-known/core" }))).toBe("<coap://h/b>");
  });
});

test.each([
  [{}, ""],
  [[{ href: "/a" }, "/b"], "[1]"],
  [[{ rt: "x" }], "[0].href"],
  [[{ href: "/a", rel: 1 }], "[0].rel"],
  [[{ href: "/a", rt: ["x", ["y"]] }], "[0].rt[1]"],
  [[{ href: "/a", title: { de: 1 } }], "[0].title.de"],
  [[{ href: "/a", title: {} }], "[0].title"],
])("CoRE JSON %j has the wrong shape at %j", (json, path) => {
  expect(errorOf(() => parseCoreJson(json))).toMatchObject({ name: "LinkDocumentError", path });
});
