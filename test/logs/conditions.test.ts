import { expect, test } from "vitest";
import { parseCondition } from "../../src/ingest/conditions.ts";
import { summarize } from "../../src/node/logs.ts";
import { count, extract } from "./pipeline.ts";

const LINES = [
  { url: "https://Shop.example/a?q", status: 200, link: "</f>; rel=preload; as=font; crossorigin; sz=12" },
  { url: "https://shop.example/api/b", status: 304, link: '<//CDN.example:8/s>; rel=Next; type="Text/CSS"; sz=9' },
  { url: "/c", host: "old.example", status: 404, link: '</h>; rel=help; anchor="#x"; hreflang=de; hreflang=en' },
  { link: '</n>; rel="http://e.com/a,b"; title="a,b"; rt="x y"; time=5; sz=big' },
];
// Each comes several times, because the scanner takes over only once it has seen a layout.
const LOG = LINES.map((line) => `${JSON.stringify(line)}\n`.repeat(3)).join("");

test.each([
  ["as=font", [1]],
  ["AS = font", [1]],
  ["as=Font", []],
  ["params.as=font", [1]],
  ["as!=font", [2, 3, 4]],
  ["anchor!=#x", [1, 2, 4]],
  ["crossorigin", [1]],
  ["crossorigin=", [1]],
  ["crossorigin!=*", [2, 3, 4]],
  ["type=text/*", [2]],
  ["hreflang=en", [3]],
  ["hreflang!=en", [1, 2, 4]],
  ["title=a,b", [4]],
  ["as=font,style", []],
  ["rt=y", [4]],
  ["sz>9", [1]],
  ["sz<=9", [2]],
  ["time=5", [4]],
  ["params.time>4", [4]],
  ["rel!=next", [1, 3, 4]],
  ["rel=next,help", [2, 3]],
  ["rel=http://e.com/a,b", [4]],
  ["rel~^(NEXT|help)$", [2, 3]],
  ["status=2xx", [1]],
  ["status=200,4xx", [1, 3]],
  ["status!=200", [2, 3]],
  ["status!=*", [4]],
  ["status>=304", [2, 3]],
  ["status<304", [1]],
  ["href=/f", [1]],
  ["href=*example/f", [1]],
  ["href.host=cdn.example", [2]],
  ["href.host!=shop.example", [2]],
  ["href.host!=shop.example,cdn.example", []],
  ["url.host=SHOP.example", [1, 2]],
  ["url.host!=shop.example", [3]],
  ["url.path=/a", [1]],
  ["url.path~^/api/", [2]],
])("%s keeps %j", async (where, kept) => {
  const { rows } = await extract(LOG, { where });
  expect(rows.map(({ record }) => Math.ceil(record / 3))).toEqual(kept.flatMap((line) => [line, line, line]));
  expect((await count(LOG, { where })).stats.links).toBe(rows.length);
});

test("url.host is the URL's, or else the logged host, or else the base's", async () => {
  const log = [...LINES, { url: "//d", link: "</d>; rel=up" }].map((line) => JSON.stringify(line)).join("\n");
  const { rows } = await extract(log, { fields: ["url.host"], base: "https://base.example/" });
  expect(rows.map((row) => row["url.host"])).toEqual([
    "shop.example",
    "shop.example",
    "old.example",
    null,
    "base.example",
  ]);
});

test.each([
  ["", "Give name=value"],
  ["!crossorigin", "Give name=value"],
  ["as!~font", "Give name=value"],
  ["status=ok", "Give a status"],
  ["status=>400", "Give a status"],
  ["status==200", "one operator"],
  ["status>4xx", "with a number"],
  ["status>=400 and rel=next", "with a number"],
  ["href>5", "with a number"],
  ["day>=2026-03-02", "--since and --until"],
  ["href~(", "Invalid regular expression"],
  ["href.path=/a", "There is no field"],
  ["a/b=c", "no field or parameter"],
])("%j is refused", (text, message) => {
  expect(() => parseCondition(text)).toThrow(message);
});

test.each([
  [{ where: "status=418" }, ["no link is left: --where status=418 dropped every one"]],
  [{ where: "status=200" }, []],
])("a program hears whether %j dropped every link", async (options, expected) => {
  const notices = [];
  await summarize(new Blob([LOG]), { ...options, onNotice: ({ message }) => notices.push(message) });
  expect(notices).toEqual(expected);
});
