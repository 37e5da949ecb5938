// The habits of real APIs, and of the proxies in front of them.

import { describe, expect, onTestFinished, test, vi } from "vitest";
import { CrossOriginError, follow, HttpStatusError, LinkLoopError } from "../../src/client/index.ts";
import { retryDelay } from "../../src/client/retry.ts";
import { parse } from "../../src/index.ts";
import { next, SECRETS, serve, serveTable, walk } from "./server.ts";

const JSON_TYPE = { "content-type": "application/json" };
const sent = (requests) => requests.map(({ method, url, body }) => `${method} ${url} ${body}`.trim());

test("Sentry's last page has a next link without results", async () => {
  const link = (results) => `</a>; rel="previous"; results="false", </b>; rel="next"; results="${results}"`;
  const { origin } = await serveTable({
    "/a": [200, { link: link(true) }, "a"],
    "/b": [200, { link: link(false) }, "b"],
  });
  expect(await walk(`${origin}/a`)).toEqual({ bodies: ["a", "b"] });
});

test("a target with a comparison is requested whole", async () => {
  const { origin, urls } = await serveTable({ "/a": [200, next("/items?q=size<5,n>1&page=2")] });
  await walk(`${origin}/a`);
  expect(urls()).toEqual(["/a", "/items?q=size%3C5,n%3E1&page=2"]);
});

test("a body whose links have another shape leaves the header to lead", async () => {
  const body = JSON.stringify({ links: [{ url: null, label: "Previous" }] });
  const { origin } = await serveTable({ "/a": [200, { ...JSON_TYPE, ...next("/b") }, body] });
  expect(await walk(`${origin}/a`, { bodyLinks: true })).toEqual({ bodies: [body, ""] });
});

test("follow takes bare Headers", async () => {
  const { origin, urls } = await serveTable();
  await follow(new Headers(next("/b")), "next", { base: origin });
  expect(urls()).toEqual(["/b"]);
});

describe("rate limits", () => {
  const NOW = 1_800_000_000;
  const date = new Date(NOW * 1000).toUTCString();
  const spent = (prefix, reset) => ({ [`${prefix}remaining`]: "0", [`${prefix}reset`]: `${reset}` });

  test.each([
    [403, { "retry-after": "60" }, 60_000],
    [403, spent("x-ratelimit-", NOW + 90), 90_000],
    [429, spent("x-rate-limit-", NOW + 90), 90_000],
    [429, spent("ratelimit-", 30), 30_000],
    [429, spent("x-ratelimit-", (NOW + 2) * 1000), 2000],
    [429, spent("x-ratelimit-", new Date((NOW + 5) * 1000).toISOString()), 5000],
    [429, spent("x-ratelimit-", new Date((NOW + 5) * 1000).toUTCString()), 5000],
    [429, { ...spent("x-ratelimit-", NOW + 90), "x-ratelimit-reset-after": "1.5" }, 1500],
    [403, { ...spent("x-ratelimit-", NOW + 90), "retry-after": "3" }, 3000],
    [403, spent("x-ratelimit-", NOW - 1), 1000],
    [403, { ...spent("x-ratelimit-", NOW + 90), "x-ratelimit-remaining": "12" }, undefined],
    [403, { "x-ratelimit-reset": `${NOW + 90}` }, undefined],
    [403, spent("x-ratelimit-", "soon"), undefined],
    [404, spent("x-ratelimit-", NOW + 90), undefined],
    [403, {}, undefined],
    [429, { ratelimit: '"api";r=0;t=1' }, 1000],
    [429, { ratelimit: '"100-in-1min"; t=45; r=0; pk=:cj0w:' }, 45_000],
    [429, { ratelimit: '"second";r=0;t=1, "hour";r=0;t=900, "day";r=70;t=80000' }, 900_000],
    [429, { ratelimit: '"a;r=0;t=9, \\"b";r=5;t=60, "c";r=0;t=2' }, 2000],
    [429, { ratelimit: "limit=9, remaining=0, reset=1" }, 1000],
    [429, { ratelimit: '"api";r=0;t=30', "retry-after": "3" }, 3000],
    [429, { ratelimit: '"api";r=0', ...spent("x-ratelimit-", NOW + 90) }, 90_000],
    [403, { ratelimit: '"api";r=10;t=30' }, undefined],
    [403, { ratelimit: "limit=9, remaining=05, reset=1" }, undefined],
    [429, { ratelimit: '"api";r=0;t=-1' }, undefined],
  ])("%i with %j waits %s ms", (status, headers, expected) => {
    expect(retryDelay(new Response(null, { status, headers: { date, ...headers } }))).toBe(expected);
  });

  test.each([[spent("x-ratelimit-", NOW + 90)], [{ ratelimit: '"api";r=0;t=90' }]])(
    "with %j the page is asked for again at the reset, unless that is past maxRetryDelay",
    async (limit) => {
      vi.useFakeTimers();
      onTestFinished(() => vi.useRealTimers());
      const refusal = () => new Response(null, { status: 403, headers: { date, ...limit } });
      const answers = [refusal(), new Response("page")];
      const done = walk("https://api.example/", { fetch: async () => answers.shift() });
      await vi.advanceTimersByTimeAsync(89_999);
      expect(answers).toHaveLength(1);
      await vi.advanceTimersByTimeAsync(1);
      expect(await done).toEqual({ bodies: ["page"] });

      const { error } = await walk("https://api.example/", { fetch: async () => refusal(), maxRetryDelay: 89_999 });
      expect(error).toBeInstanceOf(HttpStatusError);
      expect(error.message).toMatch(/90000 ms, which is over maxRetryDelay/);
    },
  );
});

