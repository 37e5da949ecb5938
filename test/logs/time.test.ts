import { describe, expect, test } from "vitest";
import { toJob } from "../../src/ingest/job.ts";
import { extract } from "./pipeline.ts";

const AT = "2026-03-02T01:30:00.000Z";
const FINE = "2026-03-02T01:30:00.123Z";
const LINK = "</a>; rel=up";
const jsonLine = (time) => `{"time":${time},"status":200,"link":"${LINK}"}\n`;

async function timesOf(input, options) {
  return (await extract(input, { fields: ["time"], ...options })).rows.map(({ time }) => time);
}

test.each([
  ['"2026-03-02T01:30:00Z"', AT],
  ['"2026-03-02T01:30:00"', AT],
  ['"2026-03-02T01:30Z"', AT],
  ['"2026-03-02 01:30:00,123"', FINE],
  ['"2026-03-02T01:30:00.123999999Z"', FINE],
  ['"2026-03-02T07:00:00+05:30"', AT],
  ['"2026-03-01T17:30:00-0800"', AT],
  ['"2026-03-02 02:30:00 +0100 CET"', AT],
  ['"2026/03/02 01:30:00"', AT],
  ['"01/Mar/2026:18:30:00 -0700"', AT],
  ['"[02/Mar/2026:01:30:00.123]"', FINE],
  ['"Mon, 02 Mar 2026 01:30:00 GMT"', AT],
  ['"Mon Mar  2 01:30:00 2026"', AT],
  ['"2026-03-02"', "2026-03-02T00:00:00.000Z"],
  ['"2024-02-29T23:59:59Z"', "2024-02-29T23:59:59.000Z"],
  ["1772415000", AT],
  ["1772415000.1239", FINE],
  ['"1772415000.123"', FINE],
  ["1772415000123", FINE],
  ["1772415000123999", FINE],
  ["1772415000123456789", FINE],
  ["1772415000123000000", FINE],
  ['"1772415000123999999"', FINE],
  ["999999999", "2001-09-09T01:46:39.000Z"],
  ['"20260302013000"', AT],
  ["20260302013000", AT],
  ["202603020130", AT],
  ['"20260302013000123"', FINE],
  ['"20260302T023000+0100"', AT],
  ['"2026-03-02 01:30:00 AM"', AT],
  ['"2026-03-02 1:30 p.m."', "2026-03-02T13:30:00.000Z"],
  ['"2026-03-02 12:30:00 AM"', "2026-03-02T00:30:00.000Z"],
  ['"2026-03-02 02:30:00 GMT+0100"', AT],
  ['"2026-03-02 02:30:00 UTC+1"', AT],
  ['"2026-03-02 02:30:00 CET"', AT],
  ['"2026-03-01 05:30:00 PM PST"', AT],
  ['"Mon Mar 02 2026 02:30:00 GMT+0100 (Central European Standard Time)"', AT],
  ['"Mar 2, 2026, 1:30:00 AM"', AT],
  ['"2026-03-02 01:30:00 IST"', null],
  ['"2026-03-02T01:30:00+99:00"', null],
  ["99999999999", null],
  ["17724150001239", null],
  ["0.25", null],
  ['"-"', null],
  ['"2026-02-29T01:30:00Z"', null],
  ['"2026-13-01T01:30:00Z"', null],
  ['"2026-03-02T24:30:00Z"', null],
  ['"1969-12-31T23:59:59Z"', null],
])("%s is %s", async (time, expected) => {
  // Several lines, because the scanner takes over only once it has seen a layout.
  expect(await timesOf(jsonLine(time).repeat(3))).toEqual([expected, expected, expected]);
});

const head = (date) => `HTTP/1.1 200 OK\r\nDate: ${date}\r\nLink: ${LINK}\r\n\r\n`;
const block = head("Sun, 01 Mar 2026 00:00:00 GMT");
const entry = {
  startedDateTime: "2026-03-02T02:30:00+01:00",
  request: { url: "https://e.com/" },
  response: { status: 200, headers: [{ name: "Link", value: LINK }] },
};

