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
const PREFIXES = ["", "", "", "", "Dec 21 05:54:37 web1 server[8]: ", "<190>Dec 21 05:54:37 web1 server: "];

const common = ({ path }) => `::1 - - [21/Dec/2026:05:54:37 +0000] "GET ${nginx(path)} HTTP/1.1" 200 12`;
const combined = (request) => `${common(request)} "${request.referer}" "${nginx(request.agent)}"`;

/** Each takes a request, and its Link value or "". */
const LAYOUTS = [
  (_, value) => value,
  (request, value) => `${combined(request)} "${nginx(value) || "-"}"`,
  (request, value) => `${combined(request)} "${apache(value) || "-"}" "-" 0.5`,
  (request, value) => `${combined(request)} link="${nginx(value)}" url="https://h.example${nginx(request.path)}"`,
  (request, value) => `${common(request)} "${apache(value) || "-"}"`,
  (request, value) => `${common(request)} "${nginx(value) || "-"}" "${nginx(request.agent)}"`,
  (request, value) => `${combined(request)} ${nginx(value) || "-"}`,
  ({ path, agent }, value) =>
    `::1:4 [21/Dec/2026:05:54:37.1] f b/s 0/0/0 200 12 - - ---- 0/0 {${haproxy(agent)}} {a|${haproxy(value)}} "GET ${haproxy(path)} HTTP/1.1"`,
  ({ path }, value) => `::1:4 [21/Dec/2026:05:54:37.1] f b/s 200 {${haproxy(value)}} "GET ${haproxy(path)} HTTP/1.1"`,
  ({ path, agent }, value) =>
    JSON.stringify({ scheme: "https", host: "h.example", request_uri: path, agent, link: value }),
  ({ path }, value) =>
    asciiJson(JSON.stringify({ url: `http://h.example${path}`, n: -1.5e-7, response: { headers: { link: value } } })),
  ({ path, agent, referer }, value) =>
    JSON.stringify({
      request: {
        host: "h.example",
        uri: path,
        headers: { Link: [agent] },
        tls: referer === "-" ? undefined : { a: true },
      },
      status: 200,
      resp_headers: { Link: value ? [value, "</z>; rel=z"] : undefined },
    }),
  ({ path }, value) =>
    JSON.stringify({ path, headers: [{ name: "Link", value }], link: null }, null, 1).replaceAll("\n", ""),
];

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
  ],
];

function mutateLine(random: Random, line: string): string {
  let at = random.below(line.length + 1);
  if (!random.oneIn(4)) while (at < line.length && !/["{}|, ]/.test(line[at])) at++;
  at += random.below(2);
  const added = random.oneIn(4) ? "" : random.pick(NOISE);
  return line.slice(0, at) + added + line.slice(at + random.pick([0, 0, 1, 1, 5, 999]));
}

/** One layout's lines, some of them damaged. */
export function logFile(random: Random): { bytes: Buffer; lines: number } {
  const layout = random.pick(LAYOUTS);
  const prefix = layout === LAYOUTS[0] ? "" : random.pick(PREFIXES);
  const agents = random.oneIn(2) ? AGENTS : AGENTS.slice(0, 3);
  const lines = random.list(1, 120, () => {
    const request = { path: random.pick(PATHS), agent: random.pick(agents), referer: random.pick(REFERERS) };
    const value = random.oneIn(5) ? "" : random.pick(VALUES)(random);
    let line = prefix + layout(request, value);
    while (random.oneIn(4)) line = mutateLine(random, line);
    return line;
  });
  const bytes = Buffer.from(lines.join(random.pick(["\n", "\n", "\r\n"])) + random.pick(["", "\n"]));
  if (random.oneIn(4)) bytes[random.below(bytes.length)] = 0x80 + random.below(0x80);
  return { bytes, lines: lines.length };
}