describe("keepOrigin", () => {
  /** A fetch that answers its first request so, and any other with an empty page. */
  const answering = (init) => vi.fn(async () => new Response("")).mockResolvedValueOnce(new Response("", init));
  const urlsOf = (fetch) => fetch.mock.calls.map(([url]) => url);

  test.each([
    ["http://api.example/b?c=a%2Bb", "https://api.example/b?c=a%2Bb"],
    ["http://user:pw@inner:8080/b", "https://api.example/b"],
    ["http://inner//other.example/b", "https://api.example//other.example/b"],
    ["https://files.example/b", "https://files.example/b"],
  ])("a link or a redirect to %s asks for %s", async (target, expected) => {
    const options = { keepOrigin: true, allowOrigins: "https://files.example" };
    for (const init of [{ headers: next(target) }, { status: 302, headers: { location: target } }]) {
      const fetch = answering(init);
      expect((await walk("https://api.example/a", { ...options, fetch })).error).toBeUndefined();
      expect(urlsOf(fetch)).toEqual(["https://api.example/a", expected]);
      expect(fetch.mock.calls[1][1]).not.toHaveProperty("keepOrigin");
    }
    const fetch = answering();
    await follow(parse(next(target).link, { base: "https://api.example/" }), "next", { ...options, fetch });
    expect(urlsOf(fetch)).toEqual([expected]);
  });

  test("the inner host gets no request, and a loop through it is seen", async () => {
    const inner = await serveTable();
    const { origin, urls } = await serveTable({
      "/a": [200, next(`${inner.origin}/b`)],
      "/b": [200, next(`${inner.origin}/a`)],
    });
    expect((await walk(`${origin}/a`, { keepOrigin: true, headers: SECRETS })).error).toBeInstanceOf(LinkLoopError);
    expect([urls(), inner.urls()]).toEqual([["/a", "/b"], []]);
  });

  test("is no way to a URL that is not HTTP, or from links of unknown origin", async () => {
    const fetch = answering({ headers: next("file:///b") });
    expect((await walk("https://api.example/", { fetch, keepOrigin: true })).error).toBeInstanceOf(CrossOriginError);
    const options = { fetch, keepOrigin: true, headers: SECRETS };
    await expect(follow(next("http://inner/b").link, "next", options)).rejects.toThrow(CrossOriginError);
    expect(fetch).toHaveBeenCalledOnce();
  });

  test("is what the error advises, and allowOrigins never is for a step down to http", async () => {
    const advice = async (target) =>
      (await walk("https://api.example/", { fetch: answering({ headers: next(target) }) })).error.message;
    expect(await advice("https://inner/b")).toMatch(/keepOrigin.*allowOrigins/);
    expect(await advice("http://api.example/b")).toMatch(/keepOrigin/);
    expect(await advice("http://api.example/b")).not.toMatch(/allowOrigins/);
  });
});

