import { init } from "../../../src/index.ts";
import { count, extract } from "../../logs/pipeline.ts";
import { logFile } from "../log-lines.ts";
import { same, type Target } from "../target.ts";

const BASES = [
  undefined,
  undefined,
  "https://b.example/c/d;p?q#f",
  "http://b.example",
  "https://b.example/a/./b/",
  "urn:a:b",
];

async function read(bytes, options, chunkSize) {
  const { bytes: rows, report, notices } = await extract(bytes, { ...options, chunkSize });
  const { stats } = await count(bytes, { ...options, chunkSize });
  return { rows: rows.toString("latin1").split("\n"), report, notices, stats };
}

/** The scanner module's rows and counts, in any chunks, against those of the TypeScript readers. */
export const logs: Target = {
  name: "logs",
  inputs: 20,
  generate: (random) => ({
    ...logFile(random),
    chunkSize: random.pick([61, 1000, 1 << 18]),
    options: {
      base: random.pick(BASES),
      rel: random.pick([undefined, undefined, undefined, ["NEXT", "https://e.com/rel"]]),
      output: random.pick(["ndjson", "ndjson", "csv", "tsv"]),
      fields: random.pick([undefined, ["record", "anchor", "target", "file", "context"], ["record", "params", "url"]]),
      defaultRel: random.pick([undefined, "related"]),
      maxLength: random.pick([undefined, undefined, undefined, 300]),
    },
  }),
  async check({ bytes, lines, chunkSize, options }) {
    await init({ engine: "js" });
    const expected = await read(bytes, options, 1 << 18);
    await init({ engine: "wasm" });
    const actual = await read(bytes, options, chunkSize);
    const differs = expected.rows.findIndex((row, index) => row !== actual.rows[index]);
    if (differs >= 0) {
      const rows = [actual.rows[differs], expected.rows[differs]];
      const record = Math.min(...rows.filter(Boolean).map((row) => Number(/\d+/.exec(row))));
      throw new Error([`${bytes}`.split("\n")[record - 1], ...rows].join("\n"));
    }
    same(actual, expected);
    same(actual.stats.links, actual.rows.length - 1);
    return lines;
  },
};
