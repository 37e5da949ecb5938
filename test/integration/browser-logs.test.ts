// linkwire/logs in Chromium, as a bundler builds it from the packed package.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, inject, test } from "vitest";
import { fixture, linkwire, rowsOf } from "../support/cli.ts";
import { useBrowser } from "./support/browser.ts";
import { placePrograms } from "./support/conformance.ts";
import { ROOT, systemTool } from "./support/programs.ts";

const cwd = placePrograms("browser-logs");
const newPage = useBrowser();

const log = readFileSync(fixture("logs/nginx.log"), "utf8");
const FILES = {
  "access.log.gz": gzipSync(log.repeat(2000)),
  "members.log.gz": Buffer.concat([gzipSync(log), gzipSync(log)]),
  "access.log.zst": execFileSync(systemTool("zstd"), ["-c"], { input: log }),
  "utf-16.log": Buffer.from(`\ufeff${log}`, "utf16le"),
  "session.har": readFileSync(join(ROOT, "examples/session.har")),
  ...Object.fromEntries(
    ["wacz.wacz", "tar-logs.tar.gz", "xz-log.log.xz", "bz2-log.log.bz2"].map((name) => [
      name,
      readFileSync(fixture(`files/${name}`)),
    ]),
  ),
};
for (const [name, bytes] of Object.entries(FILES)) writeFileSync(join(cwd, name), bytes);
const names = Object.keys(FILES);

const program = `
import { engine, init } from "linkwire";
import { readLogs, summarize } from "linkwire/logs";

globalThis.read = async ({ files, choice }) => {
  await init({ engine: choice });
  const rows = [];
  for await (const batch of readLogs(files)) {
    for (const { file, record, links } of batch) for (const { href } of links) rows.push({ file, record, href });
  }
  const refusal = await summarize("access.log").catch((error) => error.message);
  return { engine: engine().name, rows, stats: await summarize(files), streamed: await summarize(files[0].stream()), refusal };
};
if (!globalThis.document) onmessage = ({ data }) => read(data).then(postMessage, (error) => postMessage(error.stack));
`;

// A Node built-in anywhere in it would fail this build.
const { outputFiles } = await build({
  stdin: { contents: program, resolveDir: inject("app") },
  bundle: true,
  platform: "browser",
  write: false,
});

test.each([
  ["page", "wasm"],
  ["page", "js"],
  ["worker", "wasm"],
])("a %s on the %s engine reads Files as the command does", async (where, choice) => {
  const page = await newPage();
  await page.setContent('<input type="file" multiple>');
  await page.setInputFiles(
    "input",
    names.map((name) => join(cwd, name)),
  );
  const script = outputFiles[0].text;
  await page.addScriptTag({ content: script });
  const result = await page.evaluate(
    ({ where, choice, script }) => {
      const request = { files: [...document.querySelector("input").files], choice };
      if (where === "page") return read(request);
      const worker = new Worker(URL.createObjectURL(new Blob([script])));
      worker.postMessage(request);
      return new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => reject(new Error(message));
      });
    },
    { where, choice, script },
  );
  const command = (...args) => linkwire(args, { cwd }).stdout;
  expect(new Set(result.rows.map(({ file }) => file.split("!")[0]))).toEqual(new Set(names));
  expect(result).toEqual({
    engine: choice,
    rows: rowsOf(command("extract", "--fields", "file,record,href", ...names)),
    stats: JSON.parse(command("stats", "--json", ...names)),
    streamed: JSON.parse(command("stats", "--json", names[0])),
    refusal: expect.stringContaining("give a File"),
  });
});
