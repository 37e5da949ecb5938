// However a line arrives, it gives the rows that it gives bare.

import { describe, expect, test } from "vitest";
import { prefixEnds } from "../../src/ingest/framing/prefixes.ts";
import { LAYOUTS, WRAPPERS } from "../fuzz/log-lines.ts";
import { Random } from "../fuzz/random.ts";
import { extract } from "./pipeline.ts";
import { PREFIXES } from "./producers.ts";

const NOW = "2026-03-04T10:00:00.123456789Z";
const TIME = { iso: "2026-12-21T05:54:37+00:00", common: "21/Dec/2026:05:54:37 +0000", unix: 1797832477.25 };
const fields = ["record", "context", "rel", "href", "params", "url", "status"];
/** Without bare values, and without the layout that has the Link field in the place of the referer. */
const MIXABLE = LAYOUTS.filter((_, index) => index !== 0 && index !== 6);
const NOISE = [
  "Listening on port 8080",
  "2026/03/04 10:00:00 [notice] 1#1: start worker processes",
  '{"level":"info","msg":"ready"}',
  "",
];

function anyLine(random, number, layout) {
  const title = () =>
    random.pick([
      "",
      '; title="a, b"',
      '; title="é \\"q\\" {x}"',
      `; title="${"long ".repeat(random.pick([9, 9, 9, 7000]))}"`,
    ]);
  const value = random.list(
    1,
    3,
    () =>
      `<${random.pick(["?p=", "/a,b/", "https://cdn.example/"])}${number}>; rel="${random.pick(["next", "prev up"])}"${title()}`,
  );
  const request = {
    path: `/items/${number}?a=b`,
    agent: "curl/8",
    referer: "-",
    host: "h.example",
    status: random.pick([200, 404]),
    time: TIME,
  };
  return layout[0](request, value.join(", "));
}

const pieces = (text, size) => text.match(new RegExp(`[^]{1,${size}}`, "g")) ?? [""];
const tagged = (parts, write) => parts.map((text, index) => write(text, index < parts.length - 1 ? "P" : "F"));
/** Each gives the parts of a line on a stream. */
const SPLITTERS = [
  (line, stream, size) => tagged(pieces(line, size), (text, tag) => `${NOW} ${stream} ${tag} ${text}`),
  (line, stream, size) => pieces(`${line}\n`, size).map((log) => JSON.stringify({ log, stream, time: NOW })),
  (line, stream) => tagged(pieces(line, 8192), (message, logtag) => JSON.stringify({ stream, logtag, message })),
];

/** `starts` has the number of the stored line where each bare line starts. */
async function expectSameRows(random, bare, stored, starts) {
  const { rows } = await extract(bare.join("\n"), { fields, format: "access" });
  const result = await extract(`${stored.join("\n")}\n`, { fields, chunkSize: random.pick([97, 5000, 1 << 18]) });
  const byRecord = (a, b) => a.record - b.record;
  expect(new Set(rows.map(({ record }) => record)).size).toBe(bare.filter((line) => !NOISE.includes(line)).length);
  expect(result.rows.sort(byRecord)).toEqual(
    rows.map((row) => ({ ...row, record: starts[row.record - 1] })).sort(byRecord),
  );
  expect([result.notices, result.report.firstDamage]).toEqual([[], []]);
}

const anyLines = (random) =>
  Array.from({ length: 30 }, (_, number) =>
    number > 0 && random.oneIn(6) ? random.pick(NOISE) : anyLine(random, number, random.pick(MIXABLE)),
  );

describe.each(Array.from({ length: 12 }, (_, seed) => seed))("seed %d", (seed) => {
  test("wrapped, prefixed and mixed lines", async () => {
    const random = new Random(seed);
    const bare = anyLines(random);
    const stored = [];
    const starts = bare.map((line) => {
      const inner = random.oneIn(4) ? random.pick(PREFIXES).sample + line : line;
      const parts = (random.oneIn(5) ? inner : random.pick(WRAPPERS.slice(0, 10))(inner, random.below(300))).split(
        "\n",
      );
      return stored.push(...parts) - parts.length + 1;
    });
    await expectSameRows(random, bare, stored, starts);
  });

  test("lines in parts, on two streams that interleave", async () => {
    const random = new Random(seed);
    const bare = anyLines(random);
    const split = SPLITTERS[seed % SPLITTERS.length];
    const streams = { stdout: [], stderr: [] };
    for (const [index, line] of bare.entries()) {
      const stream = random.pick(["stdout", "stderr"]);
      streams[stream].push(
        ...split(line, stream, line.length > 5000 ? 16384 : random.pick([40, 150, 16384])).map((text) => ({
          index,
          text,
        })),
      );
    }
    const [stored, starts] = [[], []];
    while (streams.stdout.length + streams.stderr.length > 0) {
      const { index, text } = random.pick(Object.values(streams).filter(({ length }) => length > 0)).shift();
      stored.push(text);
      starts[index] ??= stored.length;
    }
    await expectSameRows(random, bare, stored, starts);
  });
});

describe.each(PREFIXES)("the prefix of $name", ({ sample }) => {
  const prefixed = (...lines) => lines.map((line) => `${sample}${line}\n`).join("");

  test("is known whole", () => expect(prefixEnds(`${sample}x`).at(-1)).toBe(sample.length));

  test.each([
    ["a value", prefixed("</n>; rel=next"), null],
    [
      "a text line",
      prefixed('::1 - - [04/Mar/2026:10:00:00 +0000] "GET /a HTTP/1.1" 206 5 "-" "curl/8" "</n>; rel=next"'),
      206,
    ],
    ["a JSON record", prefixed('{"status":206,"link":"</n>; rel=next"}'), 206],
    [
      "a header dump",
      prefixed("> GET /a HTTP/2", "> Link: </c>; rel=up", ">", "< HTTP/2 206", "< link: </n>; rel=next", "<"),
      206,
    ],
  ])("may stand before %s", async (_, file, status) => {
    const { rows, notices } = await extract(file, { fields: ["target", "status"] });
    expect([rows, notices]).toEqual([[{ target: "/n", status }], []]);
  });
});

test.each(SPLITTERS.map((split) => [split(`{"a":"${"a".repeat(9000)}","link":"</n>; rel=next"}`, "stdout", 8192)[0]]))(
  "a line without its last part is damage (%#)",
  async (part) => {
    const { rows, report } = await extract(`{"link":"</a>; rel=up"}\n${part}\n`, { fields: ["target"] });
    expect([rows, report.firstDamage]).toEqual([
      [{ target: "/a" }],
      [{ record: 2, message: expect.stringContaining("last part") }],
    ]);
  },
);
