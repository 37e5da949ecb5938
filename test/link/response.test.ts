import { describe, expect, test } from "vitest";
import { fromResponse, LinkSyntaxError, UnknownResponseError } from "../../src/index.ts";
import { describeShared, readSharedJson } from "../support/shared.ts";

const url = "https://e.com/a/b?q#f";
const [next, prev] = ["<c>; rel=next", "</d>; rel=prev"];
const hrefs = (links) => links.all.map((link) => link.href);
const latin1 = (text) => Buffer.from(text).toString("latin1");

describe("shapes of headers", () => {
  test.each([
    ["an object", { link: `${next}, ${prev}` }],
    ["an object with an array", { Link: [next, prev] }],
    ["an object with two spellings", { LINK: next, link: prev, other: undefined }],
    ["Headers", new Headers({ link: `${next}, ${prev}` })],
    ["a Map", new Map([["Link", [next, prev]]])],
    ["pairs", [next, prev].map((value) => ["Link", value])],
    ["HAR entries", [next, prev].map((value) => ({ name: "Link", value }))],
    ["a flat list", ["Link", next, "X-Note", "link", "link", prev]],
    ["a flat list of bytes", ["Link", next, "link", prev].map((text) => Buffer.from(text))],
    ["only a getter", { get: (name) => (name === "link" ? `${next}, ${prev}` : null) }],
    ["a raw block", `Link: ${next}\r\nX-Link: <x>; rel=up\r\nlink:${prev}\r\n`],
    ["a raw block in bytes", Buffer.from(`Link: ${next}\nLink: ${prev}`)],
    ["a raw block with a fold", `Link: ${next},\r\n\t${prev}\r\n`],
    ["a raw block with a body", `HTTP/1.1 200 OK\r\nLink: ${next}, ${prev}\r\n\r\nLink: <x>; rel=up`],
    ["the last of several heads", `HTTP/1.1 301 Moved\nLink: <x>; rel=up\n\nHTTP/2 200\nlink: ${next}, ${prev}\n\n`],
  ])("%s", (_, headers) => {
    const links = fromResponse({ url, headers });
    expect(hrefs(links)).toEqual(["https://e.com/a/c", "https://e.com/d"]);
    expect(links.all[0].context).toBe("https://e.com/a/b?q");
  });

  test.each([[{}], [[]], [""], [new Headers()], [{ link: null }]])("%j has no links and no problems", (headers) => {
    expect(fromResponse({ url, headers })).toMatchObject({ all: [], problems: [] });
  });

  test("a raw block gives its status and Content-Location", () => {
    const headers = `HTTP/1.1 201 Created\r\nContent-Location: /new\r\nLink: ${next}\r\n\r\n`;
    expect(fromResponse({ url, headers }).all[0].context).toBe("https://e.com/new");
  });

  test("headers that the application changed outrank the raw ones", () => {
    expect(fromResponse({ url, headers: { link: prev }, rawHeaders: ["Link", next] }).rels).toEqual(["prev"]);
  });
});

describe("clients in a browser", () => {
  const xhr = { responseURL: url, status: 200, response: "", getAllResponseHeaders: () => `link: ${next}\r\n` };
  const headers = { link: next };
  test.each([
    ["XMLHttpRequest", xhr, "https://e.com/a/b?q"],
    ["XMLHttpRequest, 404", { ...xhr, status: 404 }, null],
    ["axios", { status: 200, headers, request: xhr, config: { method: "get", url: "/old" } }, "https://e.com/a/b?q"],
    ["axios, POST", { status: 200, headers, request: xhr, config: { method: "post" } }, null],
    ["superagent, POST", { status: 200, headers, xhr, req: { method: "POST", url: "/old" } }, null],
  ])("%s", (_, response, context) => {
    expect(fromResponse(response).all).toMatchObject([{ href: "https://e.com/a/c", context }]);
  });
});

