// A live page as the input: what is asked, what is recorded, where requests go, and how they fail.

import { once } from "node:events";
import { createServer as createHttpServer, request } from "node:http";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { pipeline, Readable } from "node:stream";
import { createGzip, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readLogs, summarize } from "../../dist/logs.js";
import { certificate } from "../support/certificate.ts";
import { linkwire, rowsOf, scratch } from "../support/cli.ts";
import { fetching, listen, serve } from "../support/servers.ts";

const TLS = certificate();
const trusting = (...all) => ({
  NODE_EXTRA_CA_CERTS: join(scratch({ "ca.pem": all.map(({ cert }) => cert).join("") }), "ca.pem"),
});
const HTML = { "content-type": "text/html" };
const next = (target) => [200, { link: `<${target}>; rel=next` }];
const hrefs = (stdout) => rowsOf(stdout).map(({ href }) => href);
const lines = (stderr) => stderr.trimEnd().split("\n");

/** A server that writes these bytes, or each of these chunks, whatever it is asked. */
const serveRaw = (answer) =>
  listen(createServer((socket) => socket.once("data", () => pipeline(Readable.from(answer()), socket, () => {}))));

function* forEver(start, piece) {
  yield start;
  for (;;) yield piece;
}

test.each([
  ["1.1", undefined],
  ["2.0", TLS],
])("over HTTP/%s it asks as a browser, and records each 103, redirect and final response", async (version, tls) => {
  const routes = {
    "/old": [301, { location: "/new?a=1", link: "</moved>; rel=canonical" }],
    "/new"(_, response) {
      response.writeEarlyHints({ link: "</a.css>; rel=preload; as=style" });
      const link = ['</open; rel="up', Buffer.from("</größe>; rel=next").toString("latin1")];
      response.writeHead(200, { ...HTML, link }).end("<link rel=icon href=/a.png>");
    },
  };
  const { origin, requests, sockets } = await serve(routes, tls);
  const fields = ["--fields", "file,record,status,url,href,request.sec-fetch-mode"];
  const { stdout, status } = await fetching(["extract", "-q", ...fields, `${origin}/old#top`], { env: trusting(TLS) });

  const rows = rowsOf(stdout).map((row) => Object.values(row).join(" ").replaceAll(origin, ""));
  expect([status, rows.filter((row) => !row.includes("/open"))]).toEqual([
    0,
    ["/old 1 301 /old /moved navigate", "/old 2 103 /new?a=1 /a.css navigate", "/old 3 200 /new?a=1 /größe navigate"],
  ]);
  expect(requests.map(({ httpVersion }) => httpVersion)).toEqual([version, version]);
  expect(requests[0].headers).toMatchObject({
    accept: expect.stringMatching(/^text\/html/),
    "user-agent": expect.stringMatching(/linkwire\/\d/),
    "sec-fetch-dest": "document",
  });
  expect(sockets).toHaveLength(tls ? 1 : 2);
});

test("--html reads a coded body, --format response makes a page of any URL, and convert takes its field", async () => {
  const page = [
    200,
    { ...HTML, "content-encoding": "gzip", link: "</b>; rel=next" },
    gzipSync("<link rel=icon href=/a.png>"),
  ];
  const { origin } = await serve({ "/a.log": page, "/": page, "/data": [200, {}, "</c>; rel=next"] });
  const { stdout } = await fetching(["extract", "--html", "--format", "response", `${origin}/a.log`]);
  expect(hrefs(stdout)).toEqual([`${origin}/b`, `${origin}/a.png`]);
  expect((await fetching(["convert", "--from", "header", "--to", "linkset", origin])).stdout).toContain(
    `<${origin}/b>`,
  );
  expect(await fetching(["extract", `${origin}/data`])).toEqual({
    status: 0,
    stdout: "",
    stderr: expect.stringContaining("--format"),
  });
});

