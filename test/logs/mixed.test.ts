// Whose text is whose, in logs that hold more than one kind of line.

import { describe, expect, test } from "vitest";
import { MAX_VALUES } from "../../src/ingest/framing/json-splitter.ts";
import { readLogs } from "../../src/ingest/index.ts";
import { extract, missing } from "./pipeline.ts";

const json = JSON.stringify;
const NOW = "2026-03-04T10:00:00Z";
const [SENT, OTHER] = ["<n>; rel=next", "</other>; rel=up"];
const common = (user = "-") => `192.0.2.1 - ${user} [04/Mar/2026:10:00:00 +0000] "GET /a HTTP/1.1" 200 512`;
const TEXT = `${common()} "-" "curl/8" "${SENT}"`;
const RECORD = json({ url: "https://h/a", status: 200, link: SENT });

async function read(lines, options) {
  const { rows, notices, report } = await extract(`${lines.join("\n")}\n`, {
    fields: ["record", "target", "url", "status"],
    ...options,
  });
  return { rows: rows.map((row) => Object.values(row).map(String).join(" ")), notices, damage: report.firstDamage };
}

describe("only the response's field counts", () => {
  test.each([
    ["a referer", `${common()} "${OTHER}" "curl/8" "-"`],
    ["a user agent", `${common()} "-" "${OTHER}" "-"`],
    ["a user name", `${common(OTHER)} "-" "curl/8" "-"`],
    ["a request line", `192.0.2.1 - - [04/Mar/2026:10:00:00 +0000] "${OTHER}" 400 0 "-" "-" "-"`],
    ["JSON in a user agent", `${common()} "-" ${json(`x ${json({ link: OTHER })}`)} "-"`],
    [
      "nginx's error line",
      `2026/03/04 10:00:00 [error] 7#7: *1 open() failed, request: "GET /x HTTP/1.1", referrer: "${OTHER}"`,
    ],
    ["nginx's info line", `2026/03/04 10:00:00 [info] 7#7: *1 client sent "${OTHER}" in 300 ms`],
    [
      "Apache's error line",
      `[Wed Mar 04 10:00:00.1 2026] [core:info] [pid 404] File does not exist: /x, referer: ${OTHER}`,
    ],
    ["Apache's trace", `[Wed Mar 04 10:00:00.1 2026] [dumpio:trace7] [pid 404] dumpio_in (data-HEAP): Link: ${OTHER}`],
    ["klog's error line", `E0304 10:00:00.123456 404 proxy.go:12] "bad header" value="${OTHER}"`],
    ["an application's message", json({ level: "error", msg: `invalid header: ${OTHER}` })],
    ["labels of the request", `path=/x status=200 request_link="${OTHER}" http_link="${OTHER}" in_link="${OTHER}"`],
    ["Faraday's request", `I, [${NOW} #404]  INFO -- request: link: "${OTHER}"`],
    ["varnishlog's request", `-   ReqHeader      Link: ${OTHER}`],
    ["curl's request", `> Link: ${OTHER}`],
    ["the upstream's field", `${common()} upstream_link="${OTHER}" sent_link="-"`],
    ["the upstream's headers", json({ link: "", upstream_response: { headers: { link: OTHER } } })],
    [
      "keys of the request",
      json({ status: 200, headers_in: { link: OTHER }, http_link: OTHER, environ: { HTTP_LINK: OTHER } }),
    ],
    ["a body", json({ url: "https://h/x", body: json({ link: OTHER }) })],
  ])("not %s", async (_, line) => {
    expect(await read([TEXT, TEXT, line, RECORD])).toMatchObject({
      rows: ["1 n /a 200", "2 n /a 200", "4 n https://h/a 200"],
      damage: [],
    });
  });

  test.each([
    ["empty", [`"-" "${SENT}"`, `"-" "${SENT}"`, `"${OTHER}" "-"`], ["1 n /a 200", "2 n /a 200"]],
    ["filled", ['"192.0.2.7" "-"', `"${OTHER}" "-"`, `"${OTHER}" "${SENT}"`], ["3 n /a 200"]],
    ["the last column", ['"-"', '"192.0.2.7"', `"${OTHER}"`], []],
  ])("not X-Forwarded-For, where that is %s", async (_, tails, rows) => {
    const result = await read(tails.map((tail) => `${common()} "-" "curl/8" ${tail}`));
    expect(result).toEqual({ rows, notices: [expect.stringContaining("--log-format")], damage: [] });
  });
});

