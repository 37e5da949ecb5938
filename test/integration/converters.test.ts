// Has real programs record a response, and reads what they wrote: directly, or by the command that linkwire advises.

import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { fixture, rowsOf, scratch } from "../support/cli.ts";
import { OFFLINE_FLAGS } from "./support/browser.ts";
import { freePort, listening, start, succeed, systemTool } from "./support/programs.ts";

const LONG = `/a%20b?${"page=2&".repeat(20)}`;
// A NetLog escapes a line that is not all ASCII.
const LINKS = [`<${LONG}>; rel="next"; title="é"`, "</app.css>; rel=preload; as=style"];
const server = createServer((request, response) => {
  response.writeHead(200, request.url === "/page" ? { Link: LINKS, "Content-Type": "text/html" } : {}).end("hi");
});
let origin: string;
beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  origin = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => server.close());

const env = { PATH: `${join(inject("app"), "node_modules/.bin")}${delimiter}${process.env.PATH}`, no_proxy: "*" };
const shell = (command, cwd) => succeed("bash", ["-o", "pipefail", "-c", command], { cwd, env: { ...env, HOME: cwd } });
const hrefs = (output) => rowsOf(output).map(({ href }) => href);
const expected = (base) => [base + LONG, `${base}/app.css`];

/** For programs that Debian lacks. .ci/run takes them from conda-forge where it can. */
function lacks(name) {
  try {
    return !systemTool(name);
  } catch {
    return true;
  }
}

async function followAdvice(folder, file = "saved") {
  const { status, stdout, stderr } = await start("linkwire", ["extract", file], { cwd: folder, env }).ended;
  expect([status, stdout]).toEqual([2, ""]);
  const [, command] = /pipe it through `(.*)`/.exec(stderr);
  return hrefs(await shell(`${command.replace("FILE", file)} | linkwire extract`, folder));
}

test.each(["wget -d -O /dev/null", "wget -d -S -O /dev/null", "curl -sv -i"])(
  "%s is read as it is",
  async (command) => {
    const output = await shell(`${command} ${origin}/other ${origin}/page 2>&1 | linkwire extract 2>&1`, scratch());
    expect(hrefs(output)).toEqual(expected(origin));
  },
);

test.each(["--trace", "--trace-ascii", "--trace-time --trace", "--trace-time --trace-ascii"])(
  "curl %s",
  async (flags) => {
    const folder = scratch();
    await shell(`curl -s ${flags} saved ${origin}/other ${origin}/page`, folder);
    expect(await followAdvice(folder)).toEqual(expected(""));
  },
);

test("Chromium's NetLog", async () => {
  const folder = scratch();
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? systemTool("chromium"),
    args: [...OFFLINE_FLAGS, `--log-net-log=${join(folder, "saved")}`],
  });
  await (await browser.newPage()).goto(`${origin}/page`);
  await browser.close();
  expect(await followAdvice(folder)).toEqual(expected(origin));
});

test("a YAML cassette", async () => {
  const { converted: rows } = JSON.parse(readFileSync(fixture("files/expected.json"), "utf8"))["vcr-yaml.yaml"];
  expect(await followAdvice(scratch(), fixture("files/vcr-yaml.yaml"))).toEqual(rows.map(({ href }) => href));
});

test("a HAR file inside a JSONP call", async () => {
  expect(await followAdvice(scratch(), fixture("files/jsonp.har"))).toEqual([
    "https://www.example.com/guide/main-7F3A.js",
  ]);
});

test.each(["pcap", "pcapng"])("a %s file", async (type) => {
  const head = `HTTP/1.1 200 OK\r\nLink: ${LINKS.join("\r\nLink: ")}\r\nContent-Length: 0\r\n\r\n`;
  const folder = scratch({ head });
  await shell(`od -Ax -tx1 -v head | text2pcap -q -F ${type} -T 80,50000 - saved`, folder);
  expect(await followAdvice(folder)).toEqual(expected(""));
});

test.skipIf(lacks("mitmdump"))("mitmproxy's flows", async () => {
  const folder = scratch();
  const port = await freePort();
  const args = ["-q", "--mode", `reverse:${origin}@127.0.0.1:${port}`, "-w", "saved"];
  const proxy = start("mitmdump", args, { cwd: folder, env: { HOME: folder } });
  try {
    await listening(proxy, port);
    await shell(`curl -s http://127.0.0.1:${port}/page`, folder);
  } finally {
    await proxy.stop();
  }
  expect(await followAdvice(folder)).toEqual(expected(origin));
});

test.skipIf(lacks("duckdb"))("a Parquet file", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "log.json"), JSON.stringify({ url: `${origin}/page`, link: LINKS.join(", ") }));
  await shell(`duckdb -c "copy (from 'log.json') to 'saved' (format parquet)"`, folder);
  expect(await followAdvice(folder)).toEqual(expected(origin));
});