test("a head with folded lines, bare line feeds and thousands of fields loses no link", async () => {
  const head = `HTTP/1.1 200 OK\nLink: </a>;\r\n rel=next\n${"A: b\r\n".repeat(3000)}Link: </b>; rel=last\r\n\r\n`;
  const { origin } = await serveRaw(() => [head]);
  expect(hrefs((await fetching(["extract", origin])).stdout)).toEqual([`${origin}/a`, `${origin}/b`]);
});

test("pages are fetched a few at a time, and rows keep their order", async () => {
  const waiting = [];
  let most = 0;
  const { origin, requests } = await serve(({ url }, response) => {
    most = Math.max(
      most,
      waiting.push(() => response.writeHead(...next(url)).end()),
    );
    // The later ones are answered first.
    if (waiting.length === 6)
      setTimeout(
        () =>
          waiting
            .splice(0)
            .reverse()
            .map((answer) => answer()),
        100,
      );
  });
  const urls = Array.from({ length: 12 }, (_, index) => `${origin}/${index}`);
  expect(hrefs((await fetching(["extract", ...urls])).stdout)).toEqual(urls);
  expect([most, requests.length]).toEqual([6, 12]);
});

test("a long list of pages takes a new HTTP/2 connection now and then, and loses none", async () => {
  const { origin, sockets } = await serve(({ url }, response) => response.writeHead(...next(url)).write("…"), TLS);
  const urls = Array.from({ length: 250 }, (_, index) => `${origin}/${index}`);
  const { stdout, ...rest } = await fetching(["extract", "--retries", "0", ...urls], { env: trusting(TLS) });
  expect([hrefs(stdout), rest, sockets.length]).toEqual([urls, { status: 0, stderr: "" }, 3]);
});

test("each failure names its URL and cause, and the other inputs are still read", async () => {
  const [expired, foreign] = [certificate({ until: "210101000000Z" }), certificate({ address: [127, 0, 0, 2] })];
  const { origin } = await serve({
    "/good": next("/2"),
    "/gone": [404, { link: "</home>; rel=up" }],
    "/loop": [302, { location: "/loop/2" }],
    "/loop/2": [302, { location: "/loop" }],
    "/ftp": [302, { location: "ftp://127.0.0.1/" }],
    "/away": [503, { "retry-after": "86400" }],
  });
  const closed = await serve();
  await once(closed.server.close(), "close");
  const cases = [
    [`${origin}/gone`, "the server answers 404 Not Found"],
    [`${origin}/gone.log`, "the server answers 404 Not Found"],
    [`${origin}/loop`, `a redirect loop leads back to ${origin}/loop`],
    [`${origin}/ftp`, "it redirects to what is not an http:// or https:// URL"],
    [`${origin}/away`, "the server answers 503 Service Unavailable, and asks for a wait of 86400 s"],
    [`${closed.origin}/`, "the connection was refused"],
    [`${origin.replace("http", "https")}/`, "the server does not speak TLS on this port"],
    [`${(await serve({}, certificate())).origin}/`, "bad certificate: "],
    [`${(await serve({}, foreign)).origin}/`, "bad certificate: it is for another host"],
    [`${(await serveRaw(() => ["SSH-2.0\r\n"])).origin}/`, "the answer is not valid HTTP"],
    [`${(await serveRaw(() => [])).origin}/`, "the connection was dropped"],
    ["s3://bucket/a.warc.gz", "s3:// is not read; give the object's HTTPS URL, or a presigned URL"],
    ["http://127.0.0.1:99999/", "this is not a valid URL"],
  ];
  const args = ["extract", "-q", "--retries", "0", ...cases.map(([url]) => url), `${origin}/good`];
  const { status, stdout, stderr } = await fetching(args, { env: trusting(foreign) });
  expect([status, hrefs(stdout)]).toEqual([2, [`${origin}/home`, `${origin}/2`]]);
  expect(lines(stderr)).toEqual(cases.map(([url, cause]) => expect.stringContaining(`${url}: ${cause}`)));

  const [old, unknown] = [await serve({}, expired), await serve({}, TLS)];
  expect((await fetching(["lint", old.origin], { env: trusting(expired) })).stderr).toContain(
    "certificate has expired",
  );
  expect((await fetching(["lint", unknown.origin])).stderr).toContain("NODE_EXTRA_CA_CERTS");
});

