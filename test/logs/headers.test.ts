import { describe, expect, test, vi } from "vitest";
import { headers } from "../../src/ingest/readers/headers/index.ts";
import { Transcript } from "../../src/ingest/readers/headers/transcript.ts";
import { Random } from "../fuzz/random.ts";
import { bids, crlf, GAP, readAll, readOnce } from "./containers.ts";
import { PREFIXES } from "./producers.ts";

const link = (name) => `</${name}>; rel=next`;
const head = (name, more = "", status = "200 OK") => crlf(`HTTP/1.1 ${status}\nLink: ${link(name)}\n${more}\n`);
const sized = (name, body, more = "") => head(name, `Content-Length: ${body.length}\n${more}`) + body;
const numbered = (names) => [...names].map((name, index) => [index + 1, link(name)]);
const METER = "\r  0     0    0     0    0     0      0      0 --:--:-- --:--:-- --:--:--     0";

function read(input, options) {
  expect(bids(headers, Array.isArray(input) ? input[0] : input)).toBe(true);
  return readAll(headers, input, options);
}

describe("a plain head", () => {
  test("is read without a look at each line", () => {
    const lines = vi.spyOn(Transcript.prototype, "read");
    const { records } = readOnce(headers, [head("a", "Server: x\n").repeat(50)], 1 << 20);
    expect([records.length, lines.mock.calls.length]).toEqual([50, 4]);
    lines.mockRestore();
  });

  test.each([{}, { everyResponse: true, time: true }])("gives what its lines give, with the needs %j", (needs) => {
    const random = new Random(3);
    const fields = [
      ...["Server: x", `Link: ${link("a")}`, "LINK: ", "Location: /b", "Content-Length: 3", " folded", "no field"],
      ...["Content-Type: message/http", "Date: Mon, 02 Mar 2026 10:00:00 GMT", "Status: 500"],
    ];
    const part = () => {
      const status = random.pick(["200 OK", "302 Found", "103", "204 ", "200 a/b"]);
      const text = `HTTP/1.1 ${status}\n${random.list(0, 4, () => `${random.pick(fields)}\n`).join("")}\n`;
      const after = random.pick(["", "", "", "abc", "GET /c HTTP/1.1\r\nHost: e.com\r\n\r\n"]);
      return (random.oneIn(5) ? text : crlf(text)) + after;
    };
    const dump = [random.list(1500, 1500, part).join("")];
    // No head is whole in a chunk of five bytes.
    const [whole, inPieces] = [1 << 20, 5].map((size) => readOnce(headers, dump, size, { needs }));
    expect([whole.records.length > 100, whole]).toEqual([true, inPieces]);
  });
});

