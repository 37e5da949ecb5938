// What one would write without linkwire: readline, http-link-header and JSON.stringify. It is written
// with care: it knows its log's layout, skips lines before it parses them, and batches its output.
// Usage: script extract|stats FILE [--base URL] [--rel TYPE] [--output csv]

import { spawn } from "node:child_process";
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { createGunzip } from "node:zlib";
import LinkHeader from "http-link-header";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { base: { type: "string" }, rel: { type: "string" }, output: { type: "string" } },
});
const [command, file] = positionals;

let record = 0;
let output = flags.output === "csv" ? "file,record,context,rel,href,params\n" : "";

function paramsOf(ref: LinkHeader.Reference): Record<string, unknown> {
  const params: Record<string, unknown> = {};
  for (const name in ref) {
    if (name === "uri" || name === "rel" || name === "anchor") continue;
    params[name] = name.endsWith("*") ? (ref[name] as unknown as { value: string }).value : ref[name] || true;
  }
  return params;
}

const csvCell = (text: string): string => (/[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

function writeRow(ref: LinkHeader.Reference, base: string | undefined): void {
  const href = base ? new URL(ref.uri, base).href : ref.uri;
  const context = ref.anchor ? (base ? new URL(ref.anchor, base).href : ref.anchor) : (base ?? null);
  const params = paramsOf(ref);
  output +=
    flags.output === "csv"
      ? `${file},${record},${csvCell(context ?? "")},${csvCell(ref.rel)},${csvCell(href)},${csvCell(JSON.stringify(params))}\n`
      : `${JSON.stringify({ file, record, context, rel: ref.rel, href, params })}\n`;
}

const counts = { rels: new Map<string, number>(), hosts: new Map<string, number>(), params: new Map<string, number>() };

function add(table: Map<string, number>, key: string): void {
  table.set(key, (table.get(key) ?? 0) + 1);
}

function count(ref: LinkHeader.Reference): void {
  add(counts.rels, ref.rel);
  const host = /^https?:\/\/([^/:?#]+)/.exec(ref.uri);
  if (host) add(counts.hosts, host[1].toLowerCase());
  for (const name in ref) if (name !== "uri" && name !== "rel" && name !== "anchor") add(counts.params, name);
}

const onLink = command === "stats" ? count : writeRow;

function readValue(value: string, base: string | undefined): void {
  try {
    for (const ref of LinkHeader.parse(value).refs) {
      if (ref.rel && (flags.rel === undefined || ref.rel === flags.rel)) onLink(ref, base);
    }
  } catch {
    // A malformed value is lost. The comparison of the outputs counts it.
  }
}

function unescapeNginx(field: string): string {
  const text = field.replaceAll("\\x22", '"');
  if (!text.includes("\\")) return text;
  const bytes = text.replace(/\\x(..)/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1").toString();
}

const READERS: Record<string, (line: string) => void> = {
  "values.txt": (line) => readValue(line, flags.base),
  "nginx.log"(line) {
    if (line.endsWith('"-"')) return;
    readValue(unescapeNginx(line.slice(line.lastIndexOf('"', line.length - 2) + 1, -1)), undefined);
  },
  "caddy.jsonl"(line) {
    if (!line.includes('"Link"')) return;
    const { request, resp_headers } = JSON.parse(line);
    const base = `${request.tls ? "https" : "http"}://${request.host}${request.uri}`;
    for (const value of resp_headers.Link ?? []) readValue(value, base);
  },
  "urls.jsonl"(line) {
    const { link, url } = JSON.parse(line);
    readValue(link, url);
  },
};

function openFile(): NodeJS.ReadableStream {
  if (file.endsWith(".zst")) return spawn("zstd", ["-dc", file]).stdout;
  return file.endsWith(".gz") ? createReadStream(file).pipe(createGunzip()) : createReadStream(file);
}

const readLine = READERS[file.replace(/\.(?:gz|zst)$/, "")];
createInterface({ input: openFile(), crlfDelay: Number.POSITIVE_INFINITY })
  .on("line", (line) => {
    record++;
    readLine(line);
    if (output.length < 65536) return;
    process.stdout.write(output);
    output = "";
  })
  .on("close", () => {
    if (command === "stats") output = JSON.stringify(counts, (_, v) => (v instanceof Map ? Object.fromEntries(v) : v));
    process.stdout.write(output);
  });
