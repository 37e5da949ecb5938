// Runs the manual's `shell` blocks, which fetch. Each of their origins is replaced by a server on 127.0.0.1.

import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { CLI, scratch } from "../support/cli.ts";
import { blocksOf, pagesIn } from "../support/manual.ts";
import { NO_PROXIES, serve } from "../support/servers.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const example = (name) => readFileSync(join(ROOT, "examples", name));
const blocks = pagesIn(ROOT).flatMap((page) =>
  blocksOf(readFileSync(join(ROOT, page), "utf8"), "shell").map(([line, code]) => [`${page}, ${line}`, code]),
);

function answer({ url }, response) {
  if (url.endsWith(".paths.gz")) response.end(gzipSync("crawl.warc.gz\n"));
  else if (url.endsWith(".gz")) response.end(gzipSync(example(url.includes(".warc") ? "crawl.warc" : "access.log")));
  else if (url.endsWith(".css")) response.writeHead(200, { "content-type": "text/css" }).end();
  else response.writeHead(200, { "content-type": "text/html", link: "</a.css>; rel=preload; as=style" }).end("<body>");
}

test.skipIf(process.platform === "win32").each(blocks)("the commands at %s succeed", async (_, code) => {
  const { origin, requests } = await serve(answer);
  const cwd = scratch();
  writeFileSync(join(cwd, "linkwire"), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, { mode: 0o755 });
  const env = { ...process.env, ...NO_PROXIES, PATH: `${cwd}:${process.env.PATH}` };
  const script = code.replace(/https?:\/\/[^/\s'"]+/g, origin);
  await promisify(execFile)("bash", ["-eo", "pipefail", "-c", script], { cwd, env });
  expect(requests).not.toEqual([]);
});