test.each([
  ["a JSON record after a text line", [TEXT + RECORD], ["1 n /a 200", "1 n https://h/a 200"]],
  ["a text line after a JSON record", [RECORD + TEXT], ["1 n https://h/a 200", "1 n /a 200"]],
  ["rsyslog's tabs", [`Mar  4 10:00:00 h nginx: ${NOW}#011https://h/a#011${SENT}#011200`], ["1 n https://h/a 200"]],
  [
    "lines in logfmt",
    [`ts=${NOW} msg=${json(TEXT)}`, `ts=${NOW} msg=${json(RECORD)}`],
    ["1 n /a 200", "2 n https://h/a 200"],
  ],
  [
    "curl -v in a string",
    [json({ stderr: `> GET /a HTTP/2\n> Link: ${OTHER}\n>\n< HTTP/2 200\n< link: ${SENT}\n<` })],
    ["1 n null 200"],
  ],
  [
    "curl -v, line by line in Docker's JSON",
    ["< HTTP/2 200", "< server: x", `< link: ${SENT}`, "<"].map((line) => json({ log: `${line}\n`, stream: "stderr" })),
    ["3 n null null"],
  ],
  [
    "a head after an interim one",
    [json({ url: "https://h/a", raw: `HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\nLink: ${SENT}\r\n\r\n` })],
    ["1 n https://h/a 200"],
  ],
  [
    "a head after a redirect",
    [
      json({
        url: "https://h/a",
        raw: `HTTP/1.1 301 Moved\r\n\r\nHTTP/1.1 200 OK\r\nLink: ${SENT}\r\n\r\nHTTP/1.1 200 OK\r\nLink: ${OTHER}`,
      }),
    ],
    ["1 n null 200"],
  ],
  [
    "the URL after redirects",
    [json({ url: "https://h/a", url_effective: "https://o/b", headers: { link: [SENT] } })],
    ["1 n https://o/b null"],
  ],
  [
    "URLs that are not the request's",
    ["referer", "upstream", "user"].map((key) => json({ [key]: { url: "https://o/" }, path: "/a", link: SENT })),
    ["1 n /a null", "2 n /a null", "3 n /a null"],
  ],
  [
    "rows under the names of their columns",
    [
      json({
        columns: [{ name: "url" }, { name: "link" }],
        values: [
          ["/a", SENT],
          ["/b", SENT],
        ],
      }),
    ],
    ["1 n /a null", "1 n /b null"],
  ],
  [
    "a hit that has its values twice",
    [
      json({
        hits: {
          hits: [{ _source: { url: "/a", link: SENT }, fields: { link: [SENT] }, highlight: { link: ["<em>n</em>"] } }],
        },
      }),
    ],
    ["1 n /a null"],
  ],
  ["Go's print of a list", [json({ link: `[${SENT}]` })], ["1 n null null"]],
])("%s", async (_, lines, rows) => {
  expect(await read(lines)).toEqual({ rows, notices: [], damage: [] });
});

test("two records with labels on one line are damage", async () => {
  const { rows, damage } = await read([`path=/a status=200 link="${SENT}"path=/b status=200 link="${OTHER}"`]);
  expect([rows, damage]).toEqual([[], [{ record: 1, message: expect.stringContaining("two records") }]]);
});

