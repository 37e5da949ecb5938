// How each kind of log or archive holds a response.

import { gzipSync } from "node:zlib";
import { capture, page } from "./families.ts";
import type { Random } from "./random.ts";

/** A response, with or without a Link field. */
export interface Exchange {
  readonly url: URL;
  readonly link: string | undefined;
}

export interface FileFormat {
  readonly name: string;
  /** One response in this many has the field. */
  readonly oneIn: number;
  readonly head?: string;
  readonly tail?: string;
  /** Makes the field value itself, for a format that cannot hold just any. */
  link?(random: Random): string;
  record(exchange: Exchange, random: Random): string | string[];
  /** Compresses or wraps one record. */
  pack?(record: string): Uint8Array;
}

const DATE = "Tue, 03 Mar 2026 09:14:07 GMT";
const TIME = "2026-03-03T09:14:07Z";
const AGENTS = [
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36",
  "Mozilla/5.0 (X11; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0",
  "python-requests/2.32.3",
  "curl/8.5.0",
];

const address = (random: Random): string => `203.0.113.${random.int(1, 254)}`;
const requestTarget = (url: URL): string => url.pathname + url.search;

function nginxEscape(text: string): string {
  const bytes = Buffer.from(text).toString("latin1");
  return bytes.replace(
    /[^ !#-[\]-~]/g,
    (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

function responseHeaders(link: string | undefined, length: number): [name: string, value: string][] {
  const headers: [string, string][] = [
    ["Date", DATE],
    ["Content-Type", "text/html; charset=utf-8"],
    ["Content-Length", `${length}`],
    ["Cache-Control", "max-age=600"],
  ];
  if (link !== undefined) headers.push(["Link", link]);
  return headers;
}

function responseHead(link: string | undefined, length: number): string {
  const lines = responseHeaders(link, length).map(([name, value]) => `${name}: ${value}\r\n`);
  return `HTTP/1.1 200 OK\r\n${lines.join("")}\r\n`;
}

/** A page of about 100 bytes for each paragraph, which gzip shrinks about fourfold. */
function html(random: Random, paragraphs: number): string {
  const paragraph = (): string =>
    `<p class="${random.word()}"><a href="/${random.word()}/${random.hex(6)}">${random.words(4, 14, " ")}</a></p>\n`;
  return `<!doctype html>\n${random.list(1, paragraphs * 2, paragraph).join("")}`;
}

function warcRecord(type: string, url: URL, block: string, random: Random): string {
  const id = [8, 4, 4, 4, 12].map((length) => random.hex(length)).join("-");
  const head = [
    "WARC/1.0",
    `WARC-Type: ${type}`,
    `WARC-Date: ${TIME}`,
    `WARC-Record-ID: <urn:uuid:${id}>`,
    `WARC-Target-URI: ${url.href}`,
    `Content-Type: application/${type === "metadata" ? "warc-fields" : `http; msgtype=${type}`}`,
    `Content-Length: ${Buffer.byteLength(block)}`,
  ];
  return `${head.join("\r\n")}\r\n\r\n${block}\r\n\r\n`;
}

export const lines: FileFormat = { name: "values.txt", oneIn: 1, record: ({ link }) => `${link}\n` };

/** The combined format, followed by `"$sent_http_link"`. */
export const nginx: FileFormat = {
  name: "nginx.log",
  oneIn: 4,
  record({ url, link = "-" }, random) {
    const time = `03/Mar/2026:09:${random.int(10, 59)}:${random.int(10, 59)} +0000`;
    const request = `"GET ${nginxEscape(requestTarget(url))} HTTP/1.1" 200 ${random.int(2, 99_999)}`;
    const referer = random.chance(0.4) ? page(random) : "-";
    return `${address(random)} - - [${time}] ${request} "${referer}" "${random.pick(AGENTS)}" "${nginxEscape(link)}"\n`;
  },
};

export const caddy: FileFormat = {
  name: "caddy.jsonl",
  oneIn: 4,
  record({ url, link }, random) {
    const size = random.int(2, 99_999);
    const entry = {
      level: "info",
      ts: 1772529247 + random.next() * 3600,
      logger: "http.log.access.log0",
      msg: "handled request",
      request: {
        remote_ip: address(random),
        remote_port: `${random.int(32768, 60999)}`,
        proto: "HTTP/1.1",
        method: "GET",
        host: url.host,
        uri: requestTarget(url),
        headers: { "User-Agent": [random.pick(AGENTS)], Connection: ["close"] },
      },
      user_id: "",
      duration: random.int(1e5, 9e7) / 1e9,
      size,
      status: 200,
      resp_headers: {
        Server: ["Caddy"],
        "Content-Type": [size % 2 ? "application/json" : "text/html; charset=utf-8"],
        Link: link && [link],
        Date: [DATE],
        "Content-Length": [`${size}`],
      },
    };
    return `${JSON.stringify(entry)}\n`;
  },
};

const STAMP = "2026-03-03T09:14:07.123456789Z";

/** The nginx log as Docker's json-file driver keeps it, and as Kubernetes does. */
export const docker: FileFormat = {
  ...nginx,
  name: "docker.log",
  // Go's encoder also escapes these three.
  pack: (log) =>
    Buffer.from(
      `${JSON.stringify({ log, stream: "stdout", time: STAMP }).replace(/[<>&]/g, (char) => `\\u00${char.charCodeAt(0).toString(16)}`)}\n`,
    ),
};
export const cri: FileFormat = { ...nginx, name: "cri.log", pack: (line) => Buffer.from(`${STAMP} stdout F ${line}`) };

/** A JSON log in which every line has a URL and the field. */
export const jsonl: FileFormat = {
  name: "urls.jsonl",
  oneIn: 1,
  record: ({ url, link }) => `${JSON.stringify({ time: TIME, url: url.href, status: 200, link })}\n`,
};

export const headers: FileFormat = {
  name: "headers.txt",
  oneIn: 2,
  record: ({ link }, random) => responseHead(link, random.int(2, 99_999)),
};

export const csv: FileFormat = {
  name: "export.csv",
  oneIn: 2,
  head: "time,url,status,link\n",
  record: ({ url, link = "" }) => `${TIME},"${url.href}",200,"${link.replaceAll('"', '""')}"\n`,
};

function harEntry({ url, link }: Exchange, text: string): string {
  const fields = responseHeaders(link, text.length).map(([name, value]) => ({ name, value }));
  return JSON.stringify({
    startedDateTime: TIME,
    request: { method: "GET", url: url.href, httpVersion: "HTTP/1.1", headers: [{ name: "Accept", value: "*/*" }] },
    response: { status: 200, headers: fields, content: { size: text.length, mimeType: "text/html", text } },
    timings: { send: 0, wait: 12, receive: 3 },
  });
}

export const har: FileFormat = {
  name: "session.har",
  oneIn: 2,
  head: '{"log":{"version":"1.2","creator":{"name":"bench","version":"1"},"entries":[\n',
  tail: `${harEntry({ url: new URL("https://www.example.com/"), link: undefined }, "")}\n]}}\n`,
  record: (exchange, random) => `${harEntry(exchange, html(random, 30))},\n`,
};

export const warc: FileFormat = {
  name: "crawl.warc",
  oneIn: 4,
  record({ url, link }, random) {
    const body = html(random, 300);
    return warcRecord("response", url, responseHead(link, body.length) + body, random);
  },
};

/** As Common Crawl writes them: three records for each page of about 90 KB, and one gzip member for each record. */
export const warcGzOf = (head: (url: URL, random: Random) => string): FileFormat => ({
  name: "crawl.warc.gz",
  oneIn: 4,
  record({ url, link }, random) {
    const body = head(url, random) + html(random, 900);
    return [
      warcRecord("request", url, `GET ${requestTarget(url)} HTTP/1.1\r\nHost: ${url.host}\r\n\r\n`, random),
      warcRecord("response", url, responseHead(link, Buffer.byteLength(body)) + body, random),
      warcRecord("metadata", url, `fetchTimeMs: ${random.int(1, 900)}\r\n`, random),
    ];
  },
  pack: (record) => gzipSync(record),
});

export const warcGz = warcGzOf(() => "");

export const timemap: FileFormat = {
  name: "timemap.link",
  oneIn: 1,
  link: (random) => capture(random, "https://www.example.com/", "memento"),
  record: ({ link }) => `${link},\n`,
};
