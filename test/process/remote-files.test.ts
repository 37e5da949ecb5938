// A file that lies on a server, and lists of inputs.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { certificate } from "../support/certificate.ts";
import { linkwire, rowsOf, scratch } from "../support/cli.ts";
import { fetching, flakyProxy, serve, staticFile } from "../support/servers.ts";

const pages = (count, name = "page") => Array.from({ length: count }, (_, index) => `/${name}/${index}`);
const logOf = (targets) => Buffer.from(targets.map((target) => `<${target}>; rel=next\n`).join(""));
const hrefs = (stdout) => rowsOf(stdout).map(({ href }) => href);

const TARGETS = pages(5000);
const LOG = logOf(TARGETS);
const PACKED = gzipSync(LOG);
const DATE = "Mon, 02 Mar 2026 01:30:00 GMT";

test("every command reads a URL as it reads the file", async () => {
  const log = readFileSync(new URL("../../examples/shop.jsonl", import.meta.url));
  const cwd = scratch({ "shop.jsonl": log, "a.link": "</a>; rel=next" });
  const report = linkwire(["stats", "--json", "shop.jsonl"], { cwd }).stdout;
  const { origin } = await serve({
    "/shop.jsonl": staticFile(log),
    "/a.link": [200, {}, "</a>; rel=next"],
    "/report.json": [200, {}, report],
  });
  for (const args of [
    ["extract", "shop.jsonl"],
    ["missing", "--rel", "canonical", "shop.jsonl"],
    ["lint", "--json", "shop.jsonl"],
    ["report", "shop.jsonl"],
    ["convert", "--from", "linkset", "--to", "linkset-json", "--base", "https://a.example/", "a.link"],
  ]) {
    const { status, stdout } = await fetching([...args.slice(0, -1), `${origin}/${args.at(-1)}?sig=secret`]);
    const local = linkwire(args, { cwd });
    expect(local.stdout).not.toBe("");
    expect([status, stdout.replaceAll(`${origin}/`, "")]).toEqual([local.status, local.stdout]);
  }
  expect(await fetching(["stats", "--json", "--merge", `${origin}/report.json`])).toMatchObject({ stdout: report });
});

test.each([
  ["a.log.gz", "gzip", PACKED],
  ["a.log.gz", "gzip", gzipSync(PACKED)],
  ["a.log", "gzip", PACKED],
  ["a.log", "br", brotliCompressSync(LOG, { params: { 1: 1 } })],
  ["a.log.br", "br", brotliCompressSync(LOG, { params: { 1: 1 } })],
])("%s with Content-Encoding: %s is unpacked as often as it was packed (%#)", async (name, coding, bytes) => {
  const { origin } = await serve({ [`/${name}`]: [200, { "content-encoding": coding }, bytes] });
  const { stdout, ...rest } = await fetching(["extract", `${origin}/${name}`]);
  expect([hrefs(stdout), rest]).toEqual([TARGETS, { status: 0, stderr: "" }]);
});

test("--format makes any URL a file, and a Range of the user's own reads a part of it", async () => {
  const { origin } = await serve({ "/download": staticFile(LOG) });
  const line = logOf([TARGETS[0]]).length;
  const range = `Range: bytes=${line}-${3 * line - 1}`;
  const { stdout, status } = await fetching(["extract", "--format", "lines", "--header", range, `${origin}/download`]);
  expect([hrefs(stdout), status]).toEqual([TARGETS.slice(1, 3), 0]);
});