test("a silent server meets the timeout", async () => {
  const { origin } = await serve(() => {});
  const urls = [`${origin}/page`, `${origin}/a.log`];
  expect(await fetching(["extract", "--timeout", "0.2", "--retries", "0", ...urls])).toEqual({
    status: 2,
    stdout: "",
    stderr: urls.map((url) => `${url}: timed out after 0.2 s\n`).join(""),
  });
});

test("no such host, as a resolver of the test's own says", async () => {
  const resolver = `require("node:dns").lookup = (_, __, done) => setImmediate(done, Object.assign(new Error(), { code: "ENOTFOUND" }));`;
  const cwd = scratch({ "resolver.cjs": resolver });
  const url = `${(await serve()).origin.replace("127.0.0.1", "localhost")}/`;
  expect(await fetching(["lint", url], { cwd, node: ["-r", "./resolver.cjs"] })).toEqual({
    status: 2,
    stdout: "",
    stderr: `${url}: no such host\n`,
  });
});

test("a busy page is asked again, and only its last answer counts", async () => {
  const { origin } = await serve((_, response, count) =>
    response.writeHead(count > 1 ? 200 : 503, next(`/${count}`)[1]).end(),
  );
  const { status, stdout } = await fetching(["extract", origin]);
  expect([status, hrefs(stdout)]).toEqual([0, [`${origin}/2`]]);
});

describe("what has no end", () => {
  const PEAK = `process.on("exit", () => console.error(/VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]));`;

  /** The timeout is too long to be what ends it. */
  async function run(args) {
    const cwd = scratch({
      "peak.cjs": process.platform === "linux" ? `const fs = require("node:fs"); ${PEAK}` : "console.error(0)",
    });
    const options = { cwd, node: ["-r", "./peak.cjs"], env: trusting(TLS) };
    const { stderr, ...rest } = await fetching(["extract", "--timeout", "600", "--retries", "0", ...args], options);
    expect(Number(/^\d+$/m.exec(stderr)[0])).toBeLessThan(200_000);
    return { ...rest, said: lines(stderr).filter((line) => !/^\d+$/.test(line)) };
  }

  test("a head, interim responses and a chain of redirects are failures", async () => {
    const again = ({ url }, response) => response.writeHead(302, { location: `${url}x` }).end();
    function hints(_, response) {
      const timer = setInterval(() => response.writeEarlyHints({ link: "</a>; rel=preload" }), 1);
      response.on("close", () => clearInterval(timer));
    }
    const large = (_, response) => response.writeHead(200, { a: Array(20).fill("b".repeat(30_000)) }).end();
    const cases = [
      [await serveRaw(() => forEver("HTTP/1.1 200 OK\r\nLink: ", "a".repeat(9999))), "is too long"],
      [await serveRaw(() => forEver("HTTP/1.1 200 OK\r\n", "A: b\r\n".repeat(999))), "is too long"],
      [await serve(large, TLS), "is too long"],
      [await serveRaw(() => forEver("", "HTTP/1.1 103 Early Hints\r\n\r\n".repeat(99))), "more than 16 interim"],
      [await serve(hints, TLS), "more than 16 interim"],
      [await serve(again), "over 20 redirects"],
    ];
    const { status, said } = await run(cases.map(([{ origin }]) => origin));
    expect([status, said]).toEqual([2, cases.map(([, cause]) => expect.stringContaining(cause))]);
  });

  test.each([[[]], [["--html"]]])("a body is not read past its limit: %j", async (flags) => {
    const endless = (coding) => (_, response) => {
      response.writeHead(200, { ...HTML, "content-encoding": coding, link: "</2>; rel=next" });
      const body = Readable.from(forEver("<link rel=icon href=/a.png>", " ".repeat(65536)));
      pipeline([body, ...(coding === "gzip" ? [createGzip()] : []), response], () => {});
    };
    const servers = [
      await serve(endless("identity")),
      await serve(endless("gzip")),
      await serve(endless("identity"), TLS),
    ];
    const { status, stdout } = await run([...flags, ...servers.map(({ origin }) => origin)]);
    const paths = flags.length > 0 ? ["/2", "/a.png"] : ["/2"];
    expect([status, hrefs(stdout)]).toEqual([0, servers.flatMap(({ origin }) => paths.map((path) => origin + path))]);
  });

  test("nor is a list, or a file that is no log", async () => {
    const serveEndless = (piece) => serveRaw(() => forEver("HTTP/1.1 200 OK\r\n\r\n", piece.repeat(9999)));
    const [list, file] = [await serveEndless("a name\n"), await serveEndless("\0\0\x01\x02\x03")];
    const { status, said } = await run(["--files-from", list.origin, `${file.origin}/a.log`]);
    expect([status, said]).toEqual([2, [expect.stringContaining("over 32 MiB"), expect.stringContaining("not text")]]);
  });

  test("HTML that trickles in meets the timeout, and the head's links are kept", async () => {
    const { origin } = await serve((_, response) => {
      response.writeHead(200, { ...HTML, link: "</2>; rel=next" });
      const timer = setInterval(() => response.write(" "), 20);
      response.on("close", () => clearInterval(timer));
    });
    const { status, stdout, stderr } = await fetching(["extract", "-q", "--html", "--timeout", "1", origin]);
    expect([status, hrefs(stdout), stderr]).toEqual([
      2,
      [`${origin}/2`],
      `${origin}/: the rest of the HTML cannot be read: timed out after 1 s\n`,
    ]);
  });
});

