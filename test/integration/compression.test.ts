// Files as the real compressors write them, read by the packed command on each runtime and engine.

import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { init } from "../../src/engine/init.ts";
import { Lookahead } from "../../src/ingest/chunks.ts";
import { findCodec } from "../../src/ingest/codecs/index.ts";
import { scratch } from "../support/cli.ts";
import { useBrowser } from "./support/browser.ts";
import { systemTool } from "./support/programs.ts";
import { env, RUNTIMES } from "./support/runtimes.ts";

const cli = join(inject("app"), "node_modules/linkwire/dist/cli.cjs");
const maxBuffer = 1 << 29;
const NODE = [process.execPath];

const id = (n) => createHash("md5").update(String(n)).digest("hex");
const line = (n) =>
  `10.0.0.1 - - [02/Mar/2026:01:30:00 +0000] "GET /${id(n)} HTTP/1.1" 200 5 "-" "curl/8" "</${n}>; rel=next"\n`;
const numbered = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join("");
const rows = (count) => numbered(count, (n) => `{"href":"/${n}"}\n`);

const COUNT = 12_000;
const log = numbered(COUNT, line);

function pipe(command, input) {
  const [name, ...flags] = command.split(" ");
  return execFileSync(systemTool(name), flags, { input, maxBuffer, stdio: "pipe" });
}

function extract([program, ...words], bytes, { name = "file", flags = [] } = {}) {
  const cwd = scratch({ [name]: bytes });
  const args = [...words, cli, "extract", "--fields", "href", ...flags, name];
  return spawnSync(program, args, { cwd, env: { ...process.env, ...env }, encoding: "utf8", maxBuffer });
}

function expectRows(result, expected) {
  expect({ status: result.status, stderr: result.stderr }).toEqual({ status: 0, stderr: "" });
  expect(result.stdout === expected).toBe(true);
}

describe.each([
  "gzip -9",
  "pigz -i",
  "bgzip",
  "zstd -19",
  "zstd --long",
  "zstd --no-check",
  "pzstd -p 2 -1 -c",
  "xz -9",
  "xz -T2 --block-size=200k",
  "bzip2 -1",
  "pbzip2 -b1 -c",
  "brotli -q 4",
])("%s", (command) => {
  const bytes = pipe(command, log);
  const name = command.startsWith("brotli") ? "file.br" : "file";
  const onBothEngines = (file) => {
    const [wasm, js] = ["wasm", "js"].map((engine) => extract(NODE, file, { name, flags: ["--engine", engine] }));
    expect([js.status, js.stderr, js.stdout === wasm.stdout]).toEqual([wasm.status, wasm.stderr, true]);
    return wasm;
  };

  test("gives the rows of its content", () => expectRows(onBothEngines(bytes), rows(COUNT)));

  test("when cut, gives the rows before the cut and a message", () => {
    const { status, stderr, stdout } = onBothEngines(bytes.subarray(0, bytes.length * 0.7));
    expect([status, stderr]).toEqual([2, expect.stringContaining("is cut short")]);
    expect(rows(COUNT).startsWith(stdout) && stdout.length > rows(COUNT).length / 2).toBe(true);
  });

  // Without a checksum, a change can go unseen.
  test.skipIf(/no-check|brotli/.test(command))("when damaged, gives the rows before that and a message", () => {
    const at = Math.floor(bytes.length * 0.7);
    const { status, stderr, stdout } = onBothEngines(Buffer.from(bytes).fill(0xff, at, at + 300));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^file:\d+: .*(?:corrupt|checksum)/m)]);
    expect(stdout.startsWith(rows(COUNT / 2))).toBe(true);
  });
});

test("zstd --long, where matches reach back over 32 MiB", () => {
  const half = numbered(400_000, line);
  expectRows(extract(NODE, pipe("zstd --long --no-check", half + half)), rows(400_000).repeat(2));
});

describe.each([...RUNTIMES, ["Node without Wasm", [...NODE, "--no-expose-wasm"]]])("on %s", (runtime, words) => {
  const flags = runtime.includes("without") ? [[]] : [[], ["--engine", "js"]];
  test.each(["gzip", "bgzip", "zstd", "xz", "bzip2"])("two files from %s, joined", (command) => {
    const bytes = pipe(command, log);
    for (const each of flags)
      expectRows(extract(words, Buffer.concat([bytes, bytes]), { flags: each }), rows(COUNT).repeat(2));
  });
});

test.each(["--fast=3", "-3", "-9 --zstd=wlog=12", "-19 --zstd=mml=3", "-5 --target-compressed-block-size=500"])(
  "zstd %s, on bytes of many kinds",
  async (flags) => {
    const program = readFileSync(process.execPath);
    const part = (n) => program.subarray((program.length / 16) * n).subarray(0, 20 * 2 ** n);
    const parts = Array.from({ length: 15 }, (_, n) => [
      part(n),
      part(n).map((byte) => byte & 3),
      Buffer.alloc(9 ** (n % 7), "abcde".slice(n % 5)),
    ]);
    await init({ engine: "wasm" });
    for (const content of [...parts.flat(), Buffer.concat(parts.flat())]) {
      const bytes = execFileSync("zstd", flags.split(" "), { input: content, maxBuffer: 1 << 30 });
      const chunks = [];
      for await (const chunk of Lookahead.of(bytes).decode(await findCodec(bytes).load()))
        chunks.push(Buffer.from(chunk));
      expect(Buffer.concat(chunks).equals(content), `${content.length} bytes`).toBe(true);
    }
  },
);

test.each(["zstd --long=30", "xz -C sha256", "xz --x86 --delta --lzma2", "xz --lzma2=dict=96MiB", "xz -F lzma"])(
  "the advice for a file from %s works",
  (command) => {
    const bytes = pipe(command, log);
    const { status, stderr } = extract(NODE, bytes);
    expect(status).toBe(2);
    expectRows(extract(NODE, pipe(/as with `(.*)`/.exec(stderr)[1], bytes)), rows(COUNT));
  },
);

describe("in Chromium", () => {
  const newPage = useBrowser();
  const files = ["gzip", "bgzip", "zstd", "xz", "bzip2"].map((command) => pipe(command, log).toString("base64"));

  test.each(["'wasm-unsafe-eval'", ""])("every codec but brotli is read under script-src 'self' %s", async (policy) => {
    const page = await newPage();
    // Playwright answers each request itself.
    await page.route("**", (route) => {
      const { pathname } = new URL(route.request().url());
      if (pathname !== "/") return route.fulfill({ path: join(inject("app"), "node_modules/linkwire/dist", pathname) });
      return route.fulfill({
        contentType: "text/html",
        headers: { "content-security-policy": `script-src 'self' ${policy}` },
      });
    });
    await page.goto("http://127.0.0.1/");
    // As text, so that vitest leaves the import alone.
    const counts = await page.evaluate(`import("/logs-browser.js").then(({ summarize }) =>
      Promise.all(${JSON.stringify(files)}.map(async (text) => {
        const file = new Blob([Uint8Array.from(atob(text), (char) => char.charCodeAt(0))]);
        return (await summarize(file)).links;
      })))`);
    expect(counts).toEqual(files.map(() => COUNT));
  });
});