describe("W3C logs", () => {
  const TOP = [
    "#Software: Microsoft Internet Information Services 10.0",
    "#Fields: date time cs-uri-stem cs-uri-query cs(Referer) cs-host sc-status Link",
  ];

  test("a plus is a space, but not in a target or a media type", async () => {
    const line = '2026-03-04 10:00:00 /a p=1 - h 200 </a+b>;+rel="next+up";+type="application/rss+xml"';
    const { rows } = await extract([...TOP, line].join("\r\n"), {
      fields: ["href", "rel", "params", "url", "time"],
      scheme: "https",
    });
    const row = {
      href: "https://h/a+b",
      params: { type: "application/rss+xml" },
      url: "https://h/a?p=1",
      time: "2026-03-04T10:00:00.000Z",
    };
    expect(rows).toEqual([
      { ...row, rel: "next" },
      { ...row, rel: "up" },
    ]);
  });

  test("a later #Fields line holds from there on, and a line that does not fit is damage", async () => {
    const lines = [
      ...TOP,
      "2026-03-04 10:00:00 /a - </other>;+rel=up h 200 -",
      "#Fields: sc(Link) sc-status cs-uri-stem",
      "<n>;+rel=next 404 /b",
      "<m>;+rel=next 404",
    ];
    expect(await read(lines)).toEqual({
      rows: ["5 n /b 404"],
      notices: [expect.stringContaining("was not read")],
      damage: [{ record: 6, message: "the line does not match the #Fields line" }],
    });
    expect((await missing(lines.join("\n"), { rel: "next" })).rows).toEqual([{ record: 3, url: "/a", status: 200 }]);
  });
});

describe("a huge document", () => {
  const hits = Array.from({ length: 3000 }, (_, n) => ({
    url: `https://h${n}/`,
    pad: "x".repeat(1000),
    link: `<${n}>; rel=next`,
  }));

  test.each([
    ["an array", hits],
    ["a search result", { took: 1, hits: { hits: hits.map((_source) => ({ _source })) } }],
    ["a map", Object.fromEntries(hits.map((hit) => [hit.url, hit]))],
    ["a map in a result", { count: 1, pages: Object.fromEntries(hits.map((hit) => [hit.url, hit])) }],
  ])("%s gives each link its own base", async (name, document) => {
    for (const indent of [undefined, 1]) {
      const options = { fields: ["href"], maxLength: name.includes("map") ? undefined : 2 << 20 };
      const { rows, report } = await extract(json(document, null, indent), options);
      expect([rows, report.firstDamage]).toEqual([hits.map((_, n) => ({ href: `https://h${n}/${n}` })), []]);
    }
  });
});

describe("JSON with too many values to parse at once", () => {
  const record = (more) => `{"url":"https://h/a","status":200,${more},"link":"${SENT}"}`;
  const wrappings = [
    (line) => line,
    (line) => `web-1 | ${line}`,
    (line) => json({ log: `${line}\n`, stream: "stdout", time: NOW }),
  ];

  test.each([
    ["numbers", `"a":[${"1,".repeat(MAX_VALUES + 9)}1]`],
    ["arrays in arrays", `"a":[${`[${"1,".repeat(999)}1],`.repeat(300)}[]]`],
    ["numbers before a small object", `"a":[${"1,".repeat(MAX_VALUES - 8)}{"b":[1,1,1,1,1,1,1,1,1,1,1,1]}]`],
  ])("loses nothing to an array of %s, however it is wrapped", async (_, more) => {
    expect(await read(wrappings.map((wrap) => wrap(record(more))))).toEqual({
      rows: [1, 2, 3].map((number) => `${number} n https://h/a 200`),
      notices: [],
      damage: [],
    });
  });

  test("says so where it cuts an object, and keeps the link", async () => {
    const keys = Array.from({ length: MAX_VALUES }, (_, index) => `"${index}":1`);
    expect(await read([record(keys.join())])).toEqual({
      rows: ["1 n null null"],
      notices: [expect.stringContaining("was read in parts")],
      damage: [],
    });
  });

  test("gives each record once, also the one in which a part ends", async () => {
    const hits = Array.from({ length: 300 }, (_, n) => ({ url: `https://h/${n}`, a: Array(999).fill(1), link: SENT }));
    const { rows, notices, damage } = await read([`web-1 | ${json({ hits })}`]);
    expect([rows, notices, damage]).toEqual([hits.map(({ url }) => `1 n ${url} null`), [], []]);
  });
});

