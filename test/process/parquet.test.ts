// A reader that is not ours takes the Parquet files apart. test/integration/parquet.test.ts has DuckDB do the same.

import { parquetMetadata, parquetReadObjects, snappyUncompress } from "hyparquet";
import { expect, test } from "vitest";
import { compress, maxPackedSize } from "../../src/node/parquet/snappy.ts";
import { Random } from "../fuzz/random.ts";
import { linkwire, rowsOf } from "../support/cli.ts";

function plain(name, cell) {
  if (cell instanceof Date) return cell.toISOString().slice(0, name === "day" ? 10 : 24);
  return typeof cell === "bigint" ? Number(cell) : cell;
}

test.each(["wasm", "js"])(
  "on %s, the cells are those of the JSON rows, with null apart from empty text",
  async (engine) => {
    const titles = [
      'title=""',
      "",
      'title="é€😀\\"\t"',
      `title="${"long ".repeat(40)}"`,
      `title=${"é".repeat(40_000)}`,
    ];
    const lineOf = (n) => {
      const link = `</${n % 9000}>; rel="a b"; ${titles[n % 1000 === 999 ? 4 : n % 4]}`.replace(/; $/, "");
      const time = n % 3 ? new Date(Date.UTC(2026, 2, 2) + n * 60_001).toISOString() : undefined;
      return `${JSON.stringify({ time, status: n % 5 ? 200 : 404, link })}\n`;
    };
    const input = Buffer.from(Array.from({ length: 9000 }, (_, n) => lineOf(n)).join(""));
    const args = ["extract", "--engine", engine, "--fields", "time,day,status,url,params.title"];
    const { stdout } = linkwire([...args, "--output", "parquet"], { input, encoding: "buffer" });
    const file = new Uint8Array(stdout).buffer;

    const rows = (await parquetReadObjects({ file })).map((row) =>
      JSON.stringify(Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, plain(name, cell)]))),
    );
    const expected = rowsOf(linkwire(args, { input }).stdout).map((row) => JSON.stringify(row));
    expect([rows.length, rows.filter((row, index) => row !== expected[index])]).toEqual([18_000, []]);

    // Readers skip groups by these.
    const statistics = parquetMetadata(file).row_groups.map(({ columns }) => columns[1].meta_data.statistics);
    expect(statistics).toMatchObject([
      { min_value: 1n, max_value: 8192n, null_count: 0n },
      { min_value: 8193n, max_value: 9000n, null_count: 0n },
    ]);
  },
);

test("Snappy gives back what was packed, and packs what repeats", () => {
  const random = new Random(1);
  const noise = (length) => Buffer.from(Array.from({ length }, () => random.below(256)));
  const far = noise(100);
  const samples = [
    Buffer.alloc(0),
    Buffer.alloc(70_000),
    Buffer.concat([far, Buffer.alloc(65_436), far, noise(70_000), far]),
  ];
  for (let count = 0; count < 200; count++) {
    const pieces = Array.from({ length: 8 }, () => noise(1 + random.below(130)));
    samples.push(Buffer.concat(Array.from({ length: random.below(80) }, () => random.pick(pieces))));
  }
  let [before, after] = [0, 0];
  for (const sample of samples) {
    const packed = new Uint8Array(maxPackedSize(sample.length));
    const size = compress(new DataView(new Uint8Array(sample).buffer), sample.length, new DataView(packed.buffer));
    const unpacked = Buffer.alloc(sample.length);
    if (sample.length > 0) snappyUncompress(packed.subarray(0, size), unpacked);
    expect(unpacked.equals(sample)).toBe(true);
    [before, after] = [before + sample.length, after + size];
  }
  expect(after).toBeLessThan(before / 2);
});
