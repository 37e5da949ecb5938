// Lines of logs for the fuzzer, as each server would write them, and mutated.

import { faultyValue } from "./faulty-values.ts";
import type { Random } from "./random.ts";
import { anyValue, plainValue, wellFormed } from "./values.ts";

const VALUES = [wellFormed, wellFormed, wellFormed, plainValue, plainValue, anyValue, faultyValue];

const hex = (char) => char.charCodeAt(0).toString(16).padStart(2, "0").toUpperCase();
const bytewise = (text, unsafe, write) => Buffer.from(text).toString("latin1").replace(unsafe, write);
const nginx = (text) => bytewise(text, /[^ !#-[\]-~]/g, (char) => `\\x${hex(char)}`);
const apache = (text) =>
  bytewise(text, /[^ !#-[\]-~]/g, (char) => (/["\\]/.test(char) ? `\\${char}` : `\\x${hex(char)}`));
const haproxy = (text) => bytewise(text, /[^ -~]|["#{|}]/g, (char) => `#${hex(char)}`);
const asciiJson = (json) => json.replace(/[^ -;=?-~]/g, (char) => `\\u${hex(char).padStart(4, "0")}`);

const PATHS = [
  "/",
  "/a/b?c=d",
  "/a/../b/",
  "/a/b/c/",
  "//x",
  "/a?b=/c/.d",
  "/a#f",
  "/é",
  "/?rel=x",
  "http://v.example",
  "https://v.example/p/q",
  "*",
];
const AGENTS = [
  "curl/8",
  "-",
  "Mozilla/5.0 (X11; Linux)",
  "Bot <https://b.example/>",
  "</e>; rel=x",
  'a "b"',
  "https://b.example/",
];
const REFERERS = ["-", "-", "https://r.example/", "https://r.example/a/b?c=d"];
const STATUSES = [200, 200, 200, 304, 404, 503, 103, "000"];
const TIMES = [
  { iso: "2026-12-21T05:54:37+00:00", common: "21/Dec/2026:05:54:37 +0000", unix: 1797832477.25 },
  { iso: "2024-02-29T23:59:59.9999Z", common: "29/Feb/2024:23:59:59 -0130", unix: 1709251199999 },
  { iso: "2026-03-01 00:00:00,5 +0530", common: "01/Mar/2026:00:00:00 +0530", unix: "1772323200123456789" },
  { iso: "2026-02-30T00:00:00Z", common: "31/Apr/2026:00:00:00 +0000", unix: 1772323200.0019999 },
];
const HOSTS = ["h.example", "h.example", "B.example:8080", "_", "[::1]:80", "u@h.example"];

const common = ({ path, time, status }) => `::1 - - [${time.common}] "GET ${nginx(path)} HTTP/1.1" ${status} 12`;
const combined = (request) => `${common(request)} "${request.referer}" "${nginx(request.agent)}"`;
const COMBINED =
  '$remote_addr - $remote_user [$time_local] "$request" $status $bytes_sent "$http_referer" "$http_user_agent"';

/** Each takes a request, and its Link value or "". Some have their server's format string. */
export const LAYOUTS = [
  [(_, value) => value],
  [(request, value) => `${combined(request)} "${nginx(value) || "-"}"`, `${COMBINED} "$sent_http_link"`],
  [
    (request, value) => `${request.host}:443 ${combined(request)} "${apache(value) || "-"}" "-" 0.5`,
    '%v:%p %h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-Agent}i" "%{Link}o" "%{X}i" %T',
  ],
  [(request, value) => `${combined(request)} link="${nginx(value)}" url="https://h.example${nginx(request.path)}"`],
  [(request, value) => `${combined(request)} rt=0.1 host=${request.host} link="${nginx(value)}"`],
  [(request, value) => `${common(request)} "${apache(value) || "-"}"`],
  [(request, value) => `${common(request)} "${nginx(value) || "-"}" "${nginx(request.agent)}"`],
  [(request, value) => `${combined(request)} ${nginx(value) || "-"}`, `${COMBINED} $sent_http_link`],
  [
    ({ path, host, status, time }, value) =>
      `${time.iso.replaceAll(" ", "T")}\thttps://${host}${nginx(path)}${path.includes("?") ? "" : "-"}\t${nginx(value) || "-"}\t${status}`,
    "$time_iso8601\t$scheme://$host$uri$is_args$args\t$sent_http_link\t$status",
  ],
  [
    ({ path, status, time }, value) =>
      `time=${time.unix} level=info path="${apache(path)}" status=${status} link="${apache(value)}"`,
  ],
  [
    ({ path, agent, time, status }, value) =>
      `::1:4 [${time.common.slice(0, 20)}.1] f b/s 0/0/0 ${status} 12 - - ---- 0/0 {${haproxy(agent)}} {a|${haproxy(value)}} "GET ${haproxy(path)} HTTP/1.1"`,
  ],
  [
    ({ path, time, status }, value) =>
      `::1:4 [${time.common.slice(0, 20)}.1] f b/s ${status} {${haproxy(value)}} "GET ${haproxy(path)} HTTP/1.1"`,
    "%ci:%cp [%tr] %ft %b/%s %ST %hr %hs %{+Q}r",
  ],
  [
    ({ path, agent, host, time, status }, value) =>
      JSON.stringify({ time: time.iso, scheme: "https", host, request_uri: path, status, agent, link: value }),
  ],
  [
    ({ path, host, status }, value) =>
      JSON.stringify({
        host,
        uri: path.split("?")[0],
        args: path.split("?")[1] ?? "",
        status,
        upstream_http_link: "</u>; rel=u",
        sent_http_link: value,
      }),
  ],
  [
    ({ path, agent, status }, value) =>
      JSON.stringify({
        url: path,
        link: value,
        [status === 200 ? "hints" : "link_2"]: agent,
        more: { list: [agent, value] },
      }),
  ],
  [
    ({ path, time }, value) =>
      asciiJson(
        JSON.stringify({
          url: `http://h.example${path}`,
          n: -1.5e-7,
          date: time.common,
          response: { headers: { link: value } },
        }),
      ),
  ],
  [
    ({ path, host }, value) =>
      JSON.stringify({
        host: "shipper",
        path: "/var/log",
        json: { host, scheme: "http", request: `GET ${path} HTTP/1.1`, link: value },
      }),
  ],
  [
    ({ path, agent, referer, host, time, status }, value) =>
      JSON.stringify({
        ts: time.unix,
        msg: "handled request",
        request: { host, uri: path, headers: { Link: [agent] }, tls: referer === "-" ? undefined : { a: true } },
        status,
        resp_headers: { Link: value ? [value, "</z>; rel=z"] : undefined },
      }),
  ],
  [
    ({ path, agent, host, status }, value) =>
      JSON.stringify({
        method: status === 200 ? "GET" : "post",
        url: { scheme: "http", domain: host, port: [8443, 80, "443", "x"][path.length % 4], path },
        user_agent: agent,
        headers: { type: status === 404 ? "request" : "test", link: value },
      }),
  ],
  [
    ({ path }, value) =>
      JSON.stringify({ path, headers: [{ name: "Link", value }], link: null }, null, 1).replaceAll("\n", ""),
  ],
];

const plus = (text) => text.replaceAll(" ", "+") || "-";
const w3c = (names, separator) => [
  ({ path, agent, host, time, status }, value) => {
    const [stem, query = "-"] = path.split("?");
    const cells = {
      date: time.iso.slice(0, 10),
      time: time.iso.slice(11, 19),
      "x-zone": status === 404 ? "-0500" : status === 304 ? "CET" : "1",
      "cs-method": "GET",
      "cs-host": host,
      "cs-uri-stem": stem,
      "cs-uri-query": query,
      "cs(User-Agent)": separator === " " ? plus(agent) : agent,
      "sc-status": status,
      "sc(Link)": plus(value),
    };
    return names.map((name) => cells[name]).join(separator);
  },
  undefined,
  `#Fields: ${names.join(" ")}`,
];

/** Those that leave a value's quotes bare, and so cannot hold every value. Some have a first line. */
const UNESCAPED_LAYOUTS = [
  [
    ({ path, agent, host, time, status }, value) =>
      `[${time.iso}] "GET ${path} HTTP/1.1" ${status} - 0 12 3 2 "192.0.2.1" "${agent}" "${host}" "${value || "-"}"`,
  ],
  [(request, value) => `${combined(request)} "${value || "-"}" 1`, `${COMBINED} "$sent_http_link" $request_time`],
  w3c(["date", "time", "x-zone", "cs-uri-stem", "cs-uri-query", "cs(User-Agent)", "sc-status", "sc(Link)"], " "),
  w3c(["date", "time", "cs-method", "cs-host", "sc(Link)", "cs-uri-stem", "sc-status"], " "),
  w3c(["sc(Link)", "cs-uri-stem", "cs(User-Agent)", "time", "sc-status"], "\t"),
];

const NOW = "2026-03-04T10:00:00.123456789Z";
const docker = (text) => asciiJson(JSON.stringify({ log: text, stream: "stdout", time: NOW }));
const inParts = (line, at, last, other) =>
  at < line.length ? `${other(line.slice(0, at))}\n${last(line.slice(at))}` : last(line);

/** Each takes a line, and a place where it may cut it. */
export const WRAPPERS = [
  (line) => `Dec 21 05:54:37 web1 server[8]: ${line}`,
  (line) => `<190>Dec 21 05:54:37 web1 server: ${line}`,
  (line) => `<190>1 ${NOW} web1 server 412 - [origin ip="192.0.2.1"] ${line}`,
  (line) => `\x1b[36mweb-1  |\x1b[0m ${line}`,
  (line) => `web-1  | ${NOW} ${line}`,
  (line) => docker(`\x1b[32m${line}\x1b[0m\n`),
  (line) => `${NOW} {pod="web-0"} ${line}`,
  (line, at) =>
    inParts(
      line,
      at,
      (text) => `${NOW} stdout F ${text}`,
      (text) => `${NOW} stdout P ${text}`,
    ),
  (line, at) => inParts(line, at, (text) => docker(`${text}\n`), docker),
  (line) =>
    JSON.stringify({ "@timestamp": NOW, host: "shipper", log: { file: { path: "/var/log/a" } }, message: line }),
  (line) => JSON.stringify({ logRecords: [{ body: { stringValue: line } }] }),
  (line, at) =>
    inParts(
      line,
      at,
      (message) => JSON.stringify({ stream: "stdout", logtag: "F", message }),
      (message) => JSON.stringify({ stream: "stdout", logtag: "P", message }),
    ),
  (line, at) => JSON.stringify({ _PID: "8", MESSAGE: at % 3 ? line : at % 2 ? null : [...Buffer.from(line)] }),
  (line) => `level=info msg=${JSON.stringify(line)}`,
  (line) => JSON.stringify(line),
];

const asRow = (line) => `${NOW},"${line.replaceAll('"', '""')}"`;

const NOISE = [
  ...'" \\ \\" \\x22 \\x0A \\u000a \\ud800 #22 # { } [ ] | < > : , = - 0 e / // é null'.split(" "),
  ...[
    " ",
    "\t",
    "\r",
    "\0",
    '" "',
    ' "-"',
    "} {",
    "rel=",
    "http://",
    '"link":"</m>; rel=m",',
    '"Link":[],',
    '"url":"/u",',
    '"host":"",',
    '"request":{},',
    '"request":1,',
    '"type":"request",',
    '"url":["/v"],',
    '"upstream":{"link":"</u>; rel=u"},',
    "#011",
    "\x1b[0m",
    "\x1b[K",
    "\x1b[",
    "+",
    '; title="a, b"',
    '"status":"201",',
    '"log":"</l>; rel=l",',
    '"a":{"url":"http://a.example/"},',
    ' "GET /g HTTP/1.1" ',
    " 2020-01-01T00:00:00Z ",
    " 302 ",
    "(null)",
  ],
];

function mutateLine(random: Random, line: string): string {
  let at = random.below(line.length + 1);
  if (!random.oneIn(4)) while (at < line.length && !/["{}|, ]/.test(line[at])) at++;
  at += random.below(2);
  const added = random.oneIn(4) ? "" : random.pick(NOISE);
  return line.slice(0, at) + added + line.slice(at + random.pick([0, 0, 1, 1, 5, 999]));
}

/** The lines of one layout or two, perhaps wrapped, and some of them damaged. */
export function logFile(random: Random): { bytes: Buffer; lines: number; logFormat: string | undefined } {
  const layouts = random.list(1, random.oneIn(4) ? 2 : 1, () =>
    random.pick(random.oneIn(5) ? UNESCAPED_LAYOUTS : LAYOUTS),
  );
  const isTable = random.oneIn(12);
  const wrap = isTable ? asRow : random.oneIn(2) ? random.pick(WRAPPERS) : (line) => line;
  const agents = random.oneIn(2) ? AGENTS : AGENTS.slice(0, 3);
  const rarely = (list) => (random.oneIn(4) ? random.pick(list) : list[0]);
  const lines = random.list(1, 120, () => {
    const request = {
      path: random.pick(PATHS),
      agent: random.pick(agents),
      referer: random.pick(REFERERS),
      status: random.pick(STATUSES),
      time: rarely(TIMES),
      host: rarely(HOSTS),
    };
    const value = random.oneIn(5) ? "" : random.pick(VALUES)(random);
    let line = random.pick(layouts)[0](request, value);
    while (random.oneIn(5)) line = mutateLine(random, line);
    line = wrap(line, random.below(2000));
    return random.oneIn(12) ? mutateLine(random, line) : line;
  });
  if (layouts[0][2]) lines.unshift(random.oneIn(2) ? layouts[0][2] : wrap(layouts[0][2], 2000));
  if (isTable) lines.unshift("@timestamp,@message");
  const bytes = Buffer.from(lines.join(random.pick(["\n", "\n", "\r\n"])) + random.pick(["", "\n"]));
  if (random.oneIn(4)) bytes[random.below(bytes.length)] = 0x80 + random.below(0x80);
  return { bytes, lines: lines.length, logFormat: random.oneIn(2) ? layouts[0][1] : undefined };
}
