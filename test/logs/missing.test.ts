import { describe, expect, test } from "vitest";
import { missing } from "./pipeline.ts";

const RESPONSES = [
  ["/a", 200, "</a>; rel=canonical, </f>; rel=preload; as=font"],
  ["/b", 200, "</s>; rel=preload; as=style"],
  ["/c", 404, ""],
  ["/d", 200, '</d>; rel="up Canonical"'],
  ["/e", 200, "</e> rel=canonical"],
  ["/f", 200, "</f>"],
];

const LAYOUTS = {
  nginx: (url, status, link, day) =>
    `192.0.2.1 - - [0${day}/Mar/2026:10:00:00 +0000] "GET ${url} HTTP/1.1" ${status} 5 "-" "curl" "${link.replaceAll('"', "\\x22") || "-"}"\n`,
  JSON: (url, status, link, day) =>
    `${JSON.stringify({ time: `2026-03-0${day}T10:00:00Z`, url, status, link: link || undefined })}\n`,
  dump: (url, status, link, day) =>
    `GET ${url} HTTP/1.1\r\n\r\nHTTP/1.1 ${status} X\r\nDate: 0${day} Mar 2026 10:00:00 GMT\r\n${link && `Link: ${link}\r\n`}\r\n`,
};

describe.each(Object.entries(LAYOUTS))("in a %s log", (_, write) => {
  const log = RESPONSES.map((response, index) => write(...response, index + 1)).join("");

  test.each([
    [{ rel: "canonical" }, "/b /c /f"],
    [{ rel: ["canonical", "preload"] }, "/c /f"],
    [{ rel: "canonical", defaultRel: "canonical" }, "/b /c"],
    [{ rel: "canonical", where: "status=2xx" }, "/b /f"],
    [{ rel: "canonical", where: "url.path!=/b" }, "/c /f"],
    [{ rel: "canonical", since: "2026-03-03", until: "2026-03-06" }, "/c"],
    [{ rel: "preload", where: "as=font" }, "/b /c /d /e /f"],
    [{ rel: "preload", where: ["as=style", "status=200"] }, "/a /d /e /f"],
  ])("%j is missed by %s", async (options, expected) => {
    const { rows } = await missing(log, options);
    expect(rows.map(({ url }) => url).join(" ")).toBe(expected);
  });
});

test("lines that are no response miss nothing", async () => {
  const log = `${LAYOUTS.JSON("/a", 200, "", 1)}{"level":"info","msg":"started"}\n\n`;
  expect((await missing(log, { rel: "next" })).rows).toEqual([{ record: 1, url: "/a", status: 200 }]);
});

test.each([
  ["original", 0],
  ["last", 0],
  ["next", 1],
])("a TimeMap that comes in parts is one record: %s is missed %i times", async (rel, count) => {
  const timeMap = `<http://a>; rel=original,\n${"<http://a/1>; rel=memento,\n".repeat(20_000)}<http://z>; rel=last`;
  expect((await missing(timeMap, { rel })).rows).toHaveLength(count);
});
