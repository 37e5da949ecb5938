// DuckDB reads the times of a log by itself, and groups our rows. The packed command must agree with both.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, inject, test } from "vitest";
import { rowsOf, scratch } from "../support/cli.ts";
import { succeed } from "./support/programs.ts";

const database = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();
const query = async (sql) => (await database.runAndReadAll(sql)).getRowsJS();

const ZONES = ["+0000", "-0700", "+0530", "+1245"];
const VALUES = ["</a.css>; rel=preload; as=style", "<https://cdn.example/f>; rel=preload; as=font", "</2>; rel=next"];

/** Each format: a line for a local time in a zone, and how DuckDB gets the time from that line. */
const FORMATS = {
  nginx: {
    line(date, zone, status, link) {
      const [, day, month, year, clock] = date.toUTCString().split(" ");
      return `192.0.2.1 - - [${day}/${month}/${year}:${clock} ${zone}] "GET / HTTP/1.1" ${status} 5 "-" "curl" "${link}"`;
    },
    time: String.raw`strptime(regexp_extract(line, '\[(.*?)\]', 1), '%d/%b/%Y:%H:%M:%S %z')`,
  },
  ISO: {
    line: (date, zone, status, link) => JSON.stringify({ time: date.toISOString().replace("Z", zone), status, link }),
    time: "(line ->> 'time')::timestamptz",
  },
  Unix: {
    line: (date, _, status, link) => JSON.stringify({ ts: date / 1000, status, link }),
    time: "epoch_ms(((line ->> 'ts')::decimal(18, 3) * 1000)::bigint)",
  },
};

describe.each(Object.entries(FORMATS))("%s", (_, { line, time }) => {
  // Across a new year and a leap day.
  const lines = Array.from({ length: 3000 }, (_, index) =>
    line(
      new Date(Date.UTC(2023, 11, 25) + index * 2_345_678),
      ZONES[index % 4],
      index % 7 ? 200 : 404,
      VALUES[index % 3],
    ),
  );

  test.each(["wasm", "js"])("times and groups on the %s engine", async (engine) => {
    const cwd = scratch({ log: lines.join("\n") });
    const linkwire = (command) =>
      succeed(join(inject("app"), "node_modules/.bin/linkwire"), [...command.split(" "), "--engine", engine, "log"], {
        cwd,
      });

    const rows = await linkwire("extract --fields time,status,rel,href.host,params.as");
    const source = `read_csv('${cwd}/log', columns = {line: 'varchar'}, delim = '\t', quote = '', header = false)`;
    const times = await query(`select epoch_ms(${time})::double from ${source}`);
    expect(times).toHaveLength(lines.length);
    expect(rowsOf(rows).map((row) => Date.parse(row.time))).toEqual(times.flat());

    writeFileSync(join(cwd, "rows"), rows);
    const table = `read_ndjson('${cwd}/rows', columns = {time: 'timestamp', status: 'int', rel: 'varchar', "href.host": 'varchar', "params.as": 'varchar'})`;
    for (const [flags, keys, condition] of [
      ["--by day,rel", "strftime(time, '%Y-%m-%d'), rel", "true"],
      [
        "--by hour,status --since 2024-02-28T12 --until 2024-03-02",
        "strftime(time, '%Y-%m-%dT%H'), status",
        "time >= '2024-02-28 12:00:00' and time < '2024-03-02'",
      ],
      ["--by href.host,params.as --where status>=400", '"href.host", "params.as"', "status >= 400"],
    ]) {
      const { groups } = JSON.parse(await linkwire(`stats --json ${flags}`));
      const expected = await query(`select ${keys}, count(*)::int from ${table} where ${condition} group by all`);
      expect(expected.length).toBeGreaterThan(2);
      expect(groups.map(({ key, links }) => [...key, links]).sort()).toEqual(expected.sort());
    }
  });
});
