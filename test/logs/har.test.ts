import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { har } from "../../src/ingest/readers/har/index.ts";
import { bids, GAP, readAll, readOnce } from "./containers.ts";

const link = (name) => `</${name}>; rel="next"`;
const entry = (name, response = {}, request = {}) => ({
  request: { method: "GET", url: `https://e.com/${name}`, headers: [{ name: "Link", value: "</no>" }], ...request },
  response: { status: 200, headers: [{ name: "Link", value: link(name) }], content: { text: "x" }, ...response },
});
const log = (...entries) => ({ log: { version: "1.2", entries } });
const json = JSON.stringify;
const read = (input, options) => readAll(har, input, options);
const [A, B, C] = ["a", "b", "c"].map((name) => entry(name));
const numbered = (names) => [...names].flatMap((name, index) => (name === "-" ? [] : [[index + 1, link(name)]]));

const reversed = (value) =>
  Array.isArray(value)
    ? value.map(reversed)
    : typeof value === "object"
      ? Object.fromEntries(
          Object.entries(value)
            .map(([key, inner]) => [key, reversed(inner)])
            .reverse(),
        )
      : value;

describe("entries", () => {
  test.each([
    ["minified", json(log(A, B))],
    ["pretty", json(log(A, B), null, "\t").replaceAll("\n", "\r\n")],
    ["keys in any order", json(reversed(log(A, B)))],
    ["escaped keys", json(log(A, B)).replaceAll('"response"', '"\\u0072esponse"')],
    ["two exports joined", `${json(log(A))}\n\ufeff${json(log(B))}`],
    ["the entries alone", json([A, B])],
    ["the log alone", json(log(A, B).log)],
    ["trailing commas", json(log(A, B)).replaceAll("}]", ",},]")],
    [
      "headers as an object",
      json(log(entry("a", { headers: { link: link("a") } }), entry("b", { headers: { LINK: [link("b")] } }))),
    ],
  ])("%s", (_, input) => {
    const result = read(input);
    expect(result).toMatchObject({ values: numbered("ab"), count: 2, damage: [] });
    expect(result.records[1]).toMatchObject({ base: "https://e.com/b", context: "https://e.com/b", status: 200 });
    expect(bids(har, input)).toBe(true);
  });

  test("a newline separates field lines, and nothing but a response's header counts", () => {
    const headers = [
      { name: "LINK", value: "</a>; rel=x\n</é>; rel=y\r\n </c>;\n rel=z\n" },
      { name: "X-Link", value: "</no>" },
      { name: "link", value: "" },
      { name: "link", value: null },
      { name: "link", value: "</Ã©>; rel=x" },
    ];
    const response = { headers, cookies: [{ name: "link", value: "</no>" }], content: { text: json(log(A)) }, _x: B };
    expect(read(json(log({}, entry("a", response)))).values).toEqual([
      [2, "</a>; rel=x", "</é>; rel=y", "</c>;\n rel=z", "</é>; rel=x"],
    ]);
  });

  test("method, status and Content-Location give the context", () => {
    const headers = [...A.response.headers, { name: "content-location", value: "/new" }];
    const entries = [
      entry("a", {}, { method: "POST" }),
      entry("a", { status: "201", headers }),
      entry("a", { status: 0 }),
    ];
    expect(read(json(log(...entries))).records.map(({ context, status }) => [context, status])).toEqual([
      [null, 200],
      ["https://e.com/new", 201],
      ["https://e.com/a", undefined],
    ]);
  });

  test("any JSON is passed over, and any string is read", () => {
    const text = fc.string({ unit: fc.constantFrom("\\", '"', "€", "😀", "}", "\t", "x".repeat(50)) });
    const property = fc.property(
      fc.jsonValue(),
      text,
      text,
      fc.integer({ min: 1, max: 200 }),
      (other, body, name, size) => {
        const input = json(log(entry(name, { _other: other, content: { text: body } }), B));
        const { records, damage } = readOnce(har, [input], size);
        expect([records.map(({ values }) => values[0]), damage]).toEqual([[link(name), link("b")], []]);
      },
    );
    fc.assert(property, { numRuns: 300 });
  });
});

describe("damage", () => {
  test("a cut file gives all before the cut", () => {
    const text = json(log(A, B));
    const ends = ["a", "b"].map((name) => text.indexOf(json(link(name))) + json(link(name)).length);
    for (let length = 1; length < text.length; length++) {
      const { records, damage } = readOnce(har, [text.slice(0, length)], 7);
      expect(records.length, `cut at ${length}`).toBe(ends.filter((end) => end <= length).length);
      expect(damage).toEqual([expect.stringContaining("the HAR file is cut short")]);
    }
  });

  test.each([
    ["a stray word", (text) => text.replace('"text":"x"', '"text":"x" oops')],
    ["a lost quote", (text) => text.replace('"text":"x"', '"text":x"')],
    ["a lost brace", (text) => text.slice(0, -1)],
    ["a flaw before the response", (text) => text.replace('"GET"', "?")],
    ["a bad escape", (text) => text.replace("GET", "\\q")],
    ["deep nesting", (text) => text.replace('"x"', "[".repeat(600) + "]".repeat(600))],
  ])("%s costs no link", (_, change) => {
    const result = read(json(log(A, 0, C)).replace(",0,", `,${change(json(B))},`));
    expect(result.values).toEqual(numbered("abc"));
    expect(result.records[2].base).toBe("https://e.com/c");
    expect(result.damage).toEqual([expect.stringMatching(/^2: the JSON .* at byte \d+/)]);
  });

  test("nesting is read up to the limit", () => {
    const nested = (depth) => json(log(A)).replace('"x"', "[".repeat(depth - 6) + "]".repeat(depth - 6));
    expect(read(nested(512)).damage).toEqual([]);
    expect(read(nested(513)).damage).toEqual([expect.stringContaining("deeper than 512 levels")]);
  });

  test("after a gap, no response gets another's URL", () => {
    const text = json(log(A, B, C));
    const result = read([text.slice(0, text.indexOf('"response"')), GAP, text.slice(text.indexOf("e.com/b"))]);
    expect(result.records).toMatchObject([{ values: [link("b")], url: undefined }, { url: "https://e.com/c" }]);
    expect(result.damage).toEqual([]);
  });

  test("the limit is on Link fields, not on bodies or other headers", () => {
    const long = "x".repeat(500);
    const headers = [{ value: long, name: "cookie" }, ...A.response.headers];
    const input = log(entry("a", { headers, content: { text: long } }), entry(long, {}, { url: "/" }), C);
    const result = read(json(input), { maxLength: 100 });
    expect(result.values).toEqual(numbered("a-c"));
    expect(result.damage).toEqual([expect.stringContaining("2: a Link field is longer than 100 bytes")]);
  });

  test("other JSON is refused, and an empty export is not", () => {
    expect(read('{"a":1}').damage).toEqual([expect.stringContaining('no "log.entries"')]);
    expect(read(json(log())).damage).toEqual([]);
  });
});
