// A small crawl, laid out as Common Crawl publishes one, on real nginx behind a proxy that spoils requests.

import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { onTestFinished } from "vitest";
import { serveFolder } from "../../../bench/measure/nginx.ts";
import { scratch } from "../../support/cli.ts";
import { flakyProxy } from "../../support/servers.ts";

const CRAWL = "crawl-data/CC-MAIN-2024-51";
export const PAGES = 600;

/** Every page has a canonical. Those of the first 5 of 20 sites have a preload too. */
function page(file, index) {
  const site = index % 20;
  const link = `</${file}/${index}>; rel=canonical${site < 5 ? ", </a.css>; rel=preload; as=style" : ""}`;
  const body = Array.from({ length: 300 }, (_, word) => (word * 7919 + index) ** 2).join(" ");
  const block = `HTTP/1.1 200 OK\r\nLink: ${link}\r\n\r\n${body}`;
  const header = `WARC-Type: response\r\nWARC-Target-URI: https://site${site}.example/${file}/${index}`;
  return gzipSync(`WARC/1.0\r\n${header}\r\nContent-Length: ${block.length}\r\n\r\n${block}\r\n\r\n`);
}

/** `faults(index, size)` lists what becomes of the first requests for a file. The list itself has the index -1. */
export async function serveCrawl(count, faults = () => []) {
  const folder = scratch();
  mkdirSync(join(folder, CRAWL), { recursive: true });
  const paths = Array.from({ length: count }, (_, file) => `${CRAWL}/0000${file}.warc.gz`);
  for (const [file, path] of paths.entries())
    writeFileSync(join(folder, path), Buffer.concat(Array.from({ length: PAGES }, (_, index) => page(file, index))));
  const list = `${CRAWL}/warc.paths.gz`;
  writeFileSync(join(folder, list), gzipSync(`${paths.join("\n")}\n`));
  const nginx = await serveFolder(folder);
  onTestFinished(nginx.stop);
  const proxy = await flakyProxy(nginx.origin, (url) => {
    const path = url.slice(1).split("?")[0];
    return faults(paths.indexOf(path), statSync(join(folder, path), { throwIfNoEntry: false })?.size);
  });
  return { ...proxy, folder, paths, list: `${proxy.origin}/${list}`, prefix: `${proxy.origin}/` };
}

/** Each file meets a 503, a drop and a stall, in an order of its own. The list meets a 503. */
export function allFaults(index, size) {
  const faults = [{ status: 503 }, { drop: Math.floor(size / 3) + index }, { stall: Math.floor(size / 4) }];
  return index < 0 ? faults.slice(0, 1) : [...faults.slice(index % 3), ...faults.slice(0, index % 3)];
}
