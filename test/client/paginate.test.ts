import { describe, expect, onTestFinished, test, vi } from "vitest";
import { CrossOriginError, HttpStatusError, LinkLoopError, paginate } from "../../src/client/index.ts";
import { retryDelay } from "../../src/client/retry.ts";
import { next, SECRETS, serve, serveTable, walk } from "./server.ts";

describe("paging", () => {
  test("by number, as GitHub does", async () => {
    const { origin, requests } = await serve(({ origin, query }, response) => {
      const page = Number(query.get("page") ?? 1);
      const link = (to, rel) => `<${origin}/repositories/1/issues?page=${to}>; rel="${rel}"`;
      const links = [page > 1 && link(page - 1, "prev"), page < 3 && link(page + 1, "next"), link(3, "last")];
      response.writeHead(200, { link: links.filter(Boolean).join(", ") }).end(`p${page}`);
    });
    expect(await walk(new URL(`${origin}/repos/a/b/issues`), { headers: SECRETS })).toEqual({
      bodies: ["p1", "p2", "p3"],
    });
    for (const { headers } of requests) expect(headers).toMatchObject(SECRETS);
    expect(await walk(`${origin}/?page=3`, { rel: ["previous", "prev"], maxPages: 2 })).toEqual({
      bodies: ["p3", "p2"],
    });
    expect(requests).toHaveLength(5);
  });

  test("by a cursor that stays untouched, as Shopify does", async () => {
    const second = "/products.json?limit=1&fields=id,title&page_info=eyJ%2fa+b%3D=;x|{y}";
    const { origin, urls } = await serveTable({
      "/products.json": [200, { link: `</before>; rel="previous", <${second}>; rel="next"` }],
    });
    await walk(`${origin}/products.json`);
    expect(urls()).toEqual(["/products.json", second]);
  });

  test("by id until an empty page, as Mastodon does", async () => {
    const { origin } = await serveTable({
      "/home": [200, { link: '</home?max_id=8>; rel="next", </home?min_id=9>; rel="prev"' }, "[9,8]"],
      "/home?max_id=8": [200, {}, "[]"],
    });
    expect(await walk(`${origin}/home`)).toEqual({ bodies: ["[9,8]", "[]"] });
  });

  test("links resolve against the URL after redirects", async () => {
    const { origin, urls } = await serveTable({ "/old": [301, { location: "/v2/a" }], "/v2/a": [200, next("b")] });
    const pages = [];
    for await (const { url } of paginate(`${origin}/old`)) pages.push(url);
    expect(pages).toEqual([`${origin}/v2/a`, `${origin}/v2/b`]);
    expect(urls()).toEqual(["/old", "/v2/a", "/v2/b"]);
  });

  test("a link that is anchored elsewhere is not this page's", async () => {
    const { origin, urls } = await serveTable({ "/a": [200, { link: '</x>; rel=next; anchor="/y", </b>; rel=next' }] });
    await walk(`${origin}/a`);
    expect(urls()).toEqual(["/a", "/b"]);
  });

  test("bodyLinks finds a templated link in the body", async () => {
    const body = JSON.stringify({ _links: { next: { href: "/b?page=2{&sort}", templated: true } } });
    const { origin, urls } = await serveTable({ "/a": [200, { "content-type": "application/hal+json" }, body] });
    expect(await walk(`${origin}/a`, { bodyLinks: true })).toEqual({ bodies: [body, ""] });
    expect(urls()).toEqual(["/a", "/b?page=2"]);
  });

  test("a fetch of one's own may answer with responses that have no URL", async () => {
    const fetch = async (url) => new Response(url, { headers: url.endsWith("/a") ? next("b") : {} });
    expect(await walk("https://api.example/a", { fetch })).toEqual({
      bodies: ["https://api.example/a", "https://api.example/b"],
    });
  });

  test.each([
    ["/relative", {}],
    ["https://api.example/", { maxPages: -1 }],
    ["https://api.example/", { rel: "" }],
    ["https://api.example/", { allowOrigins: ["api.example"] }],
  ])("%s with %j is refused before any request", async (url, options) => {
    const fetch = vi.fn();
    expect((await walk(url, { ...options, fetch })).error.message).toMatch(/^invalid/);
    expect(fetch).not.toHaveBeenCalled();
  });
});

describe("loops", () => {
  test.each([
    ["a link back", { "/a": [200, next("/b"), "a"], "/b": [200, next("/./a#again"), "b"] }, ["a", "b"]],
    ["a redirect back", { "/a": [200, next("/b"), "a"], "/b": [302, { location: "/a" }] }, ["a"]],
    ["redirects alone", { "/a": [302, { location: "/a" }] }, []],
  ])("%s", async (_, table, bodies) => {
    const { origin } = await serveTable(table);
    expect(await walk(`${origin}/a`)).toEqual({ bodies, error: expect.any(LinkLoopError) });
  });
});

