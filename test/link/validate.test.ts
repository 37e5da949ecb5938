import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LinkLimitError, parse, relationUri, validate } from "../../src/index.ts";
import cases from "../fixtures/cases.json";
import { describeShared, readCorpus, readSharedJson } from "../support/shared.ts";

const codes = (input, options) => validate(input, options).map((finding) => finding.code);
const withParam = (param) => `</a>; rel=alternate; ${param}`;
const place = ({ code, offset }) => ({ code, offset });
const errors = (input) => validate(input).filter((finding) => finding.severity === "error");

describe("a warning", () => {
  // "^" marks the place, and is not part of the value.
  test.each([
    ["unknown-rel", "</a>; rel=^nxet", '"next"'],
    ["unknown-rel", '</a>; rel="next ^Style-sheet"', '"stylesheet"'],
    ["unknown-rel", "</a>; rel=^preconect", '"preconnect"'],
    ["unknown-rel", "</a>; rel=^nextpage", '"next"'],
    ["unknown-rel", "</a>; rel=^warehouse", "use a registered name"],
    ["unknown-rel", "</a>; rel=^__proto__", "use a registered name"],
    ["unknown-rel", '</a>; rel="^/rels/order"', "a URI"],
    ["bad-uri", "</a^ b>; rel=up", "%20"],
    ["bad-uri", "</^😀>; rel=up", "%F0%9F%98%80"],
    ["bad-uri", "</100^%>; rel=up", "%25"],
    ["bad-uri", "</?page^[n]=2>; rel=up", "%5B"],
    ["bad-uri", "<http://[::1]/^[>; rel=up", "%5B"],
    ["bad-uri", "</a#b^#c>; rel=up", "%23"],
    ["bad-uri", "</users^{?since}>; rel=up", "Link-Template"],
    ["bad-uri", '</a>; rel=up; anchor="#a^|b"', "anchor"],
    ["bad-uri", '</a>; rel="https://e.com/^|"', "relation type"],
    ...["html", "text/", '"text/html, text/plain"', '"text/html;"', "*/*", '""'].map((value) => [
      "bad-type",
      withParam(`^type=${value}`),
      "text/html",
    ]),
    ...["en_US", "english", '"en, de"', "en-", "x"].map((value) => [
      "bad-hreflang",
      withParam(`^hreflang=${value}`),
      "pt-BR",
    ]),
    ...[
      "(min-width: 1px",
      "a)(",
      "scren",
      "screen and",
      "screen,",
      "min-width: 1px",
      "screen (color)",
      "(min-width 1px)",
      "(color:)",
      "()",
    ].map((value) => ["bad-media", withParam(`^media="${value}"`), "media query"]),
    ...["12kb", "-1", "007"].map((value) => ["bad-sz", withParam(`^sz=${value}`), "digits"]),
    ...["json", "65536", '"0,41"'].map((value) => ["bad-ct", withParam(`^ct=${value}`), "65535"]),
    ["non-ascii-value", withParam('^title="é"'), "starred"],
    ["repeated-parameter", "</a>; rel=up; ^REL=next", 'rel="a b"'],
    ...["title=a", "title*=UTF-8''a", "type=a/b", "media=print", "anchor=a", "sz=1"].map((param) => [
      "repeated-parameter",
      withParam(`${param}; ^${param}`),
      "keep only one",
    ]),
    ["deprecated-rev", withParam("^rev=made"), "use rel"],
    ["missing-as", "</b>; rel=up, ^</a>; rel=PRELOAD", "as=script"],
    ["bad-as", "</a>; rel=preload; ^as=stylesheet", "style,"],
    ["bad-as", "</a>; rel=preload; ^as", "style,"],
    ["missing-crossorigin", "</a>; rel=preload; ^as=font", "add crossorigin"],
    ["bad-crossorigin", "</a>; rel=preload; as=font; ^crossorigin=credentials", "use-credentials"],
    ["bad-fetchpriority", "</a>; rel=preload; as=image; ^fetchpriority=highest", '"high"'],
    ["preconnect-path", "<https://e.com/^fonts>; rel=preconnect", '"https://e.com"'],
    ["preconnect-path", "<^e.com>; rel=dns-prefetch", "an origin"],
    ["duplicate-link", "</a>; rel=preload; as=style, ^</a>; as=style; rel=preload; nopush", "once"],
    ["duplicate-link", "<https://e.com>; rel=preconnect, ^<https://E.com/>; rel=preconnect", "once"],
    ["duplicate-link", '</a>; rel="up next"; a=1; b=2, ^</a>; b=2; a=1; rel=next', "once"],
    ["large-field", `^</${"a".repeat(4087)}>; rel=up`, "4098 bytes"],
  ])("%s: %s", (code, marked, advice) => {
    const message = expect.stringContaining(advice);
    expect(validate(marked.replace("^", ""))).toEqual([
      { code, offset: marked.indexOf("^"), message, severity: "warning" },
    ]);
  });
});

