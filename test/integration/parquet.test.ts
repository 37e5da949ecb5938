// DuckDB reads the Parquet files of the packed command.

import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, inject, test } from "vitest";
import { rowsOf, scratch } from "../support/cli.ts";
import { ROOT, start } from "./support/programs.ts";

const SHOP = join(ROOT, "examples/shop.jsonl");
const database = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();
const query = async (sql) => (await database.runAndReadAll(sql)).getRowObjectsJS();

async function linkwire(...args) {
  const { status, stdout, stderr } = await start(join(inject("app"), "node_modules/.bin/linkwire"), args).ended;
  // The example has errors, for which lint exits with 1.
  expect(status, stderr).toBe(args[0] === "lint" ? 1 : 0);
  return stdout;
}

const TIME = "TIMESTAMP WITH TIME ZONE";
const FROM_DUCKDB = {
  BIGINT: Number,
  JSON: JSON.parse,
  VARCHAR: String,
  DATE: (date) => date.toISOString().slice(0, 10),
  [TIME]: (date) => date.toISOString(),
};

/** Checks that the file has the rows of the same command's JSON lines, and gives its columns' types. */
async function compare(command, input) {
  const path = join(scratch(), "out.parquet");
  const args = [...command.split(" "), input];
  await linkwire(...args, "-o", path);
  const columns = await query(`describe from '${path}'`);
  const types = Object.fromEntries(columns.map((column) => [column.column_name, column.column_type]));
  const rows = (await query(`from '${path}'`)).map((row) =>
    Object.fromEntries(
      Object.entries(row).map(([name, cell]) => [name, cell === null ? null : FROM_DUCKDB[types[name]](cell)]),
    ),
  );
  expect(rows).toEqual(rowsOf(await linkwire(...args, "--output", "ndjson")));
  const [{ groups }] = await query(`select num_row_groups::int as groups from parquet_file_metadata('${path}')`);
  return { types, count: rows.length, groups };
}

test.each([
  [
    "extract --fields record,time,day,hour,status,href,anchor,params,params.as",
    {
      record: "BIGINT",
      time: TIME,
      day: "DATE",
      hour: "VARCHAR",
      status: "BIGINT",
      href: "VARCHAR",
      params: "JSON",
      "params.as": "VARCHAR",
    },
  ],
  ["missing --rel canonical --fields time", { file: "VARCHAR", status: "BIGINT", time: TIME }],
  ["stats --by day,status,params", { day: "DATE", status: "BIGINT", params: "JSON", links: "BIGINT" }],
  ["lint --summary", { code: "VARCHAR", count: "BIGINT", first: TIME, last: TIME }],
  ["lint --fields url,time,status", { url: "VARCHAR", time: TIME, status: "BIGINT" }],
  ["lint", { record: "BIGINT", offset: "BIGINT", message: "VARCHAR" }],
])("%s", async (command, expected) => {
  const { types, count } = await compare(command, SHOP);
  expect(types).toMatchObject(expected);
  expect(count).toBeGreaterThan(0);
});

test("many rows, long cells, any text and no times", async () => {
  const short = Array.from({ length: 40_000 }, (_, index) => `</${index % 9000}>; rel=next; title="é€😀\\"${index}"`);
  const long = Array.from({ length: 4 }, (_, index) => `</${index}${"€".repeat(3_000_000)}>; rel="a b"`);
  const input = join(scratch({ "a.log": [...short, ...long, ...short.slice(0, 9)].join("\n") }), "a.log");
  const { count, groups } = await compare("extract --fields time,day,status", input);
  expect(count).toBe(40_017);
  expect(groups).toBeGreaterThanOrEqual(5);
});

test("no rows still give the columns", async () => {
  expect(await compare("extract --rel none --fields rel,time", SHOP)).toEqual({
    types: { rel: "VARCHAR", time: TIME },
    count: 0,
    groups: 0,
  });
});
