import { expect, test } from "vitest";
import { MAX_NAMES } from "../../src/ingest/output/tally.ts";
import { summarize } from "../../src/node/logs.ts";
import { count, extract } from "./pipeline.ts";

test("a key holds each field as a row would, and the largest group comes first", async () => {
  const log = [
    { status: 404, link: "</b>; rel=UP; a=1; a=2" },
    { status: 200, link: "<//E.com:1/é>; rel=up; a" },
    { status: 200, link: "<//e.com/>; rel=up; a" },
    { link: '</c>; rel=up; a="\\""' },
  ].map((line) => `${JSON.stringify(line)}\n`);
  const { stats } = await count(log.join("").repeat(2), { by: ["rel", "status", "href.host", "params.a"] });
  expect(stats.groups).toEqual([
    { key: ["up", 200, "e.com", true], links: 4 },
    { key: ["up", 404, null, ["1", "2"]], links: 2 },
    { key: ["up", null, null, '"'], links: 2 },
  ]);
});

test("past the cap, frequent groups stay, and the error bounds what they lost", async () => {
  const lines = Array.from({ length: 4 * MAX_NAMES }, (_, index) => `</${index % 2 ? index : "hot"}>; rel=x`);
  const { stats } = await count(lines.join("\n"), { by: ["href"] });
  const [{ key, links }] = stats.groups;
  expect(stats).toMatchObject({ exact: false, links: lines.length });
  expect(stats.groups.length).toBeLessThanOrEqual(MAX_NAMES);
  expect(key).toEqual(["/hot"]);
  expect(links).toBeLessThanOrEqual(lines.length / 2);
  expect(links + stats.maxError.groups).toBeGreaterThanOrEqual(lines.length / 2);
});

test("long cells are cut, and are one group if they start alike", async () => {
  const start = `/${"a".repeat(255)}`;
  const { stats } = await count(`<${start}1>; rel=x\n<${start}2>; rel=x\n`, { by: ["href", "rel"] });
  expect(stats.groups).toEqual([{ key: [`${start}…`, "x"], links: 2 }]);
});

test.each([["rel,href"], ["rel, href"], [["rel", "href", "rel"]]])("summarize takes by: %j", async (by) => {
  const stats = await summarize(new Blob(["</a>; rel=up\n"]), { by });
  expect(stats).toMatchObject({ by: ["rel", "href"], groups: [{ key: ["up", "/a"], links: 1 }] });
});

test("CSV quotes each cell with a semicolon, at which a spreadsheet may split", async () => {
  const line = `${JSON.stringify({ url: "/u;=1", link: '</a;=2>; rel=up; title="t;=3"' })}\n`;
  const { bytes } = await extract(line.repeat(3), { output: "csv", fields: ["url", "rel", "href", "params.title"] });
  expect(`${bytes}`).toBe('"/u;=1",up,"/a;=2","t;=3"\n'.repeat(3));
});