describe("secrets", () => {
  test.each(["/page", "/a.log"])("a redirect of %s to another origin is followed without them", async (path) => {
    const second = await serve({ [path]: [...next("/2"), "</2>; rel=next\n"] });
    const first = await serve({
      [`/old${path}`]: [302, { location: path }],
      [path]: [302, { location: second.origin + path }],
    });
    const url = `${first.origin.replace("//", "//me:p%40ss@")}/old${path}`;
    const { status, stdout, stderr } = await fetching(["extract", "--header", "X-Key: secret", url]);

    expect([status, rowsOf(stdout).length]).toEqual([0, 1]);
    expect(stderr).toBe(
      `${first.origin}/old${path}: it redirects to another origin, ${second.origin}, which was followed without --header\n`,
    );
    const secrets = ({ requests }) => requests.map(({ headers }) => [headers["x-key"], headers.authorization]);
    expect(secrets(first)).toEqual(Array(2).fill(["secret", `Basic ${btoa("me:p@ss")}`]));
    expect(secrets(second)).toEqual([[undefined, undefined]]);
  });

  test("none is in a row, a report or a message", async () => {
    const { origin, urls } = await serve({
      "/a.log": [200, {}, "</a; rel=next\n</b>; rel=next\n"],
      "/page": [302, { location: "/signed?X-Amz-Signature=secret", link: "<#a>; rel=up" }],
      "/signed": next(""),
      "/loop": [302, { location: "/loop?sig=secret" }],
    });
    const base = origin.replace("//", "//me:secret@");
    const inputs = ["a.log", "gone.log", "page", "gone", "loop"].map((path) => `${base}/${path}?sig=secret`);
    const args = [
      "--header",
      "X-Key: secret",
      ...inputs,
      "s3://me:secret@bucket/a?sig=secret",
      "http://me:secret/@127.0.0.1/",
    ];
    const fields = ["--fields", "url,response.location,request.x-key,request.authorization"];
    for (const command of [["extract", ...fields], ["lint"], ["report"], ["stats", "--by", "file"], ["audit"]]) {
      const { stdout, stderr } = await fetching([...command, ...args]);
      expect(stderr).toContain(`${origin}/gone.log: `);
      expect(stdout + stderr).not.toMatch(new RegExp(`secret|${btoa("me:secret")}`));
    }
    expect(urls()).toContain("/a.log?sig=secret");
    for (const header of ["secret", "X Key: secret", "X-Key: secret\r\nA: b"]) {
      const { status, stderr } = await fetching(["extract", "--header", header, origin]);
      expect([status, stderr.includes("--header"), stderr.includes("secret")]).toEqual([2, true, false]);
    }
  });
});

