// Each fast path of a log is taken, and gives the answer of the TypeScript engine.

import { afterEach, describe, expect, test, vi } from "vitest";
import { RULES as AUDIT_RULES } from "../../src/audit/rules/index.ts";
import { init } from "../../src/index.ts";
import { rowFormat } from "../../src/ingest/output/rows.ts";
import { RULES } from "../../src/link/validate/rules.ts";
import { audit, count, extract, lint, missing, onWasm, run } from "./pipeline.ts";

const LINES = 400;
const VALUES = [
  '<https://cdn.example/a.woff2>; rel=preload; as=font; crossorigin, </b>; rel="canonical"',
  '</items?page=2>; rel="next", </items?page=9>; rel="last"',
  "</app.js>; rel=preload; as=script; integrity=sha256-AAAA=",
  "",
];
const FORMAT =
  '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent "$http_referer" "$http_user_agent" "$sent_http_link"';

const responses = Array.from({ length: LINES }, (_, index) => ({
  uri: `/page/${index}`,
  status: index % 5 ? 200 : 404,
  day: 2 + (index % 3),
  value: VALUES[index % 4],
}));
const nginx = responses.map(
  ({ uri, status, day, value }) =>
    `192.0.2.1 - - [0${day}/Mar/2026:01:30:00 +0000] "GET ${uri} HTTP/1.1" ${status} 512 "-" "curl/8.5.0" "${value.replaceAll('"', "\\x22") || "-"}"`,
);
const caddy = responses.map(({ uri, status, day, value }) =>
  JSON.stringify({
    ts: Date.UTC(2026, 2, day) / 1000,
    request: {
      method: "GET",
      host: "shop.example",
      uri,
      headers: { "User-Agent": ["curl/8.5.0"] },
      tls: { version: 772 },
    },
    status,
    resp_headers: value ? { Link: [value] } : {},
  }),
);
const TIME = "2026-03-02T01:30:00.123456789Z";
const LOGS = {
  nginx,
  Caddy: caddy,
  "nginx in Docker's JSON": nginx.map((line) => JSON.stringify({ log: `${line}\n`, stream: "stdout", time: TIME })),
  "nginx in CRI": nginx.map((line) => `${TIME} stdout F ${line}`),
  "Caddy in CRI": caddy.map((line) => `${TIME} stdout F ${line}`),
  "nginx in syslog": nginx.map((line) => `<190>Mar  2 01:30:00 web1 nginx: ${line}`),
  "both, mixed": nginx.map((line, index) => (index % 3 ? line : caddy[index])),
};
const textOf = (lines) => `${lines.join("\n")}\n`;

/** Runs a job on Wasm, holds it to the other engine's answer, and returns who did the work. */
async function countersOf(job, lines, options) {
  const answerOf = ({ bytes, stats, findings, noted, report }) => ({
    text: `${bytes}`,
    stats,
    findings,
    noted,
    report,
  });
  const fast = await job(textOf(lines), options);
  await init({ engine: "js" });
  const slow = await job(textOf(lines), options);
  await init({ engine: "wasm" });
  expect([slow.counters, slow.report.values > 0]).toEqual([undefined, true]);
  expect(answerOf(fast)).toEqual(answerOf(slow));
  return fast.counters;
}

