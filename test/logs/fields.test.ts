// The fields of the request and the response, from each kind of input.

import { describe, expect, test } from "vitest";
import { readLogs, summarize } from "../../src/ingest/index.ts";
import { crlf, warcRecord } from "./containers.ts";
import { count, extract, missing } from "./pipeline.ts";

const json = JSON.stringify;
const URL = "https://e.com/a";
const LINK = "</é>; rel=next";
const AGENT = 'Bot/1 "x"';
const TYPE = "text/html; charset=utf-8";
const REQUEST = crlf(`POST /a HTTP/1.1\nHost: e.com\nUser-Agent: ${AGENT}\n\n`);
const RESPONSE = crlf(`HTTP/1.1 200 OK\nContent-Type: ${TYPE}\nVary: A\nLink: ${LINK}\nvary: B,\n C\n\n`);
const pairs = (...list) => list.map(([name, value]) => ({ name, value }));
const RESPONSE_PAIRS = pairs(["Content-Type", TYPE], ["Vary", "A"], ["Link", LINK], ["vary", "B, C"]);
const START = '192.0.2.1 - - [04/Mar/2026:10:00:00 +0000] "POST /a HTTP/1.1" 200 5';
const quoted = (...texts) => texts.map((text) => `"${text.replaceAll('"', "\\x22")}"`).join(" ");
const cells = (...texts) => texts.map((text) => `"${text.replaceAll('"', '""')}"`).join(",");
const wat = (payload) =>
  warcRecord("metadata", json({ Envelope: { "Payload-Metadata": payload } }), {
    "Content-Type": "application/json",
    "WARC-Target-URI": URL,
  });

const INPUTS = {
  HAR: json({
    log: {
      entries: [
        {
          request: {
            method: "POST",
            url: URL,
            headers: pairs(["User-Agent", AGENT], ["Link", "</c>; rel=up"]),
          },
          response: { status: 200, headers: RESPONSE_PAIRS },
        },
      ],
    },
  }),
  WARC:
    warcRecord("response", RESPONSE, { "WARC-Target-URI": URL }) +
    warcRecord("request", REQUEST, { "WARC-Target-URI": URL }),
  WAT:
    wat({ "HTTP-Request-Metadata": { "Request-Message": { Method: "POST" }, Headers: { "User-Agent": AGENT } } }) +
    wat({
      "HTTP-Response-Metadata": {
        "Response-Message": { Status: "200" },
        Headers: { "Content-Type": TYPE, Vary: ["A", "B, C"], Link: LINK },
      },
    }),
  "a dump": REQUEST + RESPONSE,
  "curl -v": REQUEST.replace(/^(?=.|\r)(?<!\r)/gm, "> ") + RESPONSE.replace(/^(?=.|\r)(?<!\r)/gm, "< "),
  Caddy: json({
    request: { method: "POST", uri: "/a", headers: { "User-Agent": [AGENT], "Content-Type": ["x/y"] } },
    status: 200,
    resp_headers: { "Content-Type": [TYPE], Vary: ["A", "B, C"], Link: [LINK] },
  }),
  "JSON with pairs": json({ request: { method: "post", userAgent: AGENT }, response: { headers: RESPONSE_PAIRS } }),
  "nginx's JSON": json({
    request: "POST /a HTTP/1.1",
    http_user_agent: AGENT,
    sent_http_content_type: TYPE,
    sent_http_vary: "A, B, C",
    sent_http_link: LINK,
  }),
  "a head in JSON": json({ method: "POST", url: URL, ua: AGENT, head: RESPONSE }),
  CSV: `Method,URL,User Agent,Content-Type,Vary,Link\n${cells("POST", URL, AGENT, TYPE, "A, B, C", LINK)}`,
  "labelled text": `${START} ${quoted("-", AGENT)} content_type=${quoted(TYPE)} vary=${quoted("A, B, C")} link=${quoted(LINK)}`,
  W3C: `#Fields: cs-method cs(User-Agent) sc(Content-Type) sc(Vary) sc(Link)\nPOST ${[AGENT, TYPE, "A, B, C", LINK].map((text) => text.replaceAll(" ", "+")).join(" ")}`,
  "nginx's format": [
    `POST /a HTTP/1.1 ${quoted(AGENT, TYPE, "A, B, C", LINK)}`,
    '$request "$http_user_agent" "$sent_http_content_type" "$sent_http_vary" "$sent_http_link"',
  ],
  "Apache's format": [
    `POST ${quoted(AGENT, TYPE, "A, B, C", LINK)}`,
    '%m "%{User-Agent}i" "%{Content-Type}o" "%{Vary}o" "%{Link}o"',
  ],
};