test("HTTPS_PROXY, HTTP_PROXY and NO_PROXY", async () => {
  const [secure, plain] = [await serve({ "/": next("/s") }, TLS), await serve({ "/": next("/p") })];
  const asked = [];
  const isAllowed = ({ url, headers }) =>
    asked.push(url) && headers["proxy-authorization"] === `Basic ${btoa("me:secret")}`;
  const server = createHttpServer((incoming, response) => {
    if (!isAllowed(incoming)) return response.writeHead(407).end();
    request(plain.origin, (answer) => answer.pipe(response.writeHead(200, answer.headers))).end();
  }).on("connect", (incoming, socket) => {
    if (!isAllowed(incoming)) return socket.end("HTTP/1.1 407 No\r\n\r\n");
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(socket, connect(secure.server.address().port, "127.0.0.1"), socket, () => {});
  });
  const { origin } = await listen(server);
  const proxy = origin.replace("//", "//me:secret@");
  const run = (env) => fetching(["extract", secure.origin, plain.origin], { env: { ...trusting(TLS), ...env } });
  const both = [`${secure.origin}/s`, `${plain.origin}/p`];

  expect(hrefs((await run({ HTTPS_PROXY: proxy, HTTP_PROXY: proxy })).stdout)).toEqual(both);
  expect(asked.splice(0).sort()).toEqual([new URL(secure.origin).host, `${plain.origin}/`]);
  expect(secure.requests).toMatchObject([{ httpVersion: "2.0" }]);
  expect(secure.requests[0].headers).not.toHaveProperty("proxy-authorization");
  expect(hrefs((await run({ HTTPS_PROXY: proxy, HTTP_PROXY: proxy, NO_PROXY: "127.0.0.1" })).stdout)).toEqual(both);
  expect(asked).toEqual([]);
  expect(await run({ HTTPS_PROXY: origin })).toMatchObject({
    status: 2,
    stderr: `${secure.origin}/: the proxy ${new URL(origin).host} failed: it answers 407 Proxy Authentication Required\n`,
  });
});

test("readLogs and summarize never fetch", async () => {
  const { origin, sockets } = await serve({ "/a.log": [200, {}, "</a>; rel=next\n"] });
  const outcomes = await Promise.allSettled([
    readLogs(`${origin}/a.log`)[Symbol.asyncIterator]().next(),
    summarize(`${origin}/a.log`),
  ]);
  expect(JSON.stringify(outcomes)).not.toContain('"next"');
  expect(sockets).toEqual([]);
});

test("the code that fetches loads only for a URL", async () => {
  const spy = `process.on("exit", () => console.error(process.moduleLoadList.filter((name) => /Module (http|http2|tls)$/.test(name)).join()));`;
  const cwd = scratch({ "spy.cjs": spy, "a.log": "</a>; rel=next\n", list: "a.log" });
  const options = { cwd, node: ["-r", "./spy.cjs"] };
  expect(linkwire(["extract", "a.log", "--files-from", "list"], options).stderr).toBe("\n");
  const { origin } = await serve({ "/": next("/2") });
  expect((await fetching(["extract", origin], options)).stderr).toBe("NativeModule http\n");
});