describe.runIf(onWasm)("the kernel", () => {
  describe.each(Object.entries(LOGS))("on a log of %s", (_, lines) => {
    test.each([
      ["extract", extract, {}],
      ["--fields url,status", extract, { fields: ["url", "status"] }],
      ["the dotted fields", extract, { fields: ["href.host", "url.host", "url.path", "params.as"] }],
      ["--fields time,day,hour", extract, { fields: ["time", "day", "hour"] }],
      ["the fields of the request", extract, { fields: ["request.method", "request.user-agent", "link.source"] }],
      ["the field as written", extract, { fields: ["response.link", "response.link.bytes"] }],
      ["stats --by request.user-agent", count, { by: ["request.user-agent"], where: ["response.link.bytes>60"] }],
      ["--scheme", extract, { scheme: "https" }],
      ["--output csv", extract, { output: "csv" }],
      ["--output parquet", extract, { output: "parquet" }],
      ["--output tsv", extract, { output: "tsv" }],
      ["--rel", extract, { rel: ["next"] }],
      ["--where status=200", extract, { where: ["status=200"] }],
      ["--where as=font", extract, { where: ["as=font"] }],
      ["--where with ~ and >=", extract, { where: ["href~page", "status>=400"] }],
      ["--since and --until", extract, { since: "2026-03-03", until: "2026-03-04" }],
      ["--base", extract, { base: "https://shop.example/" }],
      ["stats", count, {}],
      ["stats --by", count, { by: ["day", "rel", "href"] }],
      ["missing", missing, { rel: ["canonical"] }],
    ])("does %s", async (_, job, options) => {
      const { handedBackLines, foundLines } = await countersOf(job, lines, options);
      // A text line teaches the kernel its layout: one with the field, and one without.
      expect([handedBackLines <= 2, foundLines]).toEqual([true, 0]);
    });

    test.each([{}, { where: ["as=script"] }, { since: "2026-03-01" }])(
      "shows lint only what has a finding, with %j",
      async (options) => {
        const wrong = lines.map((line) => line.replace("/app.js", "/app%.js"));
        const { handedBackLines, foundLines } = await countersOf(lint, wrong, options);
        expect([handedBackLines <= 1, foundLines]).toEqual([true, LINES / 4]);
      },
    );

    test("skips the lines without a sign of a link", async () => {
      expect((await countersOf(extract, lines)).quietLines).toBe(LINES / 4);
    });
  });

  const coloured = nginx.map((line) => `\x1b[36mweb-1  |\x1b[0m ${line}`);
  const w3c = (separator) => [
    "#Fields: date time cs-method cs-uri-stem sc-status sc(Link)",
    ...responses.map(({ uri, status, day, value }) =>
      [`2026-03-0${day}`, "01:30:00", "GET", uri, status, value.replaceAll(" ", "+") || "-"].join(separator),
    ),
  ];
  const bare = nginx.map((line) => line.replaceAll("\\x22", '"'));

  test.each([
    ["colour codes", coloured],
    ["colour codes in Docker's JSON", coloured.map((line) => JSON.stringify({ log: `${line}\n`, stream: "stdout" }))],
    ["bare quotes, as Envoy writes them", bare],
    ["bare quotes under --log-format", bare, { logFormat: FORMAT }],
    ["the columns of a W3C log", w3c(" ")],
    ["the same between tabs", w3c("\t"), { fields: ["url", "status"] }],
    ["the same in CRI", w3c(" ").map((line) => `${TIME} stdout F ${line}`)],
  ])("reads %s", async (_, lines, options?) => {
    for (const job of [extract, missing]) {
      const fields = ["url", "status", "time", "request.method"];
      const { handedBackLines, foundLines } = await countersOf(job, lines, { fields, rel: ["canonical"], ...options });
      expect([handedBackLines <= 2, foundLines]).toEqual([true, 0]);
    }
  });

  test("takes no line for a response that only has the layout of one", async () => {
    const lines = ["/a status=200", "/b status=20", "- status=200"].map((text) => `path=${text} link=""`);
    await countersOf(missing, [...lines, nginx[0]], { rel: ["next"] });
  });

  const table = responses.map(({ uri, status, value }) => `${uri},${status},"${value.replaceAll('"', '""')}"`);
  const head = ({ uri, status, value }) =>
    `GET ${uri} HTTP/1.1\nHost: e.com\n\nHTTP/1.1 ${status} X\n${value && `Link: ${value}\nLink: <a>; rel=up\n`}`;
  test.each([
    ["a table", ["url,status,link", ...table], 300],
    // The context of a 404 is not its URL, so TypeScript keeps those.
    ["a dump", responses.map(head), 240],
  ])("serves the records that TypeScript reads from %s", async (_, lines, served) => {
    const fields = ["record", "context", "href", "params", "url.host", "status"];
    for (const options of [{}, { base: "https://shop.example/a#b", fields, where: ["href~a"] }]) {
      expect((await countersOf(extract, lines, options)).servedRecords).toBe(served);
      expect((await countersOf(count, lines, { ...options, by: fields })).servedRecords).toBe(served);
    }
  });

  test("learns nothing of a filter from a response that missing leaves out", async () => {
    await countersOf(missing, [nginx[0], nginx[0]], { rel: ["preload"], where: ["as=font", "status=200"] });
    const { report } = await missing(nginx[0], { rel: ["preload"], where: ["as=font", "status=200"] });
    expect([report.values, report.metBy]).toEqual([1, 0]);
  });

  test("finds a sign in JSON that a colour code has cut in two", async () => {
    const lines = [nginx[0], '{"status":x,"lin\x1b[0mk":""}', '{"status":200,"lin\x1b[0mk":"/a"}'];
    expect((await countersOf(extract, lines)).quietLines).toBe(0);
  });

  const inTable = (lines) => ["@timestamp,@message", ...lines.map((line) => `${TIME},"${line.replaceAll('"', '""')}"`)];
  test.each([
    ["text in a table", inTable(nginx)],
    ["JSON in a table", inTable(caddy)],
    ["text in a batch", [JSON.stringify({ logRecords: nginx.map((stringValue) => ({ body: { stringValue } })) })]],
  ])("reads the wrapped lines of %s", async (_, lines) => {
    const { wrappedLines, foundLines } = await countersOf(extract, lines, { fields: ["record", "href", "time"] });
    expect([wrappedLines >= (LINES * 3) / 4 - 1, foundLines]).toEqual([true, 0]);
  });

  test.each([
    ["a server's name before the line", nginx.map((line, index) => `shop.example:${index % 3 ? 443 : 8443} ${line}`)],
    [
      "a port in JSON",
      responses.map(({ uri, value }, index) =>
        JSON.stringify({ url: { domain: "shop.example", port: index % 3 ? 443 : 8443, path: uri }, link: value }),
      ),
    ],
    [
      "a word that ends like request",
      responses.map(({ value }) => JSON.stringify({ env: "test", headers: { link: value } })),
    ],
  ])("reads %s", async (_, lines) => {
    for (const options of [{ scheme: "https" }, { base: "https://shop.example/" }]) {
      expect((await countersOf(extract, lines, options)).kernelLines).toBeGreaterThanOrEqual(LINES - 1);
    }
  });

  test("gives a reason for each line that it hands back", async () => {
    const odd = [
      "# a comment",
      '{"link":"</a>; rel=up","link":"</b>; rel=up"}',
      '{"list":[{"link":"</a>; rel=up"}]}',
      "</a>",
    ];
    const { reasons, handedBackLines, foundLines } = await countersOf(extract, [...nginx, ...odd]);
    expect([reasons, handedBackLines + foundLines]).toEqual([
      {
        "a new layout": 1,
        "a comment or a directive": 1,
        "a repeated key": 1,
        "a list of objects": 1,
        "an unusual Link value": 1,
      },
      5,
    ]);
  });

  describe("skips no record that a new lint rule could speak of", () => {
    const lines = nginx.map((line, index) => (index % 40 ? line : line.replace("https://cdn", "http://cdn")));
    const check = ({ target, offset }, rels, warn) => {
      if (rels.includes("preload") && target.text.startsWith("http:"))
        warn("bad-uri", offset, "a plain preload", "use https");
    };

    test.each([
      [{ reads: "target", appliesTo: (_, rels) => rels.includes("preload") }, LINES / 40 - 1],
      [{ reads: "target" }, LINES / 40 - 1],
      [{ reads: "response" }, (LINES * 3) / 4 - 1],
    ])("that %j", async (rule, shown) => {
      const options = { rules: [...RULES, { name: "plain preloads", check, ...rule }] };
      expect((await lint(textOf(lines), options)).findings).toHaveLength(LINES / 40);
      expect((await countersOf(lint, lines, options)).foundLines).toBe(shown);
    });
  });

  describe("gives the audit only a digest", () => {
    test.each(Object.entries(LOGS))("of each response without a finding in %s", async (_, lines) => {
      for (const options of [{}, { base: "https://shop.example/" }, { scheme: "https" }]) {
        const { digests, foundLines, handedBackLines } = await countersOf(audit, lines, options);
        expect([digests + handedBackLines >= (LINES * 3) / 4, foundLines <= LINES / 4]).toEqual([true, true]);
        expect(handedBackLines).toBeLessThanOrEqual(3);
      }
    });

    test("of a response with one absolute canonical, but not with two", async () => {
      const canonical = (path) => `<https://shop.example${path}>; rel=canonical`;
      const lines = [[canonical("/a")], [canonical("/a"), canonical("/b")]].map((values) =>
        caddy[3].replace("{}", JSON.stringify({ Link: values })),
      );
      expect(await countersOf(audit, lines)).toMatchObject({ digests: 1, foundLines: 1 });
      expect((await audit(textOf(lines))).findings).toMatchObject([{ code: "canonical-conflict", record: 2 }]);
    });

    test("until it has no room for more, or no number for a content type", async () => {
      const line = (index, type) =>
        caddy[3].replace("/page/3", `/${index}`).replace("{}", `{"Content-Type":["${type}"]}`);
      const lines = Array.from({ length: 5000 }, (_, index) => line(index, `text/css; v=${index}`));
      const { digests, foundLines } = await countersOf(audit, [caddy[1], line(0, "a".repeat(300)), ...lines]);
      expect([digests > 4000 && digests < 4097, digests + foundLines]).toEqual([true, 5002]);
      const short = Array.from({ length: 4000 }, (_, index) => `{"uri":"/${index}","status":200}`);
      const { reasons } = await countersOf(audit, [caddy[1], ...short]);
      expect(reasons).toEqual({ "a response that the audit must read": 2 });
    });

    test.each([
      [{ appliesTo: ({ rel }) => rel === "last" }, LINES / 2],
      [{}, LINES / 4],
    ])("of no response that a new rule could speak of: %j", async (rule, digests) => {
      const check = ({ href }) => href.endsWith("page=9") && "is the ninth page";
      const rules = [...AUDIT_RULES, { code: "ninth", severity: "error", reads: "link", fix: "stop", check, ...rule }];
      const { findings } = await audit(textOf(caddy), { rules });
      expect(findings.find(({ code }) => code === "ninth").count).toBe(LINES / 4);
      expect((await countersOf(audit, caddy, { rules })).digests).toBe(digests);
    });
  });

  test.each([
    ['</a>; rel="up up"', 1],
    ['</a>; rel="up index UP"', 1],
    ['</a>; rel="up up up"', 2],
    ['</b>; rel=index, </a..#>; rel="https://e.example/Rel https://e.example/rel"', 1],
    ['</a>; rel="up index"', 0],
  ])("finds the duplicates within one link-value of %s", async (value, duplicates) => {
    const { findings } = await lint(textOf([value]));
    expect(findings.map(({ code }) => code)).toEqual(Array(duplicates).fill("duplicate-link"));
  });

  test("takes links to one target for duplicates only if their parameters are alike", async () => {
    const values = [
      '</a>; rel=item; type="text/html", </a>; rel=item; type="text/xml"',
      "</a>; rel=up; a=1; b=2, </a>; b=2; a=1; rel=up",
    ];
    expect((await countersOf(lint, values)).foundLines).toBe(1);
    expect((await lint(textOf(values))).findings).toMatchObject([{ record: 2, code: "duplicate-link" }]);
  });

  test("runs --log-format from the first line", async () => {
    const options = { logFormat: FORMAT, fields: ["url", "status", "time", "href"] };
    expect(await countersOf(extract, nginx, options)).toMatchObject({ kernelLines: LINES });
  });

  test("has a path of its own for plain links, the default row and bare values", async () => {
    expect(await countersOf(extract, nginx)).toMatchObject({
      tapedFields: LINES / 4,
      defaultRows: (LINES * 5) / 4,
    });
    expect(await countersOf(extract, VALUES.slice(0, 3))).toMatchObject({ valueLines: 3, handedBackLines: 0 });
  });

  test("looks up JSON keys only until it knows their order", async () => {
    const { searchedKeys } = await countersOf(extract, caddy);
    expect([searchedKeys > 0, searchedKeys < 20]).toEqual([true, true]);
  });

  test("finds the values for a field that only TypeScript knows", async () => {
    const lengths = { name: "length", type: "integer", isOfResponse: false, value: ({ href }) => href.length };
    const format = rowFormat("tsv", [lengths]);
    const rows = [];
    const link = (row) => rows.push(format.format(row));
    const sink = { fields: [lengths], link, snapshot() {} };
    const { counters } = await run(textOf(caddy.slice(0, 2)), sink);
    expect([rows.join(""), counters.foundLines]).toEqual(["27\n22\n33\n33\n", 2]);
  });

  test("repairs values itself, once the host has the places of the first few", async () => {
    const lines = nginx.map((line) => line.replace("; as=font", ";; as=font"));
    const { kernelRepairs, hostTapes } = await countersOf(extract, lines);
    expect([kernelRepairs, hostTapes]).toEqual([LINES / 4 - 5, 4]);
  });
});

