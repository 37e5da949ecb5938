// test/integration/report.test.ts looks at the page in a browser.

import { expect, test } from "vitest";
import { renderReport } from "../../src/report/page.ts";
import { chart, toTimeline } from "../../src/report/timeline.ts";
import { finding, reportData } from "./data.ts";

const textOf = (more) =>
  renderReport(reportData(more))
    .replace(/<style>.*<\/style>/s, "")
    .replaceAll("<wbr>", "")
    .replace(/(?:<[^>]*>|\s)+/g, " ")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

test.each([
  ["2026-03-02T01", "hour", 1],
  ["2026-03-09T00", "hour", 168],
  ["2026-03-09T01", "day", 8],
  ["2027-02-01T00", "month", 12],
  ["2046-01-01T00", "year", 21],
  ["9999-12-31T23", "century", 80],
])("links up to %s are drawn by %s", (last, unit, length) => {
  const hours = [
    ["2026-03-02T01", 1],
    [last, 2],
  ];
  const { bars, unit: chosen } = toTimeline(hours);
  expect([chosen.name, bars.length, bars.reduce((sum, links) => sum + links)]).toEqual([unit, length, 3]);
  expect(renderReport(reportData({ hours }))).not.toMatch(/NaN|undefined|Infinity/);
});

test("a gap is a period without links", () => {
  expect(textOf()).toContain("2 Mar 2026, 01:00 4 2 Mar 2026, 02:00 0 2 Mar 2026, 03:00 6");
});

test("links without a time are counted apart", () => {
  expect(textOf({ hours: [[null, 10]] })).toContain("No link in this input has a time.");
  expect(
    textOf({
      hours: [
        ["2026-03-02T01", 9],
        [null, 1],
      ],
    }),
  ).toContain("for lack of a time: 1 link.");
});

test("tables are ranked, and add up to all links", () => {
  const text = textOf();
  expect(text).toContain("Share next 7 70.0% up 3 30.0% Target hosts");
  expect(text).toContain("e.com 4 40.0% no host 6 60.0%");
  expect(text).toContain("https://e.com/a 4 40.0% all others 6 60.0%");
});

test("a finding has its count, its times, an example and a fix", () => {
  expect(textOf()).toContain(
    "error single-quotes 3 × First 2 Mar 2026, 01:30 Last 2 Mar 2026, 03:00 a.log:7: single quotes around the value </a>; rel= 'next' , </b>; rel=up Fix: use double quotes",
  );
  expect(textOf({ findings: [finding({ first: null, last: null })] })).toContain("3 × a.log:7:");
});

test("unread input, filters and counts that are not exact are said", () => {
  expect(textOf()).not.toMatch(/could not be read|Not exact|Only links/);
  const text = textOf({
    stats: { unread: 12, maxError: { hosts: 5, groups: 6 } },
    targetsError: 7,
    filters: ["--rel next"],
    notes: { shown: ["a.log:3: cut short"], more: 11 },
  });
  expect(text).toMatch(/pass --rel next 12 records or files could not be read.* a\.log:3: cut short and 11 more/);
  expect(text.match(/(?<=up to )\d(?= too low)/g)).toEqual(["6", "5", "7"]);
  expect(text).not.toContain("no host");
});

test("a report of nothing", () => {
  const stats = { links: 0, values: 0, rels: {}, hosts: {} };
  const text = textOf({ stats, hours: [], targets: [], findings: [] });
  expect(text.match(/There are no/g)).toHaveLength(5);
});

test("the marks of a scale are written alike", () => {
  const { markup } = chart(toTimeline([["2026-03-02T01", 13_000]]));
  expect([...markup.matchAll(/class="rule".*?<span>(.*?)</g)].map(([, mark]) => mark)).toEqual([
    "0",
    "5k",
    "10k",
    "15k",
  ]);
});