describe("a connection that fails", () => {
  test("is resumed at the next byte, after a drop or a busy answer", async () => {
    const files = {
      "/drop.log": [staticFile(LOG), [{ drop: 1 }, { drop: 70_001 }]],
      "/date.log": [staticFile(LOG, { etag: 'W/"1"', "last-modified": DATE }), [{ drop: 999 }]],
      "/busy.log": [staticFile(LOG), [{ status: 429, headers: { "retry-after": "2" } }]],
      "/eager.log": [staticFile(LOG), [{ status: 503, headers: { "retry-after": "0" } }]],
    };
    const upstream = await serve((request, response) => files[request.url][0](request, response));
    const { origin, requests } = await flakyProxy(upstream.origin, (path) => files[path][1]);
    const urls = Object.keys(files).map((path) => origin + path);
    const { stdout, ...rest } = await fetching(["extract", "-j", "4", "--retries", "1", ...urls]);

    expect(rest).toEqual({ status: 0, stderr: "" });
    expect(rowsOf(stdout).map(({ file, href }) => file + href)).toEqual(
      urls.flatMap((url) => TARGETS.map((target) => url + target)),
    );
    const asked = (path) => requests.filter(({ url }) => url === path);
    const ranges = (path) =>
      asked(path).flatMap(({ headers }) => (headers.range ? [[headers.range, headers["if-range"]]] : []));
    expect(ranges("/drop.log")).toEqual([1, 70_002].map((byte) => [`bytes=${byte}-`, '"1"']));
    expect(ranges("/date.log")).toEqual([["bytes=999-", DATE]]);
    // A slow machine only makes a wait longer.
    const waited = (path) => asked(path)[1].time - asked(path)[0].time;
    expect(waited("/busy.log")).toBeGreaterThan(1900);
    expect(waited("/eager.log")).toBeGreaterThan(900);
  });

  test("is resumed after a stall", async () => {
    const upstream = await serve({ "/a.log.gz": staticFile(PACKED) });
    const { origin, requests } = await flakyProxy(upstream.origin, () => [{ stall: 5000 }]);
    const { stdout, ...rest } = await fetching(["extract", "--timeout", "0.5", `${origin}/a.log.gz`]);
    expect([hrefs(stdout), rest]).toEqual([TARGETS, { status: 0, stderr: "" }]);
    expect(requests.length).toBeGreaterThan(1);
  });

  test("ends the file with its cause if the rest cannot be trusted, and no row is doubled", async () => {
    const other = logOf(pages(5000, "else"));
    const cut = (headers) => (_, response) =>
      response
        .writeHead(200, { ...headers, "content-length": LOG.length })
        .write(LOG.subarray(0, 1000), () => response.destroy());
    const then =
      (second, headers = { etag: '"1"' }) =>
      (request, response, count) =>
        (count === 1 ? cut(headers) : second)(request, response);
    const answer = (status, headers, body) => (_, response) => response.writeHead(status, headers).end(body);
    const range = (from) => `bytes ${from}-${LOG.length - 1}/${LOG.length}`;
    const cases = {
      "/changed.log": [then(staticFile(other, { etag: '"2"' })), "the file changed on the server"],
      "/careless.log": [
        then(answer(206, { etag: '"2"', "content-range": range(1000) }, other.subarray(1000))),
        "the file changed",
      ],
      "/shrunk.log": [then(answer(416, {})), "the file changed"],
      "/whole.log": [then(answer(200, { etag: '"1"' }, LOG)), "the server cannot resume"],
      "/elsewhere.log": [
        then(answer(206, { etag: '"1"', "content-range": range(900) }, LOG.subarray(900))),
        "the server cannot resume",
      ],
      "/unnamed.log": [then(staticFile(LOG), {}), "the server cannot resume: it names no version"],
      "/gone.log": [then(answer(404, {})), "the server answers 404 Not Found"],
      "/busy.log": [then(answer(503, {})), "the server answers 503 Service Unavailable (tried 2 times)"],
    };
    const { origin } = await serve((request, ...rest) => cases[request.url][0](request, ...rest));
    const urls = Object.keys(cases).map((path) => origin + path);
    const { status, stdout, stderr } = await fetching(["extract", "-j", "8", "--retries", "1", ...urls]);

    const whole = TARGETS.slice(0, `${LOG.subarray(0, 1000)}`.split("\n").length - 1);
    expect([status, hrefs(stdout)]).toEqual([2, urls.flatMap(() => whole)]);
    const lines = stderr.trimEnd().split("\n");
    expect(lines).toEqual(Object.values(cases).map(([, cause]) => expect.stringContaining(cause)));
    for (const [index, url] of urls.entries())
      expect(lines[index]).toMatch(new RegExp(`^${url}:\\d+: the rest, from byte 1000,`));
  });

  test("is not blamed on the server while our own output is not read", async () => {
    const targets = pages(200_000);
    const { origin, requests } = await serve({ "/a.log": staticFile(logOf(targets)) });
    const read = (stdout) => setTimeout(2500).then(() => text(stdout));
    const args = ["extract", "--fields", "href", "--timeout", "1", "--retries", "0", `${origin}/a.log`];
    const { stdout, ...rest } = await fetching(args, { read });
    expect([hrefs(stdout).length, rest, requests.length]).toEqual([targets.length, { status: 0, stderr: "" }, 1]);
  });
});

