import { describe, expect, test } from "vitest";
import { brief, extract } from "./pipeline.ts";

describe("a JSON log that is not one object on each line", () => {
  const entries = [1, 2, 3].map((number) => ({
    request: { headers: { Link: ["</request>; rel=x"] } },
    note: 'a "} ]\\',
    resp_headers: { Link: [`</${number}>; rel=next`] },
  }));
  const indented = JSON.stringify(entries, null, 2);

  test.each([
    ["an array on one line", JSON.stringify(entries)],
    ["an array with an object on each line", `[\n${entries.map((entry) => JSON.stringify(entry)).join(",\r\n")}\n]`],
    ["an array with indents", indented],
    ["objects with indents", entries.map((entry) => JSON.stringify(entry, null, "\t")).join("\n")],
  ])("%s is read in any chunks", async (_, text) => {
    for (const options of [{ chunkSize: 1 }, { chunkSize: 50 }, { format: "jsonl" }]) {
      const result = await extract(text, options);
      expect(brief(result)).toEqual(["1 next /1", "2 next /2", "3 next /3"]);
      expect(result.report).toMatchObject({ records: 3, unread: 0 });
    }
  });

  test.each([
    ["an unclosed string", indented.replace('"request": {', '"request: {'), ["2 next /2", "3 next /3"], 1],
    ["a cut", indented.slice(0, -20), ["1 next /1", "2 next /2"], 3],
    [
      "text between objects",
      indented.replace("\n  },\n", "\n  },\n  oops,\n"),
      ["1 next /1", "3 next /2", "4 next /3"],
      2,
    ],
  ])("%s costs one record, and is named", async (_, text, links, record) => {
    const result = await extract(text);
    expect(brief(result)).toEqual(links);
    expect(result.report.firstDamage).toEqual([{ record, message: expect.stringContaining("not valid JSON") }]);
  });
});

describe("JSON logs", () => {
  const value = '<n>; rel="next"';
  const url = "https://e.com/d/p?q";
  const read = (object, options) => extract(`${JSON.stringify(object)}\n`, options);

  test.each([
    ["nginx", { scheme: "https", host: "e.com", request_uri: "/d/p?q", sent_http_link: value }],
    [
      "Caddy",
      {
        request: { host: "e.com", uri: "/d/p?q", headers: { Link: ["</evil>; rel=x"] }, tls: {} },
        resp_headers: { Link: [value] },
      },
    ],
    ["Envoy", { authority: "e.com", path: "/d/p?q", x_forwarded_proto: "https", response_link: value }],
    [
      "Traefik",
      {
        RequestScheme: "https",
        RequestHost: "e.com",
        RequestPath: "/d/p?q",
        origin_Link: "</o>; rel=x",
        downstream_Link: value,
      },
    ],
    [
      "Cloudflare",
      {
        ClientRequestScheme: "https",
        ClientRequestHost: "e.com",
        ClientRequestURI: "/d/p?q",
        ResponseHeaders: { link: value },
      },
    ],
    [
      "the HTTP Archive",
      {
        url,
        request_headers: [{ name: "link", value: "</evil>; rel=x" }],
        response_headers: [{ name: "LINK", value }],
      },
    ],
    ["pairs", { url, headers: [["Link", value]], body: { link: "</evil>; rel=x" } }],
  ])("those of %s need no flag", async (_, object) => {
    expect((await read(object)).rows).toMatchObject([{ context: url, rel: "next", href: "https://e.com/d/n" }]);
  });

  test("nginx's default escapes are undone in what is JSON otherwise", async () => {
    const line = String.raw`{"path":"C:\\x22","link":"<n>; rel=\x22next\x22; title=\x22\xC3\x9C\x22"}`;
    expect((await extract(line)).rows).toMatchObject([{ rel: "next", params: { title: "Ü" } }]);
  });

  test("other keys can be named", async () => {
    const object = { a: { b: value, c: url }, link: "</not>; rel=x" };
    expect(brief(await read(object, { field: "a.b", urlField: "a.c" }))).toEqual(["1 next https://e.com/d/n"]);
    expect((await read({ a: { b: value } })).notices).toEqual([expect.stringContaining("--field")]);
  });

  test("a fault in one member of an array does not reach the next", async () => {
    expect(brief(await read({ link: ['</a>; rel="x', "</b>; rel=y"] }))).toEqual(["1 x /a", "1 y /b"]);
  });

  test("a bad line costs only itself", async () => {
    const good = JSON.stringify({ link: value });
    const deep = `{"link":${"[".repeat(100_000)}`;
    const result = await extract([good, good.slice(0, -4), '{"status":2', deep, good, good].join("\n"));
    expect(brief(result)).toEqual(["1 next n", "5 next n", "6 next n"]);
    expect(result.report.firstDamage.map(({ record, message }) => `${record} ${message}`)).toEqual([
      expect.stringMatching(/^2 .*not valid JSON/),
      expect.stringMatching(/^3 .*not valid JSON/),
      expect.stringMatching(/^4 .*deeper than 512/),
    ]);
  });
});

test("a value without a sign is found in the JSON inside a named string", async () => {
  const line = JSON.stringify({ message: JSON.stringify({ status: 200, link: "/a; title=b" }) });
  const { rows } = await extract(line, { field: "message", defaultRel: "up" });
  expect(rows).toMatchObject([{ rel: "up", href: "/a" }]);
});

test("a message that is one field line is read, also without a sign", async () => {
  const { rows } = await extract(JSON.stringify({ message: "Link: /a; title=b" }), { defaultRel: "up" });
  expect(rows).toMatchObject([{ rel: "up", href: "/a" }]);
});

test("a message that journalctl left out gets its notice, also beside a link", async () => {
  const { rows, notices } = await extract('{"_PID":"8","link":"</a>; rel=up","MESSAGE":null}');
  expect([rows.length, notices]).toEqual([1, [expect.stringContaining("--all")]]);
});

test.each([
  ["http", 443, undefined, "http://h:443/a"],
  ["https", 80, undefined, "https://h:80/a"],
  ["http", 80, undefined, "http://h/a"],
  ["https", 443, "http", "https://h/a"],
  [undefined, 443, "http", "http://h:443/a"],
  [undefined, 80, "https", "https://h/a"],
])("%s on port %i, with --scheme %s, is %s", async (logged, port, scheme, url) => {
  const line = JSON.stringify({ url: { scheme: logged, domain: "h", port, path: "/a" }, link: "<b>; rel=up" });
  expect((await extract(line, { scheme, fields: ["url"] })).rows).toEqual([{ url }]);
});
