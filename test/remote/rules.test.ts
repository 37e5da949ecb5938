// The rules about URLs, hosts and proxies, on their own functions. Nothing here looks up a name or opens a connection.

import { describe, expect, test } from "vitest";
import { Client, redirectOf } from "../../src/node/remote/client.ts";
import { toFetchError } from "../../src/node/remote/failures.ts";
import { isPrivateHost, lookupFor } from "../../src/node/remote/hosts.ts";
import { proxyFor } from "../../src/node/remote/proxy.ts";
import { Head } from "../../src/node/remote/reply.ts";
import { isPage, nameOf } from "../../src/node/remote/urls.ts";
import { serve } from "../support/servers.ts";

describe("a page or a file", () => {
  const files = "a.warc.gz a.WARC a.har a.log a.log.1 a.log-20260302 access_log a.jsonl a.zip a.wacz a.zst a.csv?v=1";
  test.each(files.split(" "))("%s is a file", (path) => {
    expect([undefined, "response"].map((format) => isPage(`https://a.example/${path}`, format))).toEqual([false, true]);
  });

  const pages = ["", "blog", "catalog", "a.html", "items.json", "robots.txt", "a.gz/", "?file=a.gz", "#a.gz"];
  test.each(pages)("/%s is a page", (path) => {
    expect([undefined, "warc"].map((format) => isPage(`https://a.example/${path}`, format))).toEqual([true, false]);
  });

  test("a host that ends like a file is a page", () => expect(isPage("https://example.zip", undefined)).toBe(true));
});

test.each([
  ["https://me:secret@a.example/a.log?X-Amz-Signature=secret#top", false, "https://a.example/a.log"],
  ["https://secret@a.example/items?page=2#top", true, "https://a.example/items?page=2"],
  ["https://a.example/a?x=1&X-Amz-Signature=secret&y=2", true, "https://a.example/a?x=1&X-Amz-Signature=REDACTED&y=2"],
  ["https://a.example/a?sig=secret&design=1", true, "https://a.example/a?sig=REDACTED&design=1"],
  ["https://a.example/a?access_token=secret", true, "https://a.example/a?access_token=REDACTED"],
  ["https://a.example/@me", true, "https://a.example/@me"],
  ["https://me:sec/ret@a.example/a.log?sig=secret", true, "https://a.example/a.log"],
  ["s3://key:secret@bucket/a.log?sig=secret", false, "s3://bucket/a.log"],
])("%s is named without its secret", (url, isPage, name) => {
  expect(nameOf({ url, isPage })).toBe(name);
});

describe("private hosts", () => {
  test.each([
    ...["127.0.0.1", "127.8.9.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "172.31.255.255", "192.168.1.1", "100.64.0.1"],
    ...["169.254.1.1", "::1", "::", "::ffff:10.0.0.1", "::ffff:7f00:1", "fd00::1", "fe80::1%eth0"],
    ...["localhost", "localhost.", "app.localhost", "intranet", "printer.local", "db.internal"],
  ])("%s is one", (host) => expect(isPrivateHost(host)).toBe(true));

  test.each(["203.0.113.7", "172.32.0.1", "100.128.0.1", "2001:db8::1", "::ffff:203.0.113.7", "local.example"])(
    "%s is not",
    (host) => expect(isPrivateHost(host)).toBe(false),
  );

  /** Where a redirect would connect to, if every name had these addresses. */
  async function redirect(isPublic, location, addresses = [], isPublicOnly = false) {
    const from = { url: new URL("https://first.example/"), headers: {}, offersHttp2: true, isPublicOnly };
    const next = redirectOf(from, { head: new Head(302, ["Location", location]), isPublic });
    const resolver = (_, __, done) =>
      done(
        null,
        addresses.map((address) => ({ address })),
      );
    const lookup = lookupFor(next.url, next.isPublicOnly, resolver);
    await new Promise((resolve, reject) => lookup("", { all: true }, (error) => (error ? reject(error) : resolve())));
    return next.url.href;
  }

  test.each([
    ["http://127.0.0.1:8080/admin", []],
    ["http://2130706433/", []],
    ["http://0x7f.1/", []],
    ["http://[::ffff:10.0.0.1]/", []],
    ["//localhost/", []],
    ["https://second.example/", ["10.0.0.1"]],
    ["https://second.example/", ["203.0.113.7", "::1"]],
    ["/the-same-name", ["192.168.0.1"]],
  ])(
    "a redirect to %s %j is followed from a private host, and never from a public one",
    async (location, addresses) => {
      await expect(redirect(true, location, addresses)).rejects.toThrow("this is a private host");
      await expect(redirect(false, location, addresses, true)).rejects.toThrow("this is a private host");
      await expect(redirect(false, location, addresses)).resolves.toBe(new URL(location, "https://first.example").href);
    },
  );

  test("the client keeps to the rule before it connects", async () => {
    const { origin, sockets } = await serve();
    const client = new Client({ headers: {}, origins: new Set(), retries: 0, timeout: 30 });
    const request = { url: new URL(origin), headers: {}, offersHttp2: true, isPublicOnly: true };
    await expect(client.get(request)).rejects.toThrow("this is a private host");
    expect(sockets).toEqual([]);
  });

  test("a public host may redirect to another", async () => {
    expect(await redirect(true, "https://second.example/a", ["203.0.113.7"])).toBe("https://second.example/a");
  });

  test.each(["file:///a", "ftp://a.example/", "javascript:1", "http://"])(
    "no redirect leads to %s",
    async (location) => {
      await expect(redirect(false, location)).rejects.toThrow("not an http:// or https:// URL");
    },
  );
});

describe("proxies", () => {
  const HTTPS_PROXY = "http://proxy.example:3128";
  test.each([
    ["https://a.example/", { HTTPS_PROXY }, "proxy.example:3128"],
    ["https://a.example/", { HTTPS_PROXY, https_proxy: "other.example:8080" }, "other.example:8080"],
    ["http://a.example/", { HTTPS_PROXY }, undefined],
    ["http://a.example/", { http_proxy: HTTPS_PROXY }, "proxy.example:3128"],
  ])("%s under %j", (url, env, host) => expect(proxyFor(new URL(url), env)?.host).toBe(host));

  test.each([
    ["*", "a.example", true],
    ["b.example, A.example", "a.example", true],
    [".a.example", "www.a.example", true],
    ["*.a.example", "a.example", true],
    ["a.example", "data.example", false],
    ["a.example:443", "a.example", true],
    ["a.example:8443", "a.example", false],
    ["10.0.0.0/8", "10.1.2.3", true],
    ["10.0.0.0/8,10.0.0.0/99,10.0.0.0/x", "11.1.2.3", false],
    ["::1", "[::1]", true],
    ["[::1]:8443", "[::1]:8443", true],
  ])("NO_PROXY=%s and %s", (NO_PROXY, host, isDirect) => {
    expect(proxyFor(new URL(`https://${host}/`), { HTTPS_PROXY, NO_PROXY }) === undefined).toBe(isDirect);
  });

  test("a proxy of another kind is refused, and not shown", () => {
    expect(() => proxyFor(new URL("https://a.example/"), { HTTPS_PROXY: "socks5://me:secret@proxy.example" })).toThrow(
      /^HTTPS_PROXY is not the http:\/\/ or https:\/\/ URL of a proxy$/,
    );
  });
});

test("a host whose addresses all refuse gives the cause of the first", () => {
  const refused = Object.assign(new Error("connect ECONNREFUSED"), { code: "ECONNREFUSED" });
  expect(toFetchError(new AggregateError([refused, refused])).message).toBe("the connection was refused");
});