test.each([
  ["without TLS", undefined],
  ["with TLS", certificate()],
])("%s, a body of a stated length goes past Node's parser, and gives the rows of a chunked one", async (_, tls) => {
  const log = logOf(pages(60_000));
  const spy = `const { prototype } = require("node:http").IncomingMessage, { push } = prototype;
    let parsed = 0;
    prototype.push = function (chunk) { parsed += chunk?.length ?? 0; return push.call(this, chunk); };
    process.on("exit", () => console.error(parsed));`;
  const cwd = scratch({ "spy.cjs": spy, "a.log": log, "ca.pem": tls?.cert ?? "" });
  const chunked = (_, response) => response.write(log, () => response.end());
  const { origin } = await serve({ "/stated.log": staticFile(log), "/chunked.log": chunked }, tls);
  const options = { cwd, node: ["-r", "./spy.cjs"], env: tls && { NODE_EXTRA_CA_CERTS: "ca.pem" } };
  const run = (input) => fetching(["extract", "--fields", "record,href", input], options);
  const [local, fast, slow] = await Promise.all(["a.log", `${origin}/stated.log`, `${origin}/chunked.log`].map(run));
  expect([fast.stdout === local.stdout, slow.stdout === local.stdout, fast.status]).toEqual([true, true, 0]);
  expect(Number(slow.stderr)).toBe(log.length);
  expect(Number(fast.stderr)).toBeLessThan(log.length / 4);
});

