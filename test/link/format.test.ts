import { once } from "node:events";
import http from "node:http";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { format, fromResponse, Links, parse } from "../../src/index.ts";
import { describeShared, readCorpus } from "../support/shared.ts";

const up = (fields) => ({ href: "/a", rel: "up", ...fields });
const fieldsOf = (links) => [...links].map(({ href, rel, anchor, params }) => ({ href, rel, anchor, params }));

describe("format", () => {
  test.each([
    ["parsed", () => parse("</a>; rel=up")],
    ["made", () => Links.from(up())],
  ])("the target of a %s link is checked again if it was changed, or comes through a proxy", (_, make) => {
    const [link] = make();
    expect(format(new Proxy(link, {}))).toBe('</a>; rel="up"');
    link.href = "/a>\r\n";
    expect(format(link)).toBe('</a%3E%0D%0A>; rel="up"');
  });

  test("relation types that are alike in length and outer letters stay apart, also when joined", () => {
    const write = (...rels) =>
      format(
        rels.map((rel) => up({ rel })),
        { merge: true },
      );
    expect([write("abz", "acz"), write("abz", "adz"), write("acz", "abz", "acz"), write("abz")]).toEqual([
      '</a>; rel="abz acz"',
      '</a>; rel="abz adz"',
      '</a>; rel="acz abz", </a>; rel="acz"',
      '</a>; rel="abz"',
    ]);
  });

  test.each([
    ["no links", [], ""],
    ["one link without a list", up(), '</a>; rel="up"'],
    ["a URL object", up({ href: new URL("https://e.com") }), '<https://e.com/>; rel="up"'],
    ["any iterable", new Set([up(), up({ href: "/b" })]), '</a>; rel="up", </b>; rel="up"'],
    ["an unsafe target", up({ href: '/é <">\r\n%2F' }), '</%C3%A9%20%3C%22%3E%0D%0A%2F>; rel="up"'],
    ["an anchor", up({ anchor: "#a b" }), '</a>; rel="up"; anchor="#a%20b"'],
    [
      "a record",
      up({ params: { as: "font", crossorigin: true, sz: 5 } }),
      '</a>; rel="up"; as=font; crossorigin; sz=5',
    ],
    ["absent values", up({ params: { a: false, b: null, c: undefined } }), '</a>; rel="up"'],
    ["a repeat", up({ params: { hreflang: ["de", "en"] } }), '</a>; rel="up"; hreflang=de; hreflang=en'],
    ["quotes and backslashes", up({ params: { title: 'a"b\\' } }), '</a>; rel="up"; title="a\\"b\\\\"'],
    ["an empty value", up({ params: { a: "" } }), '</a>; rel="up"; a=""'],
    ["non-ASCII text", up({ params: { title: "é\n" } }), "</a>; rel=\"up\"; title*=UTF-8''%C3%A9%0A"],
    ["a language", up({ params: [["title*", "Auf", "de"]] }), "</a>; rel=\"up\"; title*=UTF-8'de'Auf"],
    ["neighbours that differ in rel", [up(), up({ rel: "index" })], '</a>; rel="up", </a>; rel="index"'],
    [
      "neighbours that differ in more",
      [up(), up({ rel: "index", anchor: "" })],
      '</a>; rel="up", </a>; rel="index"; anchor=""',
    ],
    ["equal neighbours", [up(), up()], '</a>; rel="up", </a>; rel="up"'],
    ["several relation types", up({ rel: " Up  https://e.com/R" }), '</a>; rel="up https://e.com/R"'],
    [
      "links kept without a rel",
      parse("</a>, </a>;rel=up, </a>, </a>;b", { defaultRel: "" }),
      '</a>, </a>; rel="up", </a>, </a>; b',
    ],
    [
      "all values of a name with a star, or none",
      up({ params: { x: ["é", "a"], y: "b" } }),
      "</a>; rel=\"up\"; x*=UTF-8''%C3%A9; x*=UTF-8''a; y=b",
    ],
    [
      "a non-ASCII fallback",
      up({ params: { title: "é a", "title*": "b" } }),
      '</a>; rel="up"; title="%C3%A9 a"; title*=UTF-8\'\'b',
    ],
    ["a parsed link, by its href", parse("<b>; rel=up", { base: "https://e.com/a" }), '<https://e.com/b>; rel="up"'],
  ])("writes %s", (_, links, expected) => {
    expect(format(links)).toBe(expected);
  });

  test("starts a new link-value after 64 relation types, the most that parse takes", () => {
    const rels = Array.from({ length: 65 }, (_, index) => `r${index}`);
    expect(
      format(
        rels.map((rel) => up({ rel })),
        { merge: true },
      ),
    ).toBe(`</a>; rel="${rels.slice(0, 64).join(" ")}", </a>; rel="r64"`);
  });

  test.each([
    ["no href", { rel: "up" }],
    ["no rel", { href: "/a" }],
    ...["", " ", "é", "a\r\nb", "a \n"].map((rel) => [`the relation type ${JSON.stringify(rel)}`, up({ rel })]),
    ...["", "a b", "a=b", "a;", "é", "rel", "anchor"].map((name) => [
      `the name "${name}"`,
      up({ params: { [name]: "x" } }),
    ]),
    ["a language with a delimiter", up({ params: [["title*", "x", "de'; a"]] })],
    ["a second title", up({ params: { title: ["a", "b"] } })],
    [
      "a second title*",
      up({
        params: [
          ["title", "a", "de"],
          ["title*", "b"],
        ],
      }),
    ],
    ["more parameters than parse takes", up({ params: { a: Array(1024).fill(1) } })],
    ["an object as a value", up({ params: { a: {} } })],
  ])("refuses %s", (_, link) => {
    expect(() => format([link])).toThrow(TypeError);
  });

  test("dedupe keeps the first of equal links", () => {
    const links = [up(), up({ href: "/b" }), up({ rel: "UP" }), up({ params: { a: 1 } })];
    expect(format(links, { dedupe: true })).toBe('</a>; rel="up", </b>; rel="up", </a>; rel="up"; a=1');
  });

  test("dedupe ignores the order of parameters", () => {
    const links = [up({ params: { a: 1, b: 2 } }), up({ params: { b: 2, a: 1 } }), up({ params: { a: 2, b: 1 } })];
    expect(format(links, { dedupe: true })).toBe('</a>; rel="up"; a=1; b=2, </a>; rel="up"; a=2; b=1');
  });

  test("more relation types than one link-value may hold all come back", () => {
    const links = Array.from({ length: 150 }, (_, index) => up({ rel: `r${index}` }));
    expect(parse(format(links)).rels).toEqual(links.map((link) => link.rel));
  });
});

