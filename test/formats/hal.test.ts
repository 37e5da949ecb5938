import { Response as NodeResponse } from "node-fetch";
import { describe, expect, test } from "vitest";
import { expand, formatHal, fromJson, parseHal, readLinks } from "../../src/formats/index.ts";
import { Links, parse } from "../../src/index.ts";
import { errorOf, writeWithLosses } from "./support.ts";

const base = "https://shop.example/orders?page=1";
const pairs = (links) => links.all.map(({ rel, href }) => `${rel} ${href}`);

const HAL = {
  _links: {
    self: { href: "/orders" },
    "shop:find": { href: "/orders{?id}", templated: true },
    curies: [{ href: "https://docs.example/rels/{rel}", templated: true, name: "shop" }],
    item: [
      { href: "/orders/1", title: "Größe" },
      { href: "/orders/2", deprecation: "/gone" },
    ],
  },
};

describe("HAL", () => {
  test("arrays, CURIEs and templates are read", () => {
    const links = parseHal({ ...HAL, _embedded: { x: { _links: { up: { href: "/" } } } } }, { base });
    expect(links).toBeInstanceOf(Links);
    expect(links.rels).toEqual(["self", "https://docs.example/rels/find", "curies", "item"]);
    expect(links.getAll("item").map((link) => link.title)).toEqual(["Größe", undefined]);
    expect(expand(links.get("https://docs.example/rels/find"), { id: 7 })).toBe("https://shop.example/orders?id=7");
  });

  test("a query may use the CURIE", () => {
    const links = parseHal(HAL).with({ href: "/", rel: "up" }).without("self");
    for (const query of ["shop:find", ["none", "shop:find"], { rel: "shop:*" }]) {
      expect(links.has(query)).toBe(true);
      expect(links.filter(query).rels).toEqual(["https://docs.example/rels/find"]);
      expect(links.without(query).rels).toEqual(["curies", "item", "up"]);
    }
  });

  test("it is written back as it was, also after a trip through a header", () => {
    expect(JSON.parse(formatHal(parseHal(HAL)))).toEqual(HAL);
    expect(JSON.parse(formatHal(parse(parseHal(HAL).toString())))).toEqual(HAL);
  });

  test("a round trip keeps the case of names, arrays of one, and the JSON types of properties", () => {
    const _links = {
      orderItems: [{ href: "/1", lineNumber: 1, tags: ["a"], meta: { n: null } }],
      billingAddress: { href: "/2", hrefLang: "de" },
      "urn:x:Y": [{ href: "/3" }],
    };
    for (const read of [parseHal, fromJson]) {
      expect(read({ _links }).get("orderItems").href).toBe("/1");
      expect(JSON.parse(formatHal(read({ _links })))).toEqual({ _links });
    }
    const changed = parseHal({ _links }).filter("orderItems").with({ href: "/4", rel: "orderItems" });
    expect(JSON.parse(formatHal(changed))._links).toEqual({ orderItems: [..._links.orderItems, { href: "/4" }] });
  });

  test("a caller's relation type keeps its case, and a CURIE without its definition is written in full", () => {
    expect(JSON.parse(formatHal({ href: "/1", rel: "orderItems" }))._links).toEqual({ orderItems: { href: "/1" } });
    expect(Object.keys(JSON.parse(formatHal(parseHal(HAL).filter("shop:find")))._links)).toEqual([
      "https://docs.example/rels/find",
    ]);
  });

  test("arrays names the relation types that are always arrays", () => {
    const text = formatHal({ href: "/1", rel: "item" }, { arrays: ["item"] });
    expect(JSON.parse(text)).toEqual({ _links: { item: [{ href: "/1" }] } });
  });

  test("what HAL lacks is reported", () => {
    const links = parse(`</a>; rel=up; anchor="#x"; title=T; title*=UTF-8'de'%C3%9C; hreflang=de; hreflang=en`);
    const { text, losses } = writeWithLosses(formatHal, links);
    expect(JSON.parse(text)._links.up).toEqual({ href: "/a", title: "Ü", hreflang: "de", anchor: "#x" });
    expect(losses.map((loss) => /hold (.*);/.exec(loss)[1])).toEqual([
      'both forms of "title"',
      'the language of "title"',
      'a second "hreflang"',
      "an anchor",
    ]);
  });

  test.each([
    [parseHal, "[]", ""],
    [parseHal, { _links: [] }, "_links"],
    [parseHal, { _links: { next: "/a" } }, "_links.next"],
    [parseHal, { _links: { item: [{ href: "/a" }, {}] } }, "_links.item[1].href"],
    [parseHal, { _links: { "a:b": { href: "/a", title: 1 } } }, '_links["a:b"].title'],
  ])("%#: %j has the wrong shape at %j", (read, json, path) => {
    expect(errorOf(() => read(json))).toMatchObject({ name: "LinkDocumentError", path });
  });
});

