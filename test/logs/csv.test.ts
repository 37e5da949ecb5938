import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { csv } from "../../src/ingest/readers/csv/index.ts";
import { RowScanner } from "../../src/ingest/readers/csv/rows.ts";
import { bids, crlf, GAP, readAll, readOnce } from "./containers.ts";

const VALUE = '</a,b>; rel="next", </c>; rel="last"';
const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;
const URL = "https://e.com/x";
const table = (separator, names = ["url", "status", "link"]) =>
  `${names.join(separator)}\n${[URL, 404, quote(VALUE)].join(separator)}\n${[URL, 200, ""].join(separator)}\n`;
const read = (input, options) => readAll(csv, input, options);

describe("tables", () => {
  test.each([
    ["commas", table(","), 2],
    ["semicolons", table(";"), 2],
    ["tabs", table("\t"), 2],
    ["bars", table("|"), 2],
    ["spaces after commas", table(", "), 2],
    ["a declared separator", `sep=~\n${table("~")}`, 3],
    ["CRLF and no last newline", crlf(table(",")).trimEnd(), 2],
    ["a title", `Link report, May\n\n${table(",")}`, 4],
    ["a header after row 30", `${"A line of the title\n".repeat(500)}${table(",")}`, 502],
    ["bars between spaces", table(" | ", ["url", "status", "link"]), 2],
    ["a padded title, and empty rows", `Link;;\n;;\n${table(";")};;\n\n`, 4],
    ["other names", table(",", ['"Page URL"', "HTTP Status Code", "Link Header"]), 2],
    ["nginx's names", table(",", ["#request_url", "status", "sent_http_link"]), 2],
    ["a link column that is the page", table(",", ["link", "status", "resp_link_values"]), 2],
    ["tabs without quotes", table("\t").replace(quote(VALUE), VALUE), 2],
    ["commas without quotes", `url,link,status\n${URL},${VALUE},404\n${URL},-,200\n`, 2],
    ["backslashes", table(",").replace(quote(VALUE), JSON.stringify(VALUE)), 2],
    ["inner quotes that are not doubled", table(";").replace(quote(VALUE), `"${VALUE} "`), 2],
    ["a repeated header", `${table(",")}url,status,link\n`, 2],
    ["scheme, host and path", `scheme,host,path,status,link\nhttps,e.com,/x,404,${quote(VALUE)}\n,,,,NULL`, 2],
  ])("%s", (_, input, number) => {
    expect(bids(csv, input)).toBe(true);
    const { records, damage, count } = read(input);
    expect(records).toMatchObject([
      { record: number, values: [VALUE], base: URL, context: URL, url: URL, status: 404 },
    ]);
    expect([damage, count]).toEqual([[], 2]);
  });

  test("one column, quoted or not", () => {
    expect(read(`Link\n${VALUE}\n${quote(VALUE)}\n`).values).toEqual([
      [2, VALUE],
      [3, VALUE],
    ]);
  });

  test("quoted newlines, and a column for each field line", () => {
    const input = 'note,Link 1,Link 2\n"a\nb","</a>; rel=x\r\n</b>; rel=y",</é>\nc,,</d>\n';
    for (const encoding of ["utf8", "latin1"]) {
      expect(read(Buffer.from(input, encoding)).values).toEqual([
        [2, "</a>; rel=x", "</b>; rel=y", "</é>"],
        [5, "</d>"],
      ]);
    }
  });

  test("columns can be named", () => {
    const options = { field: "my value", urlField: "WHERE", base: "https://o.com/" };
    expect(read("link,where,url,My_Value\n</no>,/p#f,/no,</a>\n", options).records).toMatchObject([
      { values: ["</a>"], url: "/p#f", context: "https://o.com/p" },
    ]);
  });

  test("a host without a scheme, and a separate query", () => {
    const input = "host,path,query,link\ne.com,/x,a=1,</a>\ne.com,/y?b,?b,</a>\ne.com,/z,-,</a>\n";
    expect(read(input).records[0]).toMatchObject({ url: "/x?a=1", host: "e.com", base: undefined });
    const bases = read(input, { scheme: "https" }).records.map(({ base }) => base);
    expect(bases).toEqual(["https://e.com/x?a=1", "https://e.com/y?b", "https://e.com/z"]);
  });

  test.each([
    ["@timestamp", "2026-03-04 10:00:01.000"],
    ["time_local", "04/Mar/2026:11:00:01 +0100"],
    ["time_taken,ts", "15,1772618401"],
    ["date,time", "2026-03-04,10:00:01"],
    ["Last Modified Date,Crawl Timestamp", "2020-01-01T00:00:00Z,2026-03-04T10:00:01Z"],
  ])("the time is in %s", (names, cells) => {
    const { records } = read(`${names},link\n${cells},</a>\n`, { needs: { time: true } });
    expect(records).toMatchObject([{ time: Date.UTC(2026, 2, 4, 10, 0, 1) }]);
  });

  test.each([
    ["2026-03-04,9:30", 9],
    ["2026-03-04,9:30:00 PM", 21],
    [",2026-03-04 12:30 am", 0],
  ])("%s is in the hour %d", (cells, hour) => {
    const { records } = read(`date,time,link\n${cells},</a>\n`, { needs: { time: true } });
    expect(records).toMatchObject([{ time: Date.UTC(2026, 2, 4, hour, 30) }]);
  });

  test.each(["03/04/2026 10:00", "46085.5"])("the time %s is left out, with a notice", (time) => {
    const result = read(`date,link\n${time},</a>\n`, { needs: { time: true } });
    expect(result).toMatchObject({ records: [{ time: undefined }], notices: [expect.stringMatching(/^2: a time/)] });
  });

  test("any cells are passed over, also beyond the sample", () => {
    const cell = fc.string({ unit: fc.constantFrom('"', ",", "\n", "\r", " ", "\\", "é", "x") });
    const start = `a,link,b\n${`${"x".repeat(999)},,\n`.repeat(70)}`;
    const property = fc.property(fc.array(fc.tuple(cell, cell)), fc.integer({ min: 1, max: 40 }), (rows, size) => {
      const text = rows.map(([one, other]) => `${quote(one)},${quote(VALUE)},${quote(other)}\r\n`).join("");
      const { records, damage } = readOnce(csv, [start + text], size);
      expect([records.map(({ values }) => values), damage]).toEqual([rows.map(() => [VALUE]), []]);
    });
    fc.assert(property, { numRuns: 40 });
  });
});