test.each([
  '</a>; rel="NEXT shortlink shortcut icon EditURI https://api.w.org/ urn:x:y"',
  "<http://u@[::1]:80/a%2Fb;c,d?e=f&g=h/?#i>; rel=up, <>; rel=self",
  ...["type=application/ld+json", 'type="video/mp4; codecs=avc1"', 'type="Text/HTML"'].map(withParam),
  ...["en", "zh-Hant-TW", "es-419", "x-default", "de; hreflang=fr"].map((tag) => withParam(`hreflang=${tag}`)),
  ...[
    "",
    "print",
    "Screen, print",
    "only screen and (min-width:1px) and (color)",
    "not all and (a: calc(1px + (2px)))",
    "(1px <= width) or (hover)",
    "not (hover)",
  ].map((query) => withParam(`media="${query}"`)),
  withParam("sz=0; ct=\"0 41\"; title=a; title*=UTF-8''%C3%A9; constructor=x; __proto__=y"),
  "</a>; rel=preload; as=font; crossorigin; fetchpriority=HIGH, </b>; rel=modulepreload",
  "<https://e.com/>; rel=preconnect, <https://e.com>; rel=preconnect; crossorigin, <//e.com>; rel=dns-prefetch",
  "</a>; rel=preload; as=image; media=print, </a>; rel=preload; as=image; media=screen",
  "</a>; rel=alternate; hreflang=de, </a>; rel=alternate; hreflang=en",
  `</${"a".repeat(4085)}>; rel=up`,
  "",
  null,
  undefined,
])("nothing to say of %s", (input) => {
  expect(validate(input)).toEqual([]);
});

test.each(cases)("the errors are the problems of parse, each with a fix: $name", ({ input }) => {
  const { problems } = parse(input);
  expect(errors(input).map(place)).toEqual(problems.map(place));
  for (const { message } of errors(input)) expect(message).toMatch(/ at offset \d+; (?!undefined)\w/);
});

test("the lines of a field share their duplicates and their size", () => {
  const line = `</${"é".repeat(1100)}>; rel=up`;
  const findings = validate([line, Buffer.from(line), "</a>; rel=up"]).filter(({ code }) => code !== "bad-uri");
  expect(findings.map(({ code, message }) => [code, message.slice(0, 12)])).toEqual([
    ["large-field", "field line 2"],
    ["duplicate-link", "field line 2"],
  ]);
});

test("the options are those of parse, but strict throws nothing", () => {
  expect(codes("</a>", { strict: true })).toEqual(["missing-rel"]);
  expect(codes("</a>", { defaultRel: "" })).toEqual([]);
  expect(codes("</a>; rel=up, <a>; rel=up", { base: "https://e.com/" })).toEqual(["duplicate-link"]);
  expect(() => validate("</a>", { maxLength: 3 })).toThrow(LinkLimitError);
  expect(() => validate(5)).toThrow(TypeError);
});