describe("link-values", () => {
  const JOINED = '</4>; rel="next last"';
  const APART = '</4>; rel="next", </4>; rel="last"';
  const pager = ["next", "last"].map((rel) => ({ href: "/4", rel }));
  const params = [["a", "b"]];

  test.each([
    ["plain objects", pager, APART],
    ["a collection of them", Links.from(pager), APART],
    ["one object with two relation types", { href: "/4", rel: "next last" }, JOINED],
    ["a collection of that", Links.from({ href: "/4", rel: "next last" }), JOINED],
    ["parsed apart", parse(APART), APART],
    ["parsed from one", parse(JOINED), JOINED],
    ["the array of those", [...parse(JOINED)], JOINED],
    ["what a filter leaves", parse('</4>; rel="next up last"').without("up"), JOINED],
    ["parts of two", [parse(JOINED).all[0], parse(JOINED).all[1]], APART],
    ["one that was added", parse('</4>; rel="next up"').without("up").with(pager[1]), APART],
    ["two in a row", parse('</4>; rel="a b", </4>; rel="c d"'), '</4>; rel="a b", </4>; rel="c d"'],
    ["one with parameters", parse(`${JOINED}; a=b`), `${JOINED}; a=b`],
    [
      "objects that share their parameters",
      pager.map((link) => ({ ...link, params })),
      '</4>; rel="next"; a=b, </4>; rel="last"; a=b',
    ],
  ])("stay as they were given: %s", (_, links, expected) => {
    expect(format(links)).toBe(expected);
    expect(format(links, { dedupe: true })).toBe(expected);
    expect(Links.from(links).toString()).toBe(expected);
  });

  test("merge joins neighbours that differ only in rel", () => {
    expect(format(pager, { merge: true })).toBe(JOINED);
    expect(format(parse(`${APART}, </4>; rel=up; a=b`), { merge: true })).toBe(`${JOINED}, </4>; rel="up"; a=b`);
  });
});