describe("a download of many members, on two threads", () => {
  const noise = (seed, outputLength) => createHash("shake256", { outputLength }).update(`${seed}`).digest();
  function member(index, body = noise(index, 30_000), level = 1) {
    const head = `HTTP/1.1 200 OK\r\nLink: </${index}>; rel=next\r\n\r\n`;
    const header = `WARC/1.0\r\nWARC-Type: response\r\nContent-Length: ${head.length + body.length}\r\n\r\n`;
    return gzipSync(Buffer.concat([Buffer.from(header + head), body, Buffer.from("\r\n\r\n")]), { level });
  }
  const members = Array.from({ length: 160 }, (_, index) => member(index));
  const around = (middle) => Buffer.concat([...members.slice(0, 50), middle, ...members.slice(50)]);
  const crawls = {
    "sound members": () => Buffer.concat(members),
    "a large member": () => around(member("large", noise(0, 1_500_000))),
    "a member of many zeros": () => around(member("zeros", Buffer.alloc(9 << 20))),
    "an archive stored in a member": () => around(member("outer", Buffer.concat(members.slice(0, 40)), 0)),
    "a cut member": () => around(members[0].subarray(0, 9000)),
    "a cut end": () => Buffer.concat(members).subarray(0, -9000),
  };

  test.each(Object.keys(crawls))("with %s it gives what one thread makes of the file", async (name) => {
    const bytes = crawls[name]();
    const cwd = scratch({ "a.warc.gz": bytes });
    const { origin } = await serve({ "/a.warc.gz": staticFile(bytes) });
    const local = linkwire(["extract", "-j", "1", "a.warc.gz"], { cwd });
    const remote = await fetching(["extract", "-j", "2", `${origin}/a.warc.gz`], { env: { LINKWIRE_COUNTERS: "1" } });
    const [stdout, stderr] = [remote.stdout, remote.stderr].map((text) => text.replaceAll(`${origin}/`, ""));
    expect({ status: remote.status, stdout, stderr: stderr.replace(/^{"threads":2,.*\n/m, "") }).toEqual(local);
    expect(rowsOf(stdout).length).toBeGreaterThanOrEqual(160);
  });

  test("a connection that is lost for good is told, after the rows before it", async () => {
    const upstream = await serve({ "/a.warc.gz": staticFile(Buffer.concat(members)) });
    const { origin } = await flakyProxy(upstream.origin, () => [{ drop: Buffer.concat(members.slice(0, 120)).length }]);
    const { status, stdout, stderr } = await fetching(["extract", "-j", "2", "--retries", "0", `${origin}/a.warc.gz`]);
    expect([status, rowsOf(stdout).length]).toEqual([2, 120]);
    expect(stderr).toMatch(/^\S+ the rest, from byte \d+, cannot be read: the connection was dropped\n$/);
  });
});

test("files are fetched side by side, and rows keep their order", async () => {
  let sendFirst = () => {};
  const isSecondAsked = new Promise((resolve) => (sendFirst = resolve));
  const { origin } = await serve({
    "/1.log": (_, response) => isSecondAsked.then(() => response.end(logOf(["/1"]))),
    "/2.log": (_, response) => response.end(logOf(["/2"]), sendFirst),
  });
  const { stdout, status } = await fetching(["extract", "--retries", "0", `${origin}/1.log`, `${origin}/2.log`]);
  expect([hrefs(stdout), status]).toEqual([["/1", "/2"], 0]);
});

describe("--files-from", () => {
  test("takes paths from a packed file or standard input, after those on the command line", () => {
    const list = "\ufeffb.log\r\n\r\nc d.log \r\n";
    const cwd = scratch({
      "a.log": logOf(["/a"]),
      "b.log": logOf(["/b"]),
      "c d.log": logOf(["/c"]),
      "list.gz": gzipSync(list),
    });
    expect(hrefs(linkwire(["extract", "--files-from", "list.gz", "a.log"], { cwd }).stdout)).toEqual([
      "/a",
      "/b",
      "/c",
    ]);
    const piped = linkwire(["extract", "--files-from", "-", "--prefix", `${cwd}/`], { input: list });
    expect(rowsOf(piped.stdout).map(({ file }) => file)).toEqual([`${cwd}/b.log`, `${cwd}/c d.log`]);
  });

  test("an empty or missing list does not make it read standard input, and -o spares what a list names", () => {
    const cwd = scratch({ empty: "", list: "a.log", "a.log": logOf(["/a"]), binary: "\x7fELF\0\0\0" });
    const run = (...args) => linkwire(["extract", ...args], { cwd, input: logOf(["/stdin"]) });
    expect(run("--files-from", "empty")).toEqual({ status: 0, stdout: "", stderr: "linkwire: no files in empty\n" });
    expect(run("--files-from", "nowhere", "--fields", "href", "a.log")).toEqual({
      status: 2,
      stdout: '{"href":"/a"}\n',
      stderr: "nowhere: no such file or folder\n",
    });
    expect(run("--files-from", "binary")).toMatchObject({ status: 2, stderr: expect.stringContaining("not a list") });
    expect(run("--prefix", "a", ".log")).toMatchObject({ status: 2, stderr: expect.stringContaining("--files-from") });
    for (const output of ["a.log", "list"]) expect(run("--files-from", "list", "-o", output).status).toBe(2);
    expect(readFileSync(join(cwd, "a.log"))).toEqual(logOf(["/a"]));
  });

  test("a list on a server chooses neither local files nor who gets a --header", async () => {
    const cwd = scratch({ "a.log": logOf(["/local"]) });
    const second = await serve({ "/b.log": [200, {}, logOf(["/b"])] });
    const { origin, requests } = await serve({
      "/paths.gz": [200, {}, gzipSync("a.log\n")],
      "/urls": [200, {}, `${second.origin}/b.log\n`],
      "/at": [200, {}, `${second.origin.replace("http://", "@")}/b.log\n`],
      "/data/a.log": [200, {}, logOf(["/a"])],
    });
    const run = (...args) => fetching(["extract", "--header", "X-Key: secret", "--files-from", ...args], { cwd });

    expect(hrefs((await run(`${origin}/paths.gz`, "--prefix", `${origin}/data/`)).stdout)).toEqual(["/a"]);
    expect(requests.map(({ headers }) => headers["x-key"])).toEqual(["secret", "secret"]);
    expect(hrefs((await run(`${origin}/urls`)).stdout)).toEqual(["/b"]);
    expect(second.requests.map(({ headers }) => headers["x-key"])).toEqual([undefined]);
    expect(await run(`${origin}/paths.gz`)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("--prefix"),
    });
    expect((await run(`${origin}/at`, "--prefix", origin)).stderr).toContain("would change the host of --prefix");
    expect(hrefs((await run(`${origin}/paths.gz`, "--prefix", "./")).stdout)).toEqual(["/local"]);
  });
});
