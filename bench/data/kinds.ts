// The same traffic in many ordinary layouts, to compare what a byte of each costs. One response in four has the field.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { STRETCH_BYTES, writeRepeated } from "./files.ts";

interface Visit {
  readonly client: string;
  readonly time: string;
  readonly uri: string;
  /** Empty if the response has no Link field. */
  readonly link: string;
}

export interface Kind {
  readonly name: string;
  readonly title: string;
  /** The most time that it may take, over the nginx log. */
  readonly atMost: number;
  readonly flags?: readonly string[];
  readonly head?: string;
  /** Responses in each record. */
  readonly batch?: number;
  /** Whether each record is a file of its own, in a folder. */
  readonly isFolder?: boolean;
  record(first: Visit, all: readonly Visit[]): string;
}

const AGENT = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36";
const HOST = "shop.example.com";

const nextPage = (n: number): string => `https://${HOST}/api?page=${n}`;

const visit = (n: number): Visit => ({
  client: `198.51.100.${n % 250}`,
  time: new Date(Date.UTC(2026, 2, 3) + n * 20).toISOString(),
  uri: `/products/${(n * 7919) % 99991}`,
  link: n % 4 ? "" : `<${nextPage(n)}>; rel="next", </app.css>; rel=preload; as=style`,
});

/** The fields of `rowsOf`. */
export const CHECKED_FIELDS = "rel,target";

const rowsOf = (n: number): string =>
  n % 4 ? "" : `{"rel":"next","target":"${nextPage(n)}"}\n{"rel":"preload","target":"/app.css"}\n`;

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

const nginx = ({ client, time, uri, link }: Visit): string =>
  `${client} - - [03/Mar/2026:${time.slice(11, 19)} +0000] "GET ${uri} HTTP/1.1" 200 5120 "-" "${AGENT}" "${link.replaceAll('"', "\\x22") || "-"}"`;

export const BASELINE: Kind = { name: "nginx.log", title: "an nginx log", atMost: 1, record: nginx };

export const KINDS: readonly Kind[] = [
  {
    name: "vhost.log",
    title: "Apache's `vhost_combined`, with `--scheme`",
    atMost: 1.5,
    flags: ["--scheme", "https"],
    record: (visit) => `${HOST}:443 ${nginx(visit)}`,
  },
  {
    name: "port.jsonl",
    title: "JSON with `url.port`",
    atMost: 1.5,
    record: ({ time, uri, link }) =>
      JSON.stringify({
        time,
        url: { scheme: "https", domain: HOST, port: 8443, path: uri },
        status: 200,
        user_agent: AGENT,
        link,
      }),
  },
  {
    name: "coloured.log",
    title: "Compose output with colour",
    atMost: 4,
    record: (visit) => `\x1b[36mweb-1  |\x1b[0m ${nginx(visit)}`,
  },
  {
    name: "envoy.log",
    title: "Envoy's text",
    atMost: 4,
    record: ({ client, time, uri, link }) =>
      `[${time}] "GET ${uri} HTTP/1.1" 200 - 0 5120 3 2 "${client}" "${AGENT}" "7f3a" "${HOST}" "192.0.2.9:80" "${link || "-"}"`,
  },
  {
    name: "logfmt.log",
    title: "logfmt",
    atMost: 4,
    record: ({ time, uri, link }) =>
      `time=${time} level=info method=GET path="${uri}" status=200 user_agent="${AGENT}" link=${JSON.stringify(link)}`,
  },
  {
    name: "w3c.log",
    title: "W3C",
    atMost: 4,
    head: "#Fields: date time cs-method cs-uri-stem c-ip cs(User-Agent) sc-status sc(Link)\n",
    record: ({ client, time, uri, link }) =>
      [time.slice(0, 10), time.slice(11, 19), "GET", uri, client, AGENT, "200", link || "-"]
        .map((cell) => cell.replaceAll(" ", "+"))
        .join(" "),
  },
  {
    name: "heads.txt",
    title: "header dumps",
    atMost: 4,
    record: ({ link }) =>
      "HTTP/1.1 200 OK\r\nDate: Tue, 03 Mar 2026 00:00:00 GMT\r\nContent-Type: text/html\r\nServer: nginx\r\n" +
      `Vary: Accept-Encoding\r\n${link && `Link: ${link}\r\n`}\r`,
  },
  {
    name: "table.csv",
    title: "CSV",
    atMost: 4,
    head: "time,url,status,user_agent,link\n",
    record: ({ time, uri, link }) => `${time},https://${HOST}${uri},200,${quoted(AGENT)},${quoted(link)}`,
  },
  {
    name: "cloudwatch.csv",
    title: "CloudWatch's CSV",
    atMost: 8,
    head: "@timestamp,@message\n",
    record: (visit) => `${visit.time},${quoted(nginx(visit))}`,
  },
  {
    name: "otlp.jsonl",
    title: "OpenTelemetry batches",
    atMost: 10,
    batch: 20,
    record(_, all) {
      const logRecords = all.map((visit) => ({
        timeUnixNano: `${Date.parse(visit.time)}000000`,
        body: { stringValue: nginx(visit) },
      }));
      return JSON.stringify({ resourceLogs: [{ scopeLogs: [{ logRecords }] }] });
    },
  },
  {
    name: "small-files",
    title: "a folder of logs of 28 lines each",
    atMost: 10,
    batch: 28,
    isFolder: true,
    record: (_, all) => all.map(nginx).join("\n"),
  },
];

/** Writes about `bytes`. Returns the rows that are due. */
export function writeKind(folder: string, kind: Kind, bytes: number): string {
  const { name, batch = 1 } = kind;
  const path = join(folder, name);
  const repeats = Math.ceil(bytes / STRETCH_BYTES);
  const records: string[] = [];
  let [length, rows] = [0, ""];
  for (let n = 0; length < bytes / repeats; n += batch) {
    const numbers = Array.from({ length: batch }, (_, index) => n + index);
    const visits = numbers.map(visit);
    const record = `${kind.record(visits[0], visits)}\n`;
    records.push(record);
    length += record.length;
    rows += numbers.map(rowsOf).join("");
  }
  if (kind.isFolder) {
    mkdirSync(path, { recursive: true });
    for (let n = 0; n < repeats * records.length; n++)
      writeFileSync(join(path, `${String(n).padStart(8, "0")}.log`), records[n % records.length]);
  } else writeRepeated(path, Buffer.from(records.join("")), repeats, kind);
  return rows.repeat(repeats);
}