describe("indented JSON between lines of text", () => {
  const INDENTED = json(JSON.parse(RECORD), null, 2);

  test.each([
    [
      "after a title",
      [`${NOW} ecs/web/1`, INDENTED, `${NOW} ecs/web/1`, INDENTED],
      ["2 n https://h/a 200", "4 n https://h/a 200"],
    ],
    [
      "before an access line",
      [INDENTED, `${TEXT}\r`, `[pod/web/a] ${TEXT}`],
      ["1 n https://h/a 200", "2 n /a 200", "3 n /a 200"],
    ],
    ["with spaces at its line ends", ["title", INDENTED.replaceAll("\n", " \r\n")], ["2 n https://h/a 200"]],
    ["as a batch on the first line", [`[${RECORD}]`, "stopping", TEXT], ["1 n https://h/a 200", "3 n /a 200"]],
  ])("is read whole %s", async (_, lines, rows) => {
    expect(await read(lines)).toEqual({ rows, notices: [], damage: [] });
  });

  test("costs no line of text when it is broken", async () => {
    const { rows, damage } = await read([
      INDENTED,
      '{\n  "a": "b',
      TEXT,
      '  {\n    "link": "</c>; rel=up"\n  }',
      INDENTED,
    ]);
    expect([rows, damage.map(({ record }) => record)]).toEqual([
      ["1 n https://h/a 200", "3 n /a 200", "4 n https://h/a 200"],
      [2],
    ]);
  });
});

describe("a second Link value in a JSON record", () => {
  const beside = (more) => json({ url: "https://h/a", status: 200, link: SENT, ...more });
  const ROW = "1 n https://h/a 200";

  test.each(["link_2", "link2", "Link-2"])("is a further field line under %s", async (key) => {
    expect(await read([beside({ [key]: OTHER })])).toEqual({
      rows: [ROW, "1 /other https://h/a 200"],
      notices: [],
      damage: [],
    });
  });

  test.each([
    [{ early_hints: OTHER }, "early_hints"],
    [{ hints: ["-", OTHER] }, "hints"],
    [{ resp_headers: { "X-Old-Link": [OTHER] } }, "resp_headers.X-Old-Link"],
  ])("gets a notice in %j, whose advice reads it", async (more, field) => {
    const { rows, notices } = await read([beside(more)]);
    expect([rows, notices]).toEqual([[ROW], [expect.stringContaining(`--field ${field}`)]]);
    expect(await read([beside(more)], { field })).toMatchObject({ rows: ["1 /other https://h/a 200"], notices: [] });
  });

  test.each([
    { copy: SENT },
    { http_link: OTHER },
    { body: OTHER },
    { upstream_http_link: OTHER },
    { title: "<b>; a</b>" },
  ])("needs none in %j", async (more) =>
    expect(await read([beside(more)])).toEqual({ rows: [ROW], notices: [], damage: [] }),
  );

  test("counts once where another part of the record repeats the headers", async () => {
    const headers = [SENT, OTHER].map((value) => ({ name: "link", value }));
    const row = { url: "https://h/a", payload: { response: { status: 200, headers } }, response_headers: headers };
    expect((await read([json(row)])).rows).toEqual([ROW, "1 /other https://h/a 200"]);
  });

  test("counts once where DevTools tells of a response twice", async () => {
    const headers = { Link: SENT };
    const events = [
      {
        method: "Network.responseReceivedExtraInfo",
        params: { headers, statusCode: 200, headersText: `HTTP/1.1 200 OK\r\nLink: ${SENT}\r\n\r\n` },
      },
      { method: "Network.responseReceived", params: { response: { url: "https://h/a", status: 200, headers } } },
    ];
    expect((await read([json(events)])).rows).toEqual(["2 n https://h/a 200"]);
  });
});