describe("the default context", () => {
  const own = "https://e.com/a/b?q";
  test.each([
    ["POST", 103, "/other", own],
    ...[103, 200, 203, 204, 206, 304, undefined].map((status) => ["GET", status, "/other", own]),
    ["head", "200", undefined, own],
    ["GET", 201, undefined, null],
    ["GET", 404, undefined, null],
    ["GET", 404, "errors/404", "https://e.com/a/errors/404"],
    ["GET", null, undefined, null],
    ["POST", 200, undefined, null],
    ["PUT", 200, latin1("/é"), "https://e.com/é"],
  ])("%s with %s and Content-Location %s", (method, status, location, context) => {
    const headers = { link: next, "Content-Location": location };
    expect(fromResponse({ url, status, headers }, { method }).all).toMatchObject([
      { href: "https://e.com/a/c", context },
    ]);
  });
});

describe("options", () => {
  const headers = { link: next };
  test.each([
    ["no URL leaves the target relative", {}, {}, "c", null],
    ["nor is a path a base", { url: "/a/b" }, {}, "c", null],
    ["url supplies it", { url: "" }, { url: new URL("https://o.com/x") }, "https://o.com/c", "https://o.com/x"],
    ["url outranks the response", { url }, { url: "https://o.com/x" }, "https://o.com/c", "https://o.com/x"],
    ["base changes only the targets", { url }, { base: "https://o.com/" }, "https://o.com/c", "https://e.com/a/b?q"],
    ["base stands in for a missing URL", {}, { base: "https://o.com/" }, "https://o.com/c", "https://o.com/"],
    ["a null base resolves nothing", { url }, { base: null }, "c", "https://e.com/a/b?q"],
    ["context may be anonymous", { url }, { context: null }, "https://e.com/a/c", null],
    ["credentials stay out of links", { url: "https://u:p@e.com/@x" }, {}, "https://e.com/c", "https://e.com/@x"],
  ])("%s", (_, response, options, href, context) => {
    expect(fromResponse({ ...response, headers }, options).all).toMatchObject([{ href, context }]);
  });

  test("those of parse apply", () => {
    expect(fromResponse({ headers: { link: "</a>" } }, { defaultRel: "item" }).rels).toEqual(["item"]);
    expect(() => fromResponse({ headers: { link: "</a>" } }, { strict: true })).toThrow(LinkSyntaxError);
  });

  test("a relative url is refused", () => {
    expect(() => fromResponse({ headers }, { url: "/a" })).toThrow(/absolute URI/);
  });
});

test.each([
  ["UTF-8 handed over as Latin-1", latin1("Ünï ☃ 😀"), "Ünï ☃ 😀"],
  ["real Latin-1", "café", "café"],
  ["text that is decoded already", "Ã© ☃", "Ã© ☃"],
])("reads %s", (_, sent, title) => {
  expect(fromResponse({ headers: { link: `</a>; rel=up; title="${sent}"` } }).all[0].title).toBe(title);
});

describe("what is not a response", () => {
  const values = [undefined, null, 1, next, {}, { url }, { headers: 1 }, { headers: [1] }, { headers: ["Link"] }];
  test.each(values.map((value) => [value]))("%j", (value) => {
    expect(() => fromResponse(value)).toThrow(UnknownResponseError);
  });

  test("a promise is named as one", () => {
    expect(() => fromResponse(Promise.resolve(new Response()))).toThrow(/await it/);
  });

  test("a Link header that is not text", () => {
    expect(() => fromResponse({ headers: { link: 5 } })).toThrow(/must be a string or bytes, not number/);
  });
});

describeShared("Nitlink's context cases", "vectors/nitlink.json", () => {
  test.each(readSharedJson("vectors/nitlink.json").contextCases)(
    "$name",
    ({ input, base, response, expect: links }) => {
      const { method, status, contentLocation } = response;
      const headers = { link: input, "content-location": contentLocation };
      expect(fromResponse({ url: base, status, headers }, { method }).all).toMatchObject(links);
    },
  );
});

test("bare Headers are a response without a URL", () => {
  const headers = new Headers({ link: "<?page=2>; rel=next" });
  expect(fromResponse(headers).get("next").href).toBe("?page=2");
  expect(fromResponse(headers, { url: "https://e.com/a" }).get("next").href).toBe("https://e.com/a?page=2");
  expect(fromResponse(new Headers()).length).toBe(0);
});