describe("curl -i and -D", () => {
  test.each([
    ["heads alone", head("a", "Content-Length: 7\n") + head("b", "Content-Length: 9999\n")],
    ["bare line feeds, and no last one", (head("a") + head("b")).replaceAll("\r", "").trimEnd()],
    ["two CRs", (head("a") + head("b")).replaceAll("\r", "\r\r")],
    ["no blank line", `${head("a").trimEnd()}\r\n${head("b")}`],
    ["a body without a last newline", `${head("a")}{"a":1}${head("b")}[]`],
    ["a body that ends in a space", `${head("a")}one two ${head("b")}`],
    ["a body that ends in an indent", `${head("a")}<p>\n  ${head("b")}`],
    ["a body that is a long line", `${head("a")}${"x".repeat(20_000)}${head("b")}`],
    ["a body longer than announced", `${head("a", "Content-Length: 3\n")}decompressed\n${head("b")}`],
    ["a body that holds a response", sized("a", `see\n${head("no")}`) + sized("b", `${head("no")}text`)],
    ["a body that is a head", sized("a", head("no"), "Content-Type: message/http\n") + sized("b", head("no"))],
    [
      "a page that quotes a dump",
      `${head("a")}<pre>\n$ curl https://no/\nHTTP/1.1 200 OK\nLink: </no>\n\n${head("b")}`,
    ],
    ["the progress meter", `  % Total    % Received\n${METER}${head("a")}${METER}\n${head("b")}`],
    ["a title", `Saved on Monday\n\n${head("a")}${head("b")}`],
    ["an indented paste", (head("a") + head("b")).replace(/^(?=.)/gm, "    ")],
  ])("%s", (_, input) => {
    const { values, count, damage, records } = read(input, { maxLength: 1000 });
    expect([values, count, damage, records[1].base]).toEqual([numbered("ab"), 2, [], undefined]);
  });

  test("a length that happens to span the next head hides nothing", () => {
    expect(read(sized("a", head("b"), "Content-Type: text/html\n") + head("c")).values).toEqual(numbered("abc"));
  });

  test("a Link line in a body is skipped, with a notice where the body's end is a guess", () => {
    const body = "Link: </no>; rel=no\r\n";
    expect(read(sized("a", body))).toMatchObject({ values: numbered("a"), notices: [] });
    expect(read(head("a") + body)).toMatchObject({ values: numbered("a"), notices: [expect.stringContaining("body")] });
  });

  test("folds and wrapped lines", () => {
    const input = "HTTP/2 200 \nlink: </a>;\n\trel=x,\n</b>; rel=y\nX: 1\n Link: </no>\nLINK:</é>\nLink:\n";
    for (const encoding of ["utf8", "latin1"]) {
      expect(read(Buffer.from(input, encoding)).values).toEqual([[1, "</a>;\r\n\trel=x,\r\n</b>; rel=y", "</é>"]]);
    }
  });

  test("redirects move the base, past early hints", () => {
    const moved = (name, to) => head(name, `Location: ${to}\nContent-Length: 5\n`, "302 Found");
    const input = `${moved("a", "https://o.com/1/")}${moved("b", "2")}${head("c", "", "103 Early Hints")}${head("d")}`;
    const { records } = read(`${input}${moved("e", "/not-followed")}moved${head("f")}`, { base: "https://e.com/" });
    expect(records.map(({ base, context }) => [base, context])).toEqual([
      ["https://e.com/", null],
      ["https://o.com/1/", null],
      ["https://o.com/1/2", "https://o.com/1/2"],
      ["https://o.com/1/2", "https://o.com/1/2"],
      ["https://e.com/", null],
      ["https://e.com/", "https://e.com/"],
    ]);
  });

  test("a command or a request above a response names it", () => {
    const request = crlf("POST /b HTTP/1.1\nHost: e.com\nLink: </no>\n\n");
    const input = `$ curl -si 'https://e.com/a?x'\n${head("a")}${request}Link: </no>\n${head("b", "Content-Location: c\n")}`;
    expect(read(input).records).toMatchObject([
      { values: [link("a")], context: "https://e.com/a?x" },
      { values: [link("b")], url: "http://e.com/b", context: "http://e.com/c" },
    ]);
  });
});