describe("attributes", () => {
  test.each([
    [{ as: "style" }, "; as=style"],
    [{ as: "font", type: "font/woff2", crossorigin: true, nopush: false }, '; as=font; type="font/woff2"; crossorigin'],
    [{ crossOrigin: "anonymous", fetchPriority: "high" }, "; crossorigin=anonymous; fetchpriority=high"],
    [{ hreflang: ["de", "en"], title: "é" }, "; hreflang=de; hreflang=en; title*=UTF-8''%C3%A9"],
    [{ as: "style", params: { a: 1 } }, "; as=style; a=1"],
    [{ title: "outer", type: "a/b", params: { Title: "inner" } }, '; type="a/b"; title="inner"'],
    [{ id: 7, token: "secret", method: "GET", title: { rendered: "x" }, media: [{}] }, ""],
  ])("beside href, %j gives %j", (fields, expected) => {
    expect(format(up(fields))).toBe(`</a>; rel="up"${expected}`);
    expect(`${Links.from(up(fields))}`).toBe(`</a>; rel="up"${expected}`);
  });

  test.each([
    [{ imagesrcset: "/crème.jpg 1x, /%C3%A8.jpg 2x" }, 'imagesrcset="/cr%C3%A8me.jpg 1x, /%C3%A8.jpg 2x"'],
    [{ imagesrcset: "/a.jpg 1x,\n   /b.jpg\t2x" }, 'imagesrcset="/a.jpg 1x, /b.jpg 2x"'],
    [{ imagesizes: "(min-width: 9em) 50vw,\n 100vw" }, 'imagesizes="(min-width: 9em) 50vw, 100vw"'],
    [{ profile: "https://e.com/é" }, 'profile="https://e.com/%C3%A9"'],
  ])("%j takes no star", (params, expected) => {
    expect(format(up({ params }))).toBe(`</a>; rel="up"; ${expected}`);
  });
});

describe("what parse gives is always written", () => {
  test.each([
    ['</a>; rel="https://e.example/rél", </b>; rel=up', '</a>; rel="https://e.example/r%C3%A9l", </b>; rel="up"'],
    ['</a>; rel="é up"', '</a>; rel="%c3%a9 up"'],
    ['</a>; rel="a\0\x7f"', '</a>; rel="a%00%7f"'],
    ['</a>; rel="a:\ud800"', '</a>; rel="a:%EF%BF%BD"'],
    [`</a>${"; p".repeat(1024)}`, `</a>${"; p".repeat(1024)}`],
  ])("%#", (value, expected) => {
    const links = parse(value, { defaultRel: "" });
    expect([format(links), format(links.all), `${links}`]).toEqual([expected, expected, expected]);
  });

  test("and so is a caller's IRI", () => {
    expect(format(up({ rel: "https://e.example/rél" }))).toBe('</a>; rel="https://e.example/r%C3%A9l"');
  });
});

describe("Links", () => {
  test("with and without make new collections", () => {
    const links = parse("</1>; rel=prev, </3>; rel=next");
    const changed = links.without("prev").with(up(), [up({ href: "/b" })], parse("</9>; rel=last"));
    expect(`${changed}`).toBe('</3>; rel="next", </a>; rel="up", </b>; rel="up", </9>; rel="last"');
    expect(links.rels).toEqual(["prev", "next"]);
  });

  test("from takes plain links, and links that went through JSON", () => {
    expect(Links.from([up({ params: { Title: "T" } })]).get("up").title).toBe("T");
    const links = parse("<b>; rel=up; anchor=\"#x\"; title*=UTF-8'de'%C3%A4; nopush", { base: "https://e.com/a" });
    expect(Links.from(JSON.parse(JSON.stringify(links))).all).toEqual(links.all);
  });
});