describe("a cell that holds a log", () => {
  const ACCESS =
    '::1 - - [04/Mar/2026:10:00:01 +0000] "GET /x HTTP/1.1" 404 2 "-" "curl, like wget" "</é>; rel=\\x22a\\x22"';
  const JSON_LINE = JSON.stringify({ url: "/x", status: 404, link: '</é>; rel="a"' });
  const HEAD = 'HTTP/1.1 404 Not Found\r\nServer: x\r\nLink: </é>; rel="a"\r\n\r\n';
  const FOUND = { values: ['</é>; rel="a"'], url: "/x", status: 404, time: Date.UTC(2026, 2, 4, 10, 0, 1) };
  const exported = (name, cell, before = 1) =>
    `@timestamp,path,${name}\n${"2026-03-04 09:00:00,/var/log/a,starting <web>\n".repeat(before)}2026-03-04 10:00:01,/x,${quote(cell)}\n`;

  test.each([
    ["a line of text", exported("@message", ACCESS)],
    ["a JSON record", exported("details", JSON_LINE)],
    ["a head, which takes the row's request", exported("response", HEAD)],
    ["a line after many others", exported("_raw", ACCESS, 100)],
    ["the column in --field", exported("details", ACCESS), "details"],
  ])("%s", (_, input, field) => {
    expect(csv.bid(Buffer.from(input), { field })).toBe(65);
    expect(read(input, { field, needs: { time: true } })).toMatchObject({ records: [FOUND], damage: [], notices: [] });
  });

  test("a column is known by its name where no line shows in the head", () => {
    const { records, damage } = readOnce(csv, [exported("message", ACCESS, 2000)], 4096);
    expect([records.map(({ record: number }) => number), damage]).toEqual([[2002], []]);
  });

  test("a table of one column", () => {
    const input = `message\n${quote(ACCESS)}\n`;
    expect([csv.bid(Buffer.from(input), {}), read(input).values]).toEqual([65, [[2, ...FOUND.values]]]);
  });

  test.each([
    ["a request line", "request,hints\nGET / HTTP/1.1,\n"],
    ["values under an unknown name", `meta,hints\n${quote('{"a":1}')},</a>; rel=x\n`],
    ["the client's field", "url,http_link\n/,</a>; rel=x\n"],
  ])("%s: the Link column must still be named", (_, input) => {
    expect(read(input)).toMatchObject({ records: [], damage: [expect.stringContaining("no Link column")] });
  });
});