describe("after a POST", () => {
  test.each([
    [303, ['POST /q {"a":1}', "GET /1", "GET /2"]],
    [302, ['POST /q {"a":1}', "GET /1", "GET /2"]],
    [307, ['POST /q {"a":1}', 'POST /1 {"a":1}', 'POST /2 {"a":1}']],
  ])("and a %i, the pages are %j", async (status, expected) => {
    const { origin, requests } = await serveTable({ "/q": [status, { location: "/1" }], "/1": [200, next("/2")] });
    await walk(`${origin}/q`, { json: { a: 1 }, headers: SECRETS });
    expect(sent(requests)).toEqual(expected);
    expect(requests[2].headers).toMatchObject(SECRETS);
    expect("content-type" in requests[2].headers).toBe(status === 307);
  });

  test("and a 303, a retry does not post again", async () => {
    const answers = [[303, { location: "/1" }], [429, { "retry-after": "0" }], [200]];
    const { origin, requests } = await serve((_, response) => response.writeHead(...answers.shift()).end());
    await walk(`${origin}/q`, { json: 1 });
    expect(sent(requests)).toEqual(["POST /q 1", "GET /1", "GET /1"]);
  });
});

describe("a link that names its request, as in STAC", () => {
  /** Answers each request with the next of these links, and then with none. */
  const serveLinks = (links, headers = {}) =>
    serve((_, response) => {
      const body = { links: links.splice(0, 1).map((link) => ({ rel: "next", href: "/s", ...link })) };
      response.writeHead(200, { "content-type": "application/geo+json", ...(body.links[0] && headers) });
      response.end(JSON.stringify(body));
    });
  const post = (body, more) => ({ method: "POST", body, ...more });

  test.each([
    ["a body", [post({ t: 2 }), post({ t: 3 })], ['POST /s {"t":2}', 'POST /s {"t":3}']],
    [
      "merge",
      [post({ t: 2 }, { merge: true }), post({ u: 3 }, { merge: true })],
      ['POST /s {"q":1,"t":2}', 'POST /s {"q":1,"u":3}'],
    ],
    ["merge: false", [post({ t: 2 }, { merge: false })], ['POST /s {"t":2}']],
    ["no body", [{ href: "/s?t=2", method: "post" }], ['POST /s?t=2 {"q":1}']],
    ["GET", [{ href: "/s?t=2", method: "GET" }], ["GET /s?t=2"]],
    ["no method", [{ href: "/s?t=2" }], ["GET /s?t=2"]],
    ["a method that reads no page", [{ href: "/s?t=2", method: "DELETE" }], ["GET /s?t=2"]],
  ])("with %s", async (_, links, expected) => {
    const { origin, requests } = await serveLinks(links);
    expect((await walk(`${origin}/s`, { json: { q: 1 }, bodyLinks: true })).error).toBeUndefined();
    expect(sent(requests).slice(1)).toEqual(expected);
  });

  test("with headers, after a GET, and beside a Link header for the same URL", async () => {
    const links = ["2", "3"].map((token) => post({ a: 1 }, { headers: { "Search-After": token } }));
    const { origin, requests } = await serveLinks(links, next("/s"));
    expect((await walk(`${origin}/s`, { bodyLinks: true, headers: SECRETS })).error).toBeUndefined();
    expect(requests.slice(1)).toMatchObject(
      ["2", "3"].map((token) => ({
        method: "POST",
        body: '{"a":1}',
        headers: { ...SECRETS, ...JSON_TYPE, "search-after": token },
      })),
    );
  });

  test("the same body again is a loop", async () => {
    const { origin, requests } = await serveLinks([post({ t: 2 }), post({ t: 2 })]);
    expect((await walk(`${origin}/s`, { bodyLinks: true })).error).toBeInstanceOf(LinkLoopError);
    expect(requests).toHaveLength(2);
  });

  test("merge into a body that is not JSON is an error, after the page", async () => {
    const { origin } = await serveLinks([post({ t: 2 }, { merge: true })]);
    const { bodies, error } = await walk(`${origin}/s`, { body: "q=1", bodyLinks: true });
    expect([bodies.length, error.message]).toEqual([1, expect.stringMatching(/merge/)]);
  });

  test("a Link header names no method", async () => {
    const { origin, requests } = await serveTable({ "/a": [200, { link: "</b>; rel=next; method=POST; body=x" }] });
    await walk(`${origin}/a`, { bodyLinks: true });
    expect(sent(requests)).toEqual(["GET /a", "GET /b"]);
  });

  test("follow does the same for a page, unless the caller names a method", async () => {
    const { origin, requests } = await serveTable();
    const body = { links: ["next", "pay"].map((rel) => post({ t: 2 }, { rel, href: `/${rel}`, merge: true })) };
    await follow(body, "next", { base: origin, json: { q: 1 } });
    await follow(body, "next", { base: origin, method: "GET" });
    await follow(body, "pay", { base: origin });
    expect(sent(requests)).toEqual(['POST /next {"q":1,"t":2}', "GET /next", "GET /pay"]);
  });
});