describe("other origins", () => {
  test.each([
    ["link", (url) => [200, next(url)]],
    ["link without a scheme", (url) => [200, next(url.slice(5))]],
    ["redirect", (url) => [307, { location: url }]],
  ])("a %s is followed only if allowOrigins names its origin", async (_, answer) => {
    const other = await serveTable();
    const { origin } = await serveTable({ "/a": answer(`${other.origin}/b`) });
    for (const redirect of [undefined, "follow"]) {
      const { error } = await walk(`${origin}/a`, { headers: SECRETS, redirect });
      expect(error).toBeInstanceOf(CrossOriginError);
      expect(error.message).toContain(`add "${other.origin}" to allowOrigins`);
    }
    expect(other.requests).toEqual([]);
    expect((await walk(`${origin}/a`, { headers: SECRETS, allowOrigins: [`${other.origin}/`] })).error).toBeUndefined();
    expect(other.requests).toMatchObject([{ url: "/b", headers: SECRETS }]);
  });

  test.each(["http://api.example/b", "https://api.example@other.example/", "https:\\\\other.example/", "data:,x"])(
    "%s is not on https://api.example",
    async (target) => {
      const fetch = vi.fn(async () => new Response("", { headers: next(target) }));
      expect((await walk("https://api.example/", { fetch })).error).toBeInstanceOf(CrossOriginError);
      expect(fetch).toHaveBeenCalledOnce();
    },
  );

  test("where redirects are hidden, fetch follows one only if nothing can leak", async () => {
    const fetch = async (_, { redirect }) => (redirect === "manual" ? { type: "opaqueredirect" } : new Response("ok"));
    expect(await walk("https://api.example/", { fetch, headers: { accept: "*/*" } })).toEqual({ bodies: ["ok"] });
    expect((await walk("https://api.example/", { fetch, headers: SECRETS })).error).toBeInstanceOf(CrossOriginError);
  });
});

describe("statuses", () => {
  test("an error status ends the pages, with what the server said", async () => {
    const { origin } = await serveTable({ "/a": [200, next("/b"), "a"], "/b": [403, next("/c"), "no entry"] });
    const { bodies, error } = await walk(`${origin}/a`);
    expect(bodies).toEqual(["a"]);
    expect(error).toBeInstanceOf(HttpStatusError);
    expect(error).toMatchObject({ status: 403, url: `${origin}/b`, body: "no entry" });
  });

  test("an error body that hangs does not hold up the error", async () => {
    const { origin, requests } = await serve((_, response) => response.writeHead(500).write("half"));
    expect((await walk(origin)).error).toMatchObject({ status: 500, body: "half" });
    await requests[0].closed;
  });

  test("429 and 503 are asked for again", async () => {
    const statuses = [429, 503, 200];
    const { origin } = await serve((_, response) =>
      response.writeHead(statuses.shift(), { "retry-after": "0" }).end("x"),
    );
    expect(await walk(origin)).toEqual({ bodies: ["x"] });
    expect(statuses).toEqual([]);
  });

  test("the retry comes when Retry-After has passed", async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const answers = [new Response(null, { status: 429, headers: { "retry-after": "30" } }), new Response(null)];
    const done = walk("https://api.example/", { fetch: async () => answers.shift() });
    await vi.advanceTimersByTimeAsync(29_999);
    expect(answers).toHaveLength(1);
    await vi.advanceTimersByTimeAsync(1);
    expect(await done).toEqual({ bodies: [""] });
  });

  test.each([
    [{ "retry-after": "0" }, {}, 4, /maxRetries/],
    [{ "retry-after": "0" }, { maxRetries: 1 }, 2, /maxRetries/],
    [{ "retry-after": "86400" }, {}, 1, /maxRetryDelay/],
    [{}, {}, 1, /status 429$/],
  ])("throttling with %j and %j ends after %i requests", async (headers, options, count, message) => {
    const { origin, requests } = await serveTable({ "/": [429, headers] });
    expect((await walk(origin, options)).error.message).toMatch(message);
    expect(requests).toHaveLength(count);
  });

  test.each([
    ["2.0", 2000],
    ["Sun, 06 Nov 1994 08:49:37 GMT", 7000],
    ["Sunday, 06-Nov-94 08:49:37 GMT", 7000],
    ["Sun Nov  6 08:49:37 1994", 7000],
    ["Sun, 06 Nov 1994 08:00:00 GMT", 0],
    ["-1", undefined],
    ["soon 5", undefined],
  ])("Retry-After: %s is %s ms", (value, expected) => {
    const headers = { "retry-after": value, date: "Sun, 06 Nov 1994 08:49:30 GMT" };
    expect(retryDelay(new Response(null, { status: 503, headers }))).toBe(expected);
  });
});

describe("letting go", () => {
  test("a signal ends a request that hangs", async () => {
    const controller = new AbortController();
    const { origin } = await serve(() => controller.abort());
    expect((await walk(origin, { signal: controller.signal })).error.name).toBe("AbortError");
  });

  test("a signal ends the wait for a retry", async () => {
    const controller = new AbortController();
    const fetch = async () => {
      setTimeout(() => controller.abort("enough"));
      return new Response(null, { status: 429, headers: { "retry-after": "600" } });
    };
    expect((await walk("https://api.example/", { fetch, signal: controller.signal })).error).toBe("enough");
  });

  test("bodies that were not read are freed, also on break", async () => {
    const { origin, requests } = await serve(({ url }, response) =>
      response.writeHead(200, next(`${url}x`)).write("…"),
    );
    const pages = [];
    for await (const page of paginate(origin)) if (pages.push(page) === 3) break;
    expect(await Promise.all(requests.map(({ closed }) => closed))).toHaveLength(3);
  });

  test("a body that is still being read is left alone", async () => {
    const { origin } = await serveTable({ "/a": [200, next("/b"), "a".repeat(1 << 20)] });
    const texts = [];
    for await (const { response } of paginate(`${origin}/a`)) texts.push(response.text());
    expect((await Promise.all(texts)).map((text) => text.length)).toEqual([1 << 20, 0]);
  });
});