describe("curl -v", () => {
  const ask = (line, host) => crlf(`> ${line}\n> Host: ${host}\n> Link: </no>\n> \n`);
  const marked = (text) => text.replace(/^(?=[^\n]*\n)(?<!\r)/gm, "< ");
  const dump = [
    `${METER}*   Trying 192.0.2.1:80...\n* Connected to e.com (192.0.2.1) port 80 (#0)\n`,
    ask("GET /old HTTP/1.1", "e.com"),
    marked(head("a", "Location: https://e.com:8443/new\n", "301 Moved")),
    "*   Trying 192.0.2.1:8443...\n* Connected to e.com (192.0.2.1) port 8443 (#1)\n* SSL connection using TLSv1.3\n",
    ask("GET /new HTTP/1.1", "e.com:8443"),
    marked(head("b", "", "103 Early Hints").slice(0, -2) + head("c")),
    `{ [45 bytes data]\n${head("c")}< Link: </no>\ntail`,
    ask("DELETE /x HTTP/1.1", "e.com:8443"),
    marked(head("d")).replace("< Link", "* Added cookie\n< Link"),
  ].join("");

  test.each([
    ["as it is", dump],
    ["with times", dump.replace(METER, "").replace(/^(?<!\r)(?=[<>*] )/gm, "07:17:47.522451 [0-0] ")],
    ["with bare line feeds", dump.replaceAll("\r\n", "\n")],
    ["with spaces at the line ends", dump.replaceAll("\n", "  \n")],
  ])("%s", (_, input) => {
    const result = read(input);
    expect(result).toMatchObject({ values: numbered("abcd"), damage: [] });
    // The echo of a head is no news, but the marked line in the body is.
    expect(result.notices).toEqual([
      expect.stringContaining(
        `3: the line at byte ${input.indexOf("< Link: </no>") - (input.includes("[0-0]") ? 22 : 0)} `,
      ),
    ]);
    expect(result.records).toMatchObject([
      { base: "http://e.com/old", context: null, status: 301 },
      { context: "https://e.com:8443/new", status: 103 },
      { context: "https://e.com:8443/new", status: 200 },
      { base: "https://e.com:8443/x", context: null },
    ]);
  });

  test("through a proxy's tunnel", () => {
    const tunnel = `* Connected to proxy (192.0.2.1) port 3128\n${ask("CONNECT e.com:443 HTTP/1.1", "e.com:443")}`;
    const input = `${tunnel}< HTTP/1.1 200 Connection established\r\n< \r\n* ALPN: offers h2\n${ask("GET /a HTTP/2", "e.com")}`;
    expect(read(input + marked(head("a"))).records).toMatchObject([{ record: 2, context: "https://e.com/a" }]);
  });

  test("what grep leaves of it", () => expect(read(`< link: ${link("a")}\r\n`).values).toEqual(numbered("a")));
});

describe("wget -S", () => {
  const indented = (text) => text.replace(/(.+)\r\n(?:\r\n)?/g, "  $1\n");
  const ask = (url) => `--2026-01-02 03:04:05--  ${url}\nHTTP request sent, awaiting response... \n`;

  test("requests, escapes and a body", () => {
    const input = [
      ask("http://e.com/old"),
      indented(head("a", "Location: /new\n", "301 Moved")),
      `Location: /new [following]\n${ask("http://e.com/new")}`,
      indented(head("b", String.raw`Link: </\303\251>; title="\\"x\\""${"\n"}`)),
      "Length: unspecified\nSaving to: 'STDOUT'\n  Link: </no>\n",
    ];
    expect(read(input.join("")).records).toMatchObject([
      { record: 1, values: [link("a")], base: "http://e.com/old" },
      { record: 2, values: [link("b"), String.raw`</é>; title="\"x\""`], context: "http://e.com/new" },
    ]);
  });

  test("with -q, heads follow each other", () => {
    expect(read(indented(head("a") + head("b"))).values).toEqual(numbered("ab"));
  });

  test("with -q, a line of the log may lie between", () => {
    expect(read(`${indented(head("a"))}Retrying.\n${indented(head("b"))}`).values).toEqual(numbered("ab"));
  });
});

describe("wget -d", () => {
  const exchange = (name, shown) =>
    `--2026-01-02 03:04:05--  https://me@e.com/${name}\nCreated socket 3.\n\n---request begin---\n` +
    crlf(`GET /${name} HTTP/1.1\nHost: e.com\nLink: </no>; rel=no\n\n`) +
    `---request end---\nawaiting response... \n---response begin---\n${head(name, "Content-Length: 9\n")}---response end---\n${shown}200 OK\n`;

  test.each([
    ["alone", () => ""],
    ["with -S, which shows each head again", (name) => `\n  HTTP/1.1 200 OK\n  Link: ${link(name)}\n`],
  ])("%s", (_, shown) => {
    const result = read(`DEBUG output created by Wget\n\n${exchange("a", shown("a"))}${exchange("b", shown("b"))}`);
    expect(result).toMatchObject({ values: numbered("ab"), notices: [], count: 2 });
    expect(result.records.map(({ context }) => context)).toEqual(["https://e.com/a", "https://e.com/b"]);
  });
});

