// What an analyst would write for ClickHouse's embedded engine. It finds only target and rel, and repairs nothing.
// Usage: clickhouse FILE THREADS. Without a file, it only shows that ClickHouse loads.

import { createRequire } from "node:module";

const require = createRequire(new URL("../../bench/peers/package.json", import.meta.url));
const chdb: { query(sql: string): string } = require("chdb");

const [file, threads] = process.argv.slice(2);
if (file) {
  const value = file.includes(".jsonl")
    ? "JSONExtractString(line, 'resp_headers', 'Link', 1)"
    : String.raw`replaceAll(substring(line, position(line, ' "<') + 2), '\\x22', '"')`;
  const isParallel = Number(threads !== "1");
  chdb.query(
    `SELECT substring(link, 1, position(link, '>') - 1) AS href, extract(link, 'rel="?([^";,]*)') AS rel
     FROM file('${file}', LineAsString) ARRAY JOIN arrayPopFront(splitByChar('<', ${value})) AS link
     WHERE position(line, '"<') > 0
     INTO OUTFILE '/dev/stdout' TRUNCATE FORMAT JSONEachRow
     SETTINGS max_threads = ${threads}, input_format_parallel_parsing = ${isParallel},
       output_format_parallel_formatting = ${isParallel}`,
  );
}