describe("damage", () => {
  // Past the sample, rows are read as their chunks come.
  const start = `url,link\n${"x".repeat(99).concat(",\n").repeat(699)}`;
  const row = (name) => `/,"</${name}>; rel=""x"""\n`;
  const found = (number, name) => [700 + number, `</${name}>; rel="x"`];

  test("a missing column names the flag", () => {
    expect(bids(csv, "url,value\n/,</a>\n")).toBe(true);
    expect(read("url,value\n/,</a>\n").damage).toEqual([
      '0: no Link column among "url", "value"; name the one that holds the field with --field',
    ]);
    expect(read(table(","), { field: "x" }).damage).toEqual([expect.stringMatching(/no column "x" .*--field/)]);
    expect(read(table(","), { urlField: "x" }).damage).toEqual([expect.stringContaining("--url-field")]);
    expect(read(`${URL},</a>\n`).damage).toEqual([expect.stringMatching(/no header row.*--field/)]);
    expect(read("").damage).toEqual([]);
  });

  test("an unclosed quote costs only its row", () => {
    const result = read(`${start}/,"</no>\n/,"</no>\n/,</a>; rel="x"\n${row("b")}/,"</no>\n/,</c>`);
    expect(result.values).toEqual([found(3, "a"), found(4, "b"), [706, "</c>"]]);
    expect(result.damage.map((text) => text.slice(0, 18))).toEqual([701, 702, 705].map((n) => `${n}: a quoted cell`));
  });

  test("a row with too many cells is reported", () => {
    const result = read(`${start}/a,b,"</no>"\n${row("a")}`);
    expect([result.values, result.damage]).toEqual([[found(2, "a")], [expect.stringContaining("701: the row has 3")]]);
  });

  test("a row of more cells than the limit is reported", () => {
    const result = readOnce(csv, [`${start}/,${"</no>,".repeat(70_000)}\n/,${"</x>,".repeat(65_534)}</x>\n`], 5000);
    expect(result.records.map(({ record: number }) => number)).toEqual([702]);
    expect(result.damage).toEqual(["701: the row has over 65536 cells and was skipped"]);
  });

  test("a row over the limit is skipped", () => {
    const result = read(`${start}"${"x\n".repeat(200)}",</no>\n${row("a")}`, { maxLength: 200 });
    expect(result.values).toEqual([found(202, "a")]);
    expect(result.damage).toEqual([expect.stringContaining("701: the row is longer than 200 bytes")]);
  });

  test("half a row is dropped at a gap", () => {
    const result = read([`${start}${row("a")}/,"</ha`, GAP, `lf>"\n${row("b")}`]);
    expect([result.values, result.damage]).toEqual([[found(1, "a"), found(3, "b")], []]);
  });
});

test.each([
  [
    "a list of pairs",
    (link) => [
      { name: "server", value: "x" },
      { name: "Link", value: link },
    ],
  ],
  [
    "a list of lists",
    (link) => [
      ["server", "x"],
      ["Link", link],
    ],
  ],
  ["an object", (link) => ({ server: "x", link })],
])("a cell of the response's headers as %s takes the row's URL, and the request's do not count", (_, write) => {
  const cell = (link) => `"${JSON.stringify(write(link)).replaceAll('"', '""')}"`;
  const row = `${URL},${cell("</c>; rel=up")},${cell(VALUE)},404\n`;
  const { records, notices } = readAll(csv, `url,request_headers,response_headers,status\n${row}`);
  expect([records, notices]).toMatchObject([[{ values: [VALUE], base: URL, status: 404 }], []]);
});

test("a wrapped line without a sign of a link is counted, and not unquoted", () => {
  const row = (value) =>
    `2026-03-02T01:30:00Z,"::1 - - [02/Mar/2026:01:30:00 +0000] ""GET /a HTTP/1.1"" 200 5 ""${value}"""\n`;
  const header = "@timestamp,@message\n";
  const text = header + row("-").repeat(5000) + header + row("</b>; rel=up");
  const unquote = vi.spyOn(RowScanner.prototype, "unquote");
  const results = [false, true].map((time) => {
    unquote.mockClear();
    const { count, records } = readOnce(csv, [text], 1 << 20, { needs: { time } });
    return [count, records.map(({ record, values }) => [record, values]), unquote.mock.calls.length < 5000];
  });
  unquote.mockRestore();
  expect(results).toEqual([true, false].map((isFast) => [5001, [[5003, ["</b>; rel=up"]]], isFast]));
});