test("a record that OpenTelemetry has parsed keeps its objects and its numbers", async () => {
  const list = (object) => ({
    kvlistValue: { values: Object.entries(object).map(([key, value]) => ({ key, value })) },
  });
  const text = (stringValue) => ({ stringValue });
  const body = list({
    request: list({ host: text("h"), uri: text("/a"), tls: list({}) }),
    status: { doubleValue: 200 },
    resp_headers: list({ Link: { arrayValue: { values: [text(SENT)] } } }),
  });
  expect((await read([json({ logRecords: [{ body }] })])).rows).toEqual(["1 n https://h/a 200"]);
});

test("Squid's escapes in a logged head are undone", async () => {
  const head = String.raw`[Host: h\r\n] [HTTP/1.1 200 OK\r\nLink: <?q=a%2520b&p%5bn%5d=2>; rel="next"\r\n\r\n]`;
  const line = `1772618400.123 14 192.0.2.1 TCP_MISS/200 512 GET https://h/a - HIER_DIRECT/10.0.0.2 text/html ${head}`;
  expect((await read([line])).rows).toEqual(["1 ?q=a%20b&p[n]=2 https://h/a 200"]);
});

test.each(['$scheme://$host$uri$is_args$args $status "$sent_http_link"', '%{REQUEST_SCHEME}e://%V%U%q %>s "%{Link}o"'])(
  "a decoded path may hold spaces in %s",
  async (logFormat) => {
    const lines = ["/a?p=1", "/a b?p=1", "/a b c"].map((path) => `https://h${path} 200 "${SENT}"`);
    expect(await read(lines, { logFormat })).toEqual({
      rows: ["1 n https://h/a?p=1 200", "2 n https://h/a b?p=1 200", "3 n https://h/a b c 200"],
      notices: [],
      damage: [],
    });
  },
);

test("HAProxy gives the host through a variable", async () => {
  const options = { logFormat: "%[var(txn.host)] %ST %HU %hs", scheme: "https" };
  expect((await read([`h 200 /a {${SENT}}`], options)).rows).toEqual(["1 n https://h/a 200"]);
});

test("ModSecurity's port gives the scheme of each request, and its first part the time", async () => {
  const entry = (port) =>
    `--a1-A--\n[04/Mar/2026:10:00:00.250000 +0000] id 192.0.2.9 50000 10.0.0.4 ${port}\n--a1-B--\nGET /a HTTP/1.1\nHost: h${port}\n\n--a1-F--\nHTTP/1.1 200 OK\nLink: ${SENT}\n\n--a1-Z--\n`;
  expect((await read([443, 80, 443].map(entry), { fields: ["href", "time"] })).rows).toEqual(
    ["https://h443/n", "http://h80/n", "https://h443/n"].map((href) => `${href} 2026-03-04T10:00:00.250Z`),
  );
});

test.each([1, 5000, 3 << 20])("a run of %d NULs costs nothing", async (length) => {
  const nuls = "\0".repeat(length);
  const result = await read([TEXT, nuls + RECORD, nuls + TEXT, RECORD + nuls], { maxLength: 1 << 20 });
  expect(result).toEqual({
    rows: ["1 n /a 200", "2 n https://h/a 200", "3 n /a 200", "4 n https://h/a 200"],
    notices: [],
    damage: [],
  });
});

test("on a live pipe, each of mixed lines gives its links before the next is written", async () => {
  const writes = [
    `starting\n${TEXT}\n`,
    `web-1  | ${RECORD}\n`,
    `${NOW} stdout P ${TEXT.slice(0, -9)}\n${NOW} stdout F ${TEXT.slice(-9)}\n`,
    `${json({ log: `${RECORD}\n`, stream: "stdout", time: NOW })}\n`,
  ];
  const records = [];
  let onBatch: () => void;
  async function* pipe() {
    for (const text of writes) {
      const batch = new Promise((resolve) => {
        onBatch = resolve;
      });
      yield Buffer.from(text);
      await batch;
    }
  }
  for await (const batch of readLogs(pipe())) {
    records.push(...batch.map(({ record, links }) => `${record} ${links.get("next").target}`));
    onBatch();
  }
  expect(records).toEqual(["2 n", "3 n", "4 n", "6 n"]);
});