describe("for any links", () => {
  const delimiters = [
    '"',
    "\\",
    "'",
    "<",
    ">",
    ";",
    ",",
    "=",
    " ",
    "\t",
    "\r\n",
    "\0",
    "%",
    "*",
    ", </x>; rel=x",
    "&lt;",
  ];
  const unit = fc.oneof(fc.constantFrom(...delimiters), fc.string({ unit: "binary", maxLength: 2 }), fc.string());
  const text = fc.array(unit, { maxLength: 4 }).map((parts) => parts.join(""));
  const name = fc
    .oneof(
      fc.constantFrom("title", "title*", "type", "media", "__proto__", "href"),
      fc.stringMatching(/^[a-z\d!#$%&'*+.^_`|~-]{1,4}$/),
    )
    .filter((name) => name !== "rel");
  const param = fc
    .tuple(name, fc.oneof(text, fc.constant(true)))
    .filter(([name, value]) => value !== true || !name.endsWith("*"));
  const link = fc.record({
    href: fc.oneof(fc.constant("/a"), text),
    rel: fc.oneof(fc.constantFrom("next", "https://e.com/Rel"), fc.stringMatching(/^[!-@[-~]{1,6}$/)),
    anchor: fc.option(text, { nil: undefined }),
    params: fc.uniqueArray(param, { maxLength: 3, selector: ([name]) => name.replace(/\*$/, "") }),
  });
  const links = fc.array(link, { maxLength: 5 });

  // The encodings that the docs promise, written here without the product's help.
  const encoded = (uri) => uri?.replace(/[^!-~]|[<>"]/gu, encodeURIComponent);
  const starred = ([name, value]) => [/[^ -~]/.test(value) && !name.endsWith("*") ? `${name}*` : name, value];

  test("the output is printable ASCII, and parses back to the same links", () => {
    fc.assert(
      fc.property(links, (items) => {
        const value = format(items);
        expect(value).toMatch(/^[ -~]*$/);
        expect(fieldsOf(parse(value, { strict: true }))).toEqual(
          items.map(({ href, rel, anchor, params }) => ({
            href: encoded(href),
            rel,
            anchor: encoded(anchor),
            params: params.map(starred),
          })),
        );
      }),
      { numRuns: 1000 },
    );
  });

  test.each([
    ["href", (text) => up({ href: text }), 0],
    ["rel", (text) => up({ rel: text }), 0],
    ["anchor", (text) => up({ anchor: text }), 0],
    ["name", (text) => up({ params: [[text, "v"]] }), 1],
    ["value", (text) => up({ params: [["n", text]] }), 1],
    ["language", (text) => up({ params: [["n*", "v", text]] }), 1],
  ])("no %s adds a link, a parameter or a header", (field, make, count) => {
    fc.assert(
      fc.property(fc.oneof(text, fc.constant("\ud800")), (input) => {
        let value: string;
        try {
          value = format([make(input), up({ href: "/last" })]);
        } catch (error) {
          expect(error).toBeInstanceOf(TypeError);
          expect(["rel", "name", "language"]).toContain(field);
          return;
        }
        expect(value).toMatch(/^[ -~]*$/);
        const counts = field === "rel" ? input.match(/[^ ]+/g).map(() => 0) : [count];
        expect(parse(value, { strict: true }).all.map((link) => link.params.length)).toEqual([...counts, 0]);
      }),
      { numRuns: 300 },
    );
  });

  test("maxBytes keeps the longest run of whole links that fits", () => {
    fc.assert(
      fc.property(links, fc.nat(300), (items, maxBytes) => {
        const prefixes = ["", ...items.map((_, index) => format(items.slice(0, index + 1)))];
        expect(format(items, { maxBytes })).toBe(prefixes.findLast((value) => value.length <= maxBytes));
      }),
    );
  });
});

test("setHeader, writeEarlyHints and Headers take what format writes", async () => {
  const hints = Links.from([
    { href: "https://cdn.example", rel: "preconnect" },
    { href: "/schrift ü.woff2", rel: "preload", params: { as: "font", type: "font/woff2", crossorigin: true } },
  ]);
  const value = format(hints.with(up({ params: { title: "☃\r\nSet-Cookie: a=b" } })));
  const server = http.createServer((_, response) => {
    // Node takes one link-value in each string here.
    response.writeEarlyHints({ link: hints.all.map((link) => format(link)) });
    response.setHeader("Link", value).end();
  });
  onTestFinished(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");

  const request = http.get({ host: "127.0.0.1", port: server.address().port, agent: false });
  const [[early], [response]] = await Promise.all([once(request, "information"), once(request, "response")]);
  expect(fromResponse(early).toString()).toBe(hints.toString());
  expect(response.resume().headers.link).toBe(value);
  expect(response.headers["set-cookie"]).toBeUndefined();
  expect(new Headers({ link: value }).get("link")).toBe(value);
});

describeShared("format on real values", "corpus/headers.jsonl", () => {
  test("what is written keeps every link, and is written the same again", () => {
    for (const { link, url } of readCorpus()) {
      const links = parse(link, { base: url });
      const again = parse(format(links), { strict: true });
      expect(again.all.map(({ href, rel }) => [href, rel])).toEqual(links.all.map(({ href, rel }) => [href, rel]));
      expect(format(again)).toBe(format(links));
    }
  });
});
