// Each entry of the table of producers has a sample. It must give its row, by the path that the entry states.

import { describe, expect, test } from "vitest";
import { allOf, PRODUCERS } from "../../src/ingest/producers/index.ts";
import { MAX_RANK } from "../../src/ingest/record/slot-numbers.ts";
import { extract, onWasm } from "./pipeline.ts";

const TIMES = 20;
const BASE = "https://shop.example/";

describe.each(PRODUCERS)("$name", ({ sample, logFormat, slow }) => {
  const lines = sample.split("\n");
  const file = `${[...lines.slice(0, -1), ...Array(TIMES).fill(lines.at(-1))].join("\n")}\n`;
  const formats = logFormat ? [{}, { logFormat }] : [{}];
  const flags = [{}, { base: BASE }, { scheme: "https" }];

  test.each(formats.flatMap((format) => flags.map((flag) => ({ ...format, ...flag }))))("with %j", async (options) => {
    const fields = ["target", "rel", "status", "url.path", "request.method"];
    const { rows, notices, report, counters } = await extract(file, { ...options, fields });
    const row = { target: "/b", rel: "next", status: 200, "url.path": "/a", "request.method": "GET" };
    expect([rows, notices, report.firstDamage]).toEqual([Array(TIMES).fill(row), [], []]);
    if (!onWasm) return;
    const { "a new layout": lessons = 0, "a comment or a directive": comments = 0, ...reasons } = counters.reasons;
    expect([reasons, lessons <= 1, comments]).toEqual([slow ? { [slow]: TIMES } : {}, true, lines.length - 1]);
  });
});

test("every key has a rank above 0", () => {
  const lists = [...allOf("keys"), ...allOf("weakKeys")];
  const counts = Object.keys(lists.at(-2)).map((slot) => lists.flatMap((list) => list[slot]?.split(" ") ?? []).length);
  expect(Math.max(...counts)).toBeLessThan(MAX_RANK);
});