test("a cut value gets its notice, also where the kernel needs no URL", async () => {
  const line = (value) => `::1:4 [02/Mar/2026:01:30:00.1] f b/s 200 {${value}} "GET /a HTTP/1.1"`;
  const { notices } = await extract(textOf([line("</a>; rel=up"), line(`</a>; rel=up, </${"b".repeat(60)}`)]));
  expect(notices).toEqual([expect.stringContaining("cut by the server")]);
});

describe.runIf(onWasm)("a scanner that gives a wrong answer", () => {
  afterEach(() => vi.unstubAllGlobals());

  async function load(choice) {
    vi.resetModules();
    const { init, engine } = await import("../../src/index.ts");
    await init({ engine: choice });
    const construct = (Instance, args) => ({ exports: { ...new Instance(...args).exports, run: () => 0 } });
    const Instance = { value: new Proxy(WebAssembly.Instance, { construct }) };
    vi.stubGlobal("WebAssembly", Object.create(WebAssembly, { Instance }));
    return { engine, ...(await import("./pipeline.ts")) };
  }

  test("is left unused, and the reason is kept", async () => {
    const { extract, engine } = await load("auto");
    const { rows, counters } = await extract(textOf(nginx));
    expect([rows.length, counters]).toEqual([(LINES * 5) / 4, undefined]);
    expect(engine().failures.scanner).toMatch(/self-test/);
  });

  test("is an error where Wasm was asked for", async () => {
    const { extract } = await load("wasm");
    await expect(extract(textOf(nginx))).rejects.toThrow(/self-test/);
  });
});
