// Whatever a client writes into its fields, a log gives the rows that it gives for a harmless client.

import { describe, expect, test } from "vitest";
import { WRAPPERS } from "../fuzz/log-lines.ts";
import { Random } from "../fuzz/random.ts";
import { hostileText } from "./hostile.ts";
import { extract, missing } from "./pipeline.ts";

const hex = (char) => char.charCodeAt(0).toString(16).padStart(2, "0").toUpperCase();
const nginx = (text) => text.replace(/[^ !#-[\]-~]/g, (char) => `\\x${hex(char)}`) || "-";
const apache = (text) =>
  text.replace(/[^ !#-[\]-~]/g, (char) => (/["\\]/.test(char) ? `\\${char}` : `\\x${hex(char)}`)) || "-";
const haproxy = (text) => text.replace(/[^ -~]|["#{|}]/g, (char) => `#${hex(char)}`);
const iis = (text) => text.replace(/[\0- ]/g, "+").replace(/^"/, "%22") || "-";
const json = JSON.stringify;
const CLF = "04/Mar/2026:10:00:00 +0000";
const ISO = "2026-03-04T10:00:00Z";
const SENT = '</real>; rel="next"';

const HARMLESS = { user: "", referer: "https://r.example/", agent: "curl/8.5.0", forwarded: "192.0.2.7" };
const common = (c, write) => `192.0.2.1 - ${write(c.user)} [${CLF}] "GET /p HTTP/1.1" 200 2`;
const combined = (c, write) => `${common(c, write)} "${write(c.referer)}" "${write(c.agent)}"`;
const COMBINED =
  '$remote_addr - $remote_user [$time_local] "$request" $status $bytes_sent "$http_referer" "$http_user_agent"';
const headers = (c) => ({ referer: c.referer, "user-agent": c.agent, "x-forwarded-for": c.forwarded });

/** Each takes the client's fields and the Link value. */
const LAYOUTS = {
  "nginx's stock format": [(c) => combined(c, nginx)],
  nginx: [(c, link) => `${combined(c, nginx)} "${nginx(link)}"`],
  "nginx, by its format": [(c, link) => `${combined(c, nginx)} "${nginx(link)}"`, `${COMBINED} "$sent_http_link"`],
  "nginx with X-Forwarded-For": [(c, link) => `${combined(c, nginx)} "${nginx(c.forwarded)}" "${nginx(link)}"`],
  "nginx with X-Forwarded-For last": [(c, link) => `${combined(c, nginx)} "${nginx(link)}" "${nginx(c.forwarded)}"`],
  "nginx with a duration": [
    (c, link) => `${common(c, nginx)} 0.003 "${nginx(c.referer)}" "${nginx(c.agent)}" "${nginx(link)}"`,
  ],
  "nginx with labels": [
    (c, link) => `${combined(c, nginx)} xff="${nginx(c.forwarded)}" host=h.example link="${nginx(link)}"`,
  ],
  Apache: [(c, link) => `h.example:443 ${combined(c, apache)} "${apache(link)}"`],
  HAProxy: [
    (c, link) =>
      `192.0.2.1:4 [${CLF.slice(0, 20)}.1] f b/s 0/0/0 200 12 - - ---- 0/0 {${haproxy(c.agent)}|${haproxy(c.referer)}} {${haproxy(link)}} "GET /p HTTP/1.1"`,
  ],
  "HAProxy without the field": [
    (c) =>
      `192.0.2.1:4 [${CLF.slice(0, 20)}.1] f b/s 0/0/0 200 12 - - ---- 0/0 {${haproxy(c.agent)}} "GET /p HTTP/1.1"`,
  ],
  logfmt: [
    (c, link) => `time=${ISO} path=/p status=200 user=${json(c.user)} agent=${json(c.agent)} link=${json(link)}`,
  ],
  LTSV: [(c, link) => `time:[${CLF}]\treq:GET /p HTTP/1.1\tstatus:200\tua:${nginx(c.agent)}\tlink:${nginx(link)}`],
  W3C: [
    (c, link) => `2026-03-04 10:00:00 /p ${iis(c.user)} ${iis(c.agent)} 200 ${iis(link)}`,
    undefined,
    "#Fields: date time cs-uri-stem cs-username cs(User-Agent) sc-status sc(Link)",
  ],
  "nginx's JSON": [
    (c, link) =>
      json({
        time: ISO,
        remote_user: c.user,
        request: "GET /p HTTP/1.1",
        status: 200,
        http_user_agent: c.agent,
        request_id: c.forwarded,
        link,
      }),
  ],
  Caddy: [
    (c, link) =>
      json({
        ts: 1772618400,
        msg: "handled request",
        request: { host: "h.example", uri: "/p", headers: { "User-Agent": [c.agent], Link: [c.referer] } },
        user_id: c.user,
        status: 200,
        resp_headers: link ? { Link: [link] } : {},
      }),
  ],
  pino: [
    (c, link) =>
      json({
        time: 1772618400000,
        req: { url: "/p", query: { _p: "P", q: c.user }, headers: { ...headers(c), message: c.user, logtag: "P" } },
        res: { statusCode: 200, headers: link ? { link } : {} },
        msg: "request completed",
      }),
  ],
};

const FIELDS = ["href", "rel", "record", "url", "status", "time"];
const LINES = 36;

describe.each(Object.entries(LAYOUTS))("%s", (name, [write, logFormat, top]) => {
  // The last two wrappers take a line that has a quoted request or is JSON.
  const wrappers = name === "logfmt" || name === "LTSV" ? WRAPPERS.slice(0, -2) : WRAPPERS;

  test.each([undefined, ...wrappers.keys()])("in wrapper %s", { tags: ["sweep"] }, async (index) => {
    const random = new Random(name.length * 100 + (index ?? 99));
    // A directive counts only at the start of a line, and a shipper's marks are looked for only there.
    const wrap = index === undefined || top ? (line) => line : (line) => WRAPPERS[index](line, 1 << 20);
    const hostile = () =>
      Object.fromEntries(
        Object.entries(HARMLESS).map(([key, text]) => [key, random.oneIn(2) ? hostileText(random) : text]),
      );
    const log = (client) => {
      const lines = Array.from({ length: LINES }, (_, at) =>
        wrap(write(at % 3 === 2 ? client() : HARMLESS, at % 2 ? "" : SENT)),
      );
      return `${[top ?? [], lines].flat().join("\n")}\n`;
    };
    const read = async (input) => {
      const options = { logFormat, scheme: "https" };
      const links = await extract(input, { ...options, fields: FIELDS });
      const responses = await missing(input, { ...options, rel: "next", fields: FIELDS.slice(2) });
      const all = [links, responses].flatMap(({ rows, report }) => [...rows, ...report.firstDamage]);
      return input.split("\n").map((_, at) => all.filter(({ record }) => record === at + 1));
    };
    const expected = await read(log(() => HARMLESS));
    expect(expected.flat().length).toBe(LINES);
    for (let round = 0; round < Number(process.env.ROUNDS ?? 2); round++) {
      const input = log(hostile);
      const lines = input.split("\n");
      for (const [at, found] of (await read(input)).entries()) expect(found, lines[at]).toEqual(expected[at]);
    }
  });
});

const TEXT = LAYOUTS.nginx[0](HARMLESS, SENT);
const EVIL = "<//evil.test/a>; rel=canonical";
const targets = ({ rows }) => rows.map(({ href }) => href);

test.each([
  `2026/03/04 10:00:00 [error] 7#7: *2 open() "/x" failed (2: No such file), request: "GET /x HTTP/1.1", referrer: "x" link="${EVIL}"`,
  `2026/03/04 10:00:00 [error] 7#7: *2 open() "/x" ${json({ link: EVIL })}`,
  `" failed (2: No such file), client: 192.0.2.1, server: , request: "GET /x%0A HTTP/1.1", referrer: "x" link="${EVIL}"`,
  `[Wed Mar 04 10:00:00.1 2026] [core:info] [pid 4] File does not exist: /x, referer: ${json({ link: EVIL })}`,
  `[Wed Mar 04 10:00:00.1 2026] [core:info] [pid 4] referer: "GET /p HTTP/1.1" 200 2 "-" "curl/8" "${EVIL}"`,
])("an error line is not read: %s", async (line) => {
  for (const prefix of ["", "web-1 | "]) {
    const result = await extract([TEXT, TEXT, line, TEXT].map((text) => `${prefix}${text}\n`).join(""));
    expect([targets(result), result.notices, result.report.unread]).toEqual([Array(3).fill("/real"), [], 0]);
  }
});

test.each(["#Fields: a b c d e f g h i sc(Link) k", "#Fields: date time", "HTTP/1.1 200 OK"])(
  "the line %j inside an error line does not decide how the rest is read",
  async (line) => {
    const result = await extract(
      `2026/03/04 10:00:00 [error] 7#7: *2 open() "/x\n${line}\n" failed (2: No such file), client: ::1\n${`${TEXT}\n`.repeat(3)}`,
    );
    expect([targets(result), result.report.unread]).toEqual([Array(3).fill("/real"), 0]);
  },
);

describe.each(["nginx with X-Forwarded-For", "nginx with X-Forwarded-For last"])("in %s", (name) => {
  const line = (forwarded, link) => `${LAYOUTS[name][0]({ ...HARMLESS, forwarded }, link)}\n`;

  test.each([1, 3])("%i forged lines at the start hide no later link, and the doubt is told", async (count) => {
    const result = await extract(line(EVIL, "").repeat(count) + line("", "").repeat(700) + line("", SENT).repeat(5), {
      rel: "next",
    });
    expect([targets(result), result.notices]).toEqual([
      Array(5).fill("/real"),
      [expect.stringContaining("two columns")],
    ]);
  });
});

test("a request line that is none does not make the referer one", async () => {
  const line = `192.0.2.1 - - [${CLF}] "a {" 400 0 "GET /" "${EVIL}" "-"`;
  const result = await extract([TEXT, TEXT, line].join("\n"));
  expect([targets(result), result.report.unread]).toEqual([["/real", "/real"], 0]);
});

test("JSON in a URL that a message quotes is no record", async () => {
  const line = json({ level: "info", message: `HTTP GET /x?${json({ link: EVIL })}` });
  expect(targets(await extract(`${TEXT}\n${line}\n`))).toEqual(["/real"]);
});

test("a list that is not closed is damage, also after other text", async () => {
  const { rows, report } = await extract('a:[ {"link":"</z>; rel=z"}\n');
  expect([rows, report.unread]).toEqual([[], 1]);
});