const ROW = {
  "request.method": "POST",
  "request.user-agent": AGENT,
  "request.vary": null,
  "response.content-type": TYPE,
  "response.vary": "A, B, C",
  "response.link": LINK,
  "response.link.bytes": 15,
  "link.source": "header",
};

describe.each(Object.entries(INPUTS))("in %s", (_, given) => {
  const [input, logFormat] = [given].flat();

  test.each([7, 1 << 18])("the fields are found in chunks of %i bytes", async (chunkSize) => {
    const { rows, notices } = await extract(input, { fields: Object.keys(ROW), logFormat, chunkSize });
    expect([rows, notices]).toEqual([[ROW], []]);
  });

  test.each([
    ["request.method=get,post", 1],
    ["request.method!=POST", 0],
    ["request.user-agent~^Bot", 1],
    ["response.content-type=text/HTML", 1],
    ["response.content-type=text/css", 0],
    ["response.link.bytes>=15", 1],
    ["response.link.bytes>15", 0],
    ["response.etag!=*", 1],
    ["link.source=early-hints", 0],
  ])("%s keeps %i", async (where, rows) =>
    expect((await extract(input, { where, logFormat })).rows).toHaveLength(rows),
  );
});

test.each([
  [`${quoted("https://r.example/", "curl/8", LINK)}`, "https://r.example/", "curl/8"],
  [`${quoted("-", "odd agent", "203.0.113.9", LINK)}`, null, "odd agent"],
  [`${quoted(LINK, "curl/8")}`, null, "curl/8"],
  [`${quoted("curl/8", LINK)}`, null, "curl/8"],
  [`${quoted(LINK, "0.003")}`, null, null],
  [`${quoted(LINK)}`, null, null],
])("the referer and the user agent after the request: %s", async (tail, referer, agent) => {
  const { rows } = await extract(`${START} ${tail}\n`.repeat(3), { fields: ["request.referer", "request.user-agent"] });
  expect(rows).toEqual(Array(3).fill({ "request.referer": referer, "request.user-agent": agent }));
});

describe.each([
  ["JSON", (status) => `${json({ url: URL, status, link: "</s>; rel=preload" })}\n`, ""],
  ["text", (status) => `${START.replace("200", status)} "</s>; rel=preload"\n`, ""],
  ["CSV", (status) => `${URL},${status},</s>; rel=preload\n`, "url,status,link\n"],
  ["a dump", (status) => crlf(`HTTP/1.1 ${status} X\nLink: </s>; rel=preload\n\n`), ""],
])("a 103 in %s", (_, write, top) => {
  const input = top + [103, 200, 103, 200].map(write).join("");

  test("has early hints", async () => {
    const { stats } = await count(input, { by: ["link.source"] });
    expect(stats.groups).toEqual(["early-hints", "header"].map((source) => ({ key: [source], links: 2 })));
  });

  test("misses nothing", async () => {
    expect((await missing(input, { rel: "canonical", fields: ["status"] })).rows).toEqual([
      { status: 200 },
      { status: 200 },
    ]);
  });
});

test("a document has no field of its own", async () => {
  const { rows } = await extract("</a>; rel=up,\n</b>; rel=up", { fields: ["response.link", "response.link.bytes"] });
  expect(rows).toEqual(Array(2).fill({ "response.link": null, "response.link.bytes": null }));
});

describe("from a program", () => {
  const source = () => new Blob([INPUTS.Caddy]);

  test("readLogs gives the fields that are asked for", async () => {
    const records = [];
    for await (const batch of readLogs(source(), { fields: Object.keys(ROW) })) records.push(...batch);
    expect(records.map(({ fields }) => fields)).toEqual([ROW]);
    await expect(readLogs(source(), { fields: "href" }).next()).rejects.toThrow("href is a field of each link");
  });

  test("summarize groups by them", async () => {
    const { groups } = await summarize(source(), { by: "request.method,response.link.bytes" });
    expect(groups).toEqual([{ key: ["POST", 15], links: 1 }]);
  });

  test.each([
    ["method!=HEAD", "", "request.method"],
    ["content-type=text/html", "", "response.content-type"],
    ["user_agent~Bot", "", "request.user-agent"],
    ["method!=HEAD", "; method=GET", undefined],
    ["params.method!=HEAD", "", undefined],
    ["as!=font", "", undefined],
  ])("%s, where a link has %j, names %s", async (where, param, field) => {
    const notices = [];
    const onNotice = ({ message }) => notices.push(/if you mean the field, write (.*)/.exec(message)?.[1]);
    await summarize(new Blob([`</a>; rel=up\n</b>; rel=up${param}\n`]), { where, onNotice });
    expect(notices.filter(Boolean)).toEqual(field ? [field] : []);
  });
});
