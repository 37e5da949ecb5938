// What an analyst would write: DuckDB and a regular expression. It finds only target and rel, and repairs nothing.
// Usage: duckdb FILE. Without a file, it only shows that DuckDB loads.

import { createRequire } from "node:module";

interface Database {
  connect(): Promise<{ run(sql: string, values: Record<string, string>): Promise<unknown> }>;
}

const require = createRequire(new URL("../../bench/peers/package.json", import.meta.url));
const duckdb: {
  DuckDBInstance: { create(path: string, options: object): Promise<Database> };
} = require("@duckdb/node-api");

const [file] = process.argv.slice(2);
if (file) {
  const values = file.includes(".jsonl")
    ? "SELECT unnest(resp_headers.Link) AS value FROM read_ndjson($file, columns = { resp_headers: 'STRUCT(Link VARCHAR[])' })"
    : `SELECT replace(column10, '\\x22', '"') AS value
       FROM read_csv($file, delim = ' ', quote = '"', header = false, all_varchar = true) WHERE column10 <> '-'`;
  const connection = await (await duckdb.DuckDBInstance.create(":memory:", { threads: "1" })).connect();
  await connection.run(
    `COPY (
       SELECT unnest(regexp_extract(link, '<([^>]*)>.*?rel="?([^";]*)', ['href', 'rel']))
       FROM (SELECT unnest(regexp_extract_all(value, '<[^>]*>[^<]*')) AS link FROM (${values}))
     ) TO '/dev/stdout' (FORMAT json)`,
    { file },
  );
}