test.each([
  ["nginx", `192.0.2.1 - - [02/Mar/2026:02:30:00 +0100] "GET / HTTP/1.1" 200 5 "-" "curl" "${LINK}"\n`],
  [
    "HAProxy",
    `192.0.2.1:1 [02/Mar/2026:01:30:00.000] web app/one 0/0/0/1/1 200 9 - - ---- 1/1/0/0/0 0/0 {${LINK}} "GET / HTTP/1.1"\n`,
  ],
  ["Caddy", `{"ts":1772415000.0,"request":{"uri":"/"},"status":200,"resp_headers":{"Link":["${LINK}"]}}\n`],
  ["a dump", head("Mon, 02 Mar 2026 01:30:00 GMT")],
  [
    "WARC",
    `WARC/1.0\r\nWARC-Type: response\r\nWARC-Date: 2026-03-02T01:30:00Z\r\nContent-Length: ${block.length}\r\n\r\n${block}\r\n\r\n`,
  ],
  ["HAR", JSON.stringify({ log: { version: "1.2", entries: [entry] } })],
  ["CSV", `timestamp,status,link\n2026-03-02 01:30:00,200,${LINK}\n`],
  ["a date and a time under two keys", `{"date":"2026-03-02","time":"01:30:00","link":"${LINK}"}\n`],
  ["a date and a time under two labels", `date=2026-03-02 time=01:30:00 path=/ status=200 link="${LINK}"\n`],
  ["a time before JSON", `2026/03/02 01:30:00.000\tINFO\thandled request\t{"status": 200, "link": "${LINK}"}\n`],
  ["a time before a method", `2026-03-02 01:30:00 GET / 200 "${LINK}"\n`],
  ["CloudFront", `{"timestamp(ms)":"1772415000000","sc-status":"200","link":"${LINK}"}\n`],
  ["Akamai", `{"reqTimeSec":"1772415000.000","statusCode":"200","link":"${LINK}"}\n`],
  ["a wrapper", `2026-03-02T01:30:00.000000000Z stdout F {"status":200,"link":"${LINK}"}\n`],
  ["a line in a wrapper", `2026-03-09T00:00:00.000000000Z stdout F ${jsonLine(1772415000)}`],
])("%s gives the time, its day and its hour", async (_, input) => {
  const { rows } = await extract(input, { fields: ["time", "day", "hour"] });
  expect(rows).toEqual([{ time: AT, day: "2026-03-02", hour: "2026-03-02T01" }]);
});

describe("since and until", () => {
  const TIMES = ["2026-03-01T23:59:59.999Z", "2026-03-02T00:00:00.000Z", AT, "2026-03-03T00:00:00.000Z"];
  const log = TIMES.map((time) => jsonLine(`"${time}"`)).join("");

  test.each([
    [{ since: "2026-03-02" }, 1, 4],
    [{ until: "2026-03-02" }, 0, 1],
    [{ since: "2026-03-02", until: "2026-03-03" }, 1, 3],
    [{ since: "2026-03-02T01" }, 2, 4],
    [{ until: "2026-03-02T02:30+01:00" }, 0, 2],
    [{ since: new Date(AT) }, 2, 4],
  ])("%j keeps its start and not its end", async (options, from, to) => {
    expect(await timesOf(log, options)).toEqual(TIMES.slice(from, to));
  });

  test("a span counts back from now", async () => {
    const times = [200, 30, 2].map((hours) => new Date(Date.now() - hours * 3_600_000).toISOString());
    const recent = times.map((time) => jsonLine(`"${time}"`)).join("");
    expect(await timesOf(recent, { since: "24h" })).toEqual([times[2]]);
    expect(await timesOf(recent, { since: "1w", until: "1d" })).toEqual([times[1]]);
  });

  test("records without a time are dropped, and counted in a notice", async () => {
    const { rows, notices } = await extract(log + jsonLine("null").repeat(3), { until: "2027-01-01" });
    expect(rows).toHaveLength(4);
    expect(notices).toEqual(["3 records have no time, and were left out by --since or --until"]);
  });

  test.each(["", "2026", "2026-02-30", "2026-03-02T25:00", "3 days", new Date(Number.NaN)])(
    "%j is refused",
    (since) => {
      expect(() => toJob({ since })).toThrow("since must be a date");
    },
  );
});