describe("fromJson", () => {
  test.each([
    [{ _links: { next: { href: "/a" }, prev: null } }, ["next /a"]],
    [{ links: [{ rel: "Next up", href: "/a", method: "GET" }] }, ["next /a", "up /a"]],
    [{ links: [{ rel: ["next", "up"], href: "/a" }] }, ["next /a", "up /a"]],
    [{ links: { next: "/a", prev: null, up: { href: "/b", meta: { n: 1 } } } }, ["next /a", "up /b"]],
    [[{ rel: "next", href: "/a" }], ["next /a"]],
    ['{"linkset":[{"next":[{"href":"/a"}]}]}', ["next /a"]],
    [{ id: 1 }, []],
    [[{ id: 1 }], []],
    [null, []],
  ])("%j", (body, expected) => {
    expect(pairs(fromJson(body))).toEqual(expected);
  });

  test.each([
    [
      {
        links: [
          { url: null, label: "Previous", active: false },
          { url: "/2", label: "2" },
        ],
      },
      [],
    ],
    [{ links: { pages: { next: "/2" } } }, []],
    [{ links: { pages: 3, more: true, next: "/2" } }, ["next /2"]],
    [{ links: [{ rel: "prev", href: null }, null, "/x", { rel: "next", href: "/2" }] }, ["next /2"]],
    [{ _links: { prev: { href: null }, curies: 1, next: { href: "/2" } } }, ["next /2"]],
    [{ links: "/a", _links: 7, linkset: "a" }, []],
  ])("what has another shape is no link: %j", (body, expected) => {
    expect(pairs(fromJson(body, { strict: true }))).toEqual(expected);
    expect(fromJson(body).problems).toEqual([]);
  });

  test.each([
    [{ links: [{ href: "/a" }] }, "links[0].rel", ""],
    [{ links: [{ rel: "up", href: 1 }] }, "links[0].href", ""],
    [{ links: { next: { href: "/2", title: 2, a: "b" } } }, "links.next.title", '</2>; rel="next"; a=b'],
    [{ links: { next: { href: "/2", title: "a", Title: "b" } } }, "links.next.Title", '</2>; rel="next"'],
    [{ linkset: [1] }, "linkset[0]", ""],
  ])("a wrong member of a link is a problem, or with strict an error: %j", (body, path, expected) => {
    const links = fromJson(body);
    expect(`${links}`).toBe(expected);
    expect(links.problems).toMatchObject([{ code: "unreadable", message: expect.stringContaining(path) }]);
    expect(errorOf(() => fromJson(body, { strict: true }))).toMatchObject({ name: "LinkDocumentError", path });
  });

  test("a promise is not taken for a body without links", () => {
    expect(() => fromJson(Promise.resolve(HAL))).toThrow(/await/);
  });
});

describe("readLinks", () => {
  const body = { _links: { next: { href: "?page=3" } } };
  const respond = (text, type, headers = {}) => new Response(text, { headers: { "content-type": type, ...headers } });

  test("the header's links come first, and the body stays unread", async () => {
    const headers = { link: "<?page=2>; rel=next", "link-template": '"/{id}"; rel="item"' };
    const response = respond(JSON.stringify(body), "application/hal+json; charset=utf-8", headers);
    expect(pairs(await readLinks(response, undefined, { url: base }))).toEqual([
      "next https://shop.example/orders?page=2",
      "item https://shop.example/{id}",
      "next https://shop.example/orders?page=3",
    ]);
    expect(await response.json()).toEqual(body);
    await expect(readLinks(response)).rejects.toThrow(/has been read/);
    expect((await readLinks(response, body)).length).toBe(3);
  });

  test("a node-fetch response that holds its body in memory stays unread too", async () => {
    const body = { links: { up: "/a" } };
    const response = new NodeResponse(JSON.stringify(body), { headers: { "content-type": "application/json" } });
    expect((await readLinks(response)).rels).toEqual(["up"]);
    expect(await response.json()).toEqual(body);
  });

  test("another client's body resolves against its URL, and has the response's context", async () => {
    const headers = { "content-type": "application/json", "content-location": "/orders/9" };
    const links = await readLinks({ status: 201, headers, data: body, request: { responseURL: base } });
    expect(links.all).toMatchObject([
      { href: "https://shop.example/orders?page=3", context: "https://shop.example/orders/9" },
    ]);
  });

  test.each([
    ["</a>;\n rel=up", "application/linkset", [["up", base]]],
    ["</a>;rel=memento", "application/link-format", [["memento", base]]],
    ["</a>;rt=x", "application/link-format", [["hosts", "https://shop.example"]]],
    ["", "application/json", []],
    ["</a>; rel=up", "text/html", []],
  ])("%j as %s", async (text, type, expected) => {
    const links = await readLinks(respond(text, type), undefined, { url: base });
    expect(links.all.map(({ rel, context }) => [rel, context])).toEqual(expected);
  });
});