test("on any text, findings are in order, in range and safe to print", () => {
  const pieces = [
    "</a>",
    "<",
    ">",
    ";",
    ",",
    '"',
    "\\",
    " ",
    "\r\n",
    "rel=",
    "preload",
    "preconnect",
    "as=",
    "type=",
    "media=",
    "(",
    "\x1b[2J",
    "\u202e",
    "\ud800",
  ];
  const text = fc
    .array(fc.constantFrom(...pieces, "</a>; rel=", "; as="), { size: "medium" })
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, (input) => {
      const findings = validate(input);
      const offsets = findings.map((finding) => finding.offset);
      expect(offsets).toEqual(
        offsets.toSorted((a, b) => a - b).filter((offset) => offset >= 0 && offset <= input.length),
      );
      for (const { message } of findings) expect(message).toMatch(/^[ -~]+$/);
      expect(errors(input).map(place)).toEqual(parse(input).problems.map(place));
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ["next", "http://www.iana.org/assignments/relation/next"],
  ["DescribedBy", "http://www.iana.org/assignments/relation/describedby"],
  ["https://e.com/Rel", "https://e.com/Rel"],
  ["shortlink", "shortlink"],
])("relationUri(%j)", (rel, uri) => {
  expect(relationUri(rel)).toBe(uri);
});

test("the registry is only in a bundle that uses it", async () => {
  const resolveDir = fileURLToPath(new URL("../../src", import.meta.url));
  const bundle = async (name) => {
    const stdin = { contents: `export { ${name} } from "./pure.ts"`, resolveDir };
    return (await build({ stdin, bundle: true, format: "esm", write: false })).outputFiles[0].text;
  };
  expect(await bundle("validate")).toContain("working-copy-of");
  expect(await bundle("parse")).not.toContain("working-copy-of");
});

describeShared("the IANA registry", "specs/link-relations.json", () => {
  test("every name is known", () => {
    for (const { name } of readSharedJson("specs/link-relations.json").relations) {
      expect(relationUri(name)).toBe(`http://www.iana.org/assignments/relation/${name.toLowerCase()}`);
      expect(codes(`</a>; rel=${name}`)).not.toContain("unknown-rel");
    }
  });
});

describeShared("validate on real values", "corpus/headers.jsonl", () => {
  test("only malformed values have errors, and few have warnings", () => {
    const values = readCorpus().map(({ link }) => link);
    for (const value of values) expect(errors(value).map(place)).toEqual(parse(value).problems.map(place));
    expect(values.filter((value) => validate(value).length > 0).length).toBeLessThan(values.length / 20);
  });
});

test.each([
  ['</a>; rel="next last"', [11]],
  ['</a>; rel="up FIRST prev"', [14]],
  ['<https://e.com>; rel="preconnect dns-prefetch"', [22]],
  ['</a>; rel="next prefetch"', [16]],
  ['</a>; rel="first last memento"', []],
  ['</a>; rel="alternate stylesheet"', []],
  ["</a>; rel=next, </a>; rel=last", []],
])("%s has joined relation types at %j", (value, offsets) => {
  expect(validate(value)).toMatchObject(offsets.map((offset) => ({ code: "joined-rel", severity: "warning", offset })));
});

test("the advice for a non-ASCII imagesrcset is not the starred form, which browsers ignore", () => {
  const [{ message }] = validate('</a>; rel=preload; as=image; imagesrcset="/é 1x"');
  expect(message).toMatch(/; percent-encode its URLs$/);
});

test("large-field gives the size of the whole field", () => {
  const lines = ["a", "b", "c"].map((name) => `</${name.repeat(2990)}>; rel=up`);
  expect(validate(lines).map(({ message }) => message)).toEqual([
    expect.stringMatching(/^field line 2: .* has 9003 bytes/),
  ]);
});