describe("in another log", () => {
  const verbose = (name) => [
    "* ALPN: offers h2",
    `> GET /${name} HTTP/1.1`,
    `> Host: ${name}.com`,
    ">",
    "< HTTP/1.1 200 OK",
    `< Link: ${link(name)}`,
    "<",
  ];
  const behind = (prefix, lines) => lines.map((line) => `${prefix}${line}\n`);
  const contexts = (input) => read(input).records.map(({ context, values }) => [context, ...values]);
  const BOTH = [..."ab"].map((name) => [`https://${name}.com/${name}`, link(name)]);
  const NOISE = ["Status: pulling", '{"level":"info"}', "<testsuite>", 'say "hi', ...Array(200).fill("compiling")];

  test.each([
    ...PREFIXES.map(({ name, sample }) => [name, sample]),
    ["colours", "\x1b[36mweb-1 |\x1b[0m "],
    ["no prefix", ""],
  ])("%s", (_, prefix) => {
    const input = behind(prefix, [...NOISE, ...verbose("a"), "done", ...verbose("b")]).join("");
    expect(contexts(input)).toEqual(BOTH);
    expect(headers.bid(Buffer.from(input), {})).toBeGreaterThan(60);
  });

  test("services that write at once keep their own requests", () => {
    const other = behind("b-1 | ", verbose("b"));
    const mixed = behind("a-1 | ", verbose("a")).map((line, index) => `${line}db-1 | ready\n${other[index]}`);
    expect(contexts(mixed.join(""))).toEqual(BOTH);
  });

  test("heads as they were sent, with the CRs that rsyslog writes", () => {
    const lines = `${head("a")}a body\n${head("b")}`.replaceAll("\r", "#015").split("\n");
    expect(read(behind("Mar  4 10:00:00 web1 job[8]: ", lines).join("")).values).toEqual(numbered("ab"));
  });

  test("in a body, a prefix is text", () => {
    const result = read(head("a") + behind("web-1 | ", verbose("no")).join(""));
    expect(result).toMatchObject({ values: numbered("a"), notices: [expect.stringContaining("looks like a Link")] });
  });

  test("an access log stays one, and its lines are noticed in a dump", () => {
    const access = `web-1 | ::1 - - [04/Mar/2026:10:00:00 +0000] "GET / HTTP/1.1" 200 2 "${link("c")}"\n`;
    const dump = behind("job-1 | ", verbose("a")).join("");
    expect(headers.bid(Buffer.from(access + dump), {})).toBeLessThan(20);
    expect(read(dump + access).notices).toEqual([expect.stringContaining(`1: the line at byte ${dump.length} `)]);
  });
});

test("--scheme serves a request that shows none", () => {
  const input = `GET /a HTTP/1.1\nHost: e.com\n\n${head("a")}`;
  expect(read(input, { scheme: "https" }).records[0].base).toBe("https://e.com/a");
});

describe("plain blocks", () => {
  test("each is a response, and a body ends them", () => {
    const input = `Server: x\nLink: ${link("a")}\n\n:status: 404\nlink: ${link("b")}\n\n<html>\nLink: </no>\n`;
    expect(read(input)).toMatchObject({ values: numbered("ab"), records: [{ status: undefined }, { status: 404 }] });
  });
});

describe("damage", () => {
  test("a line over the limit costs only itself", () => {
    const result = read(head("x".repeat(200), `Link: ${link("a")}\n`) + head("b"), { maxLength: 100 });
    expect(result.values).toEqual(numbered("ab"));
    expect(result.damage).toEqual([expect.stringContaining("1: a line is longer than 100 bytes")]);
  });

  test("a head without end is not kept", () => {
    const result = read(head("a", "Link: </a>\n".repeat(50)), { maxLength: 100 });
    expect([result.values[0].length, result.damage]).toEqual([8, [expect.stringContaining("rest of the head")]]);
  });

  test("half a line before a gap is dropped", () => {
    const result = read([`${head("a").slice(0, -2)}Link: </ha`, GAP, `lf>\r\nLink: </no>\r\n\r\n${head("b")}`]);
    expect([result.values, result.damage]).toEqual([numbered("ab"), []]);
  });

  test("a file with no response says so", () => {
    expect(readAll(headers, "some text\n").notices).toEqual([expect.stringContaining("--format")]);
  });
});
