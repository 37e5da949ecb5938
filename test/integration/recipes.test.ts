// The examples that need other programs: the `bash`, `sql` and `python` blocks of the manual, run as they stand.

import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, inject, test } from "vitest";
import { linkwire, scratch } from "../support/cli.ts";
import { NO_PROXIES } from "../support/servers.ts";
import { PAGES, serveCrawl } from "./support/crawl.ts";
import { PYTHON, PYTHON_ENV, ROOT, succeed } from "./support/programs.ts";

const LOG = [
  "</items?page=2>; rel=next, </items?page=9>; rel=last",
  "</items?page=3>; rel=next",
  "<https://cdn.example/a.css>; rel=preload; as=style, <https://cdn.example/b.css>; rel=preload; as=style",
  "<https://fonts.example/a.woff2>; rel=preload; as=font; crossorigin",
  "<https://cdn.example>; rel=preconnect; crossorigin=anonymous; crossorigin=anonymous",
].join("\n");

function blocks(page, language) {
  const text = readFileSync(join(ROOT, "docs", page), "utf8");
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map((match) => match[1]);
}

/** Runs a page's shell blocks in turn, on logs whose links are known. */
async function runShell(page, adapt = (block) => block) {
  const cwd = scratch();
  cpSync(join(ROOT, "examples/dask"), join(cwd, "examples/dask"), { recursive: true });
  cpSync(join(ROOT, "examples/shop.jsonl"), join(cwd, "examples/shop.jsonl"));
  writeFileSync(join(cwd, "examples/access.log"), LOG);
  writeFileSync(join(cwd, "examples/other.log"), "</up>; rel=up");
  symlinkSync(PYTHON, join(cwd, "python3"));
  const PATH = [cwd, join(inject("app"), "node_modules/.bin"), process.env.PATH].join(delimiter);
  const env = { ...PYTHON_ENV, ...NO_PROXIES, PATH, PARALLEL_HOME: cwd };
  const outputs = [];
  for (const block of blocks(page, "bash")) {
    outputs.push(await succeed("bash", ["-eo", "pipefail", "-c", adapt(block)], { cwd, env }));
  }
  return { cwd, outputs };
}

test("the jq recipes", async () => {
  expect((await runShell("recipes.md")).outputs).toEqual([
    "",
    ["about", "api/items", "health", "sale"].map((path) => `https://shop.example.com/${path}\n`).join(""),
    "https://shop.example.com/assets/serif.woff2\n",
    "preload 183\n",
  ]);
});

/** The rows of each of a page's queries, run on the files in `cwd`. */
async function runSql(page, cwd) {
  const database = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
  const connection = await database.connect();
  const results = [];
  for (const sql of blocks(page, "sql")) {
    const reader = await connection.runAndReadAll(sql.replace(/'(?=links\.|sites\/)/g, `'${cwd}/`));
    results.push(reader.getRows().map((row) => row.join(" ")));
  }
  database.closeSync();
  return results;
}

test("the DuckDB recipes", async () => {
  const { cwd } = await runShell("recipes.md");
  const results = await runSql("recipes.md", cwd);
  expect(results).toEqual([
    [17, 22, 23, 20, 14].map(
      (count, index) => `2026-03-0${index + 2} https://shop.example.com/assets/app.css ${count}`,
    ),
    ["font 37 23", "image 50 0", "style 96 0"],
    ["59"],
  ]);
});

// .ci/run sets it to a Python that has both, where it can install one.
const { DATAFRAME_PYTHON } = process.env;

test.skipIf(!DATAFRAME_PYTHON)("the pandas and Polars recipes", async () => {
  const { cwd } = await runShell("recipes.md");
  const python = (code) => succeed(DATAFRAME_PYTHON, ["-c", code], { cwd, env: PYTHON_ENV });
  expect(await Promise.all(blocks("recipes.md", "python").map(python))).toEqual([
    "{'style': 96, 'image': 50, 'font': 37}\n",
    "[('style', 96), ('image', 50), ('font', 37)]\n",
  ]);
  const types =
    'import polars; print(*polars.read_parquet("links.parquet", columns=["time", "day", "status", "params"]).dtypes)';
  expect(await python(types)).toBe("Datetime(time_unit='ms', time_zone='UTC') Date Int64 Binary\n");
});

test("GNU parallel and Dask give what one process does, and a crawl's name leads to its counts", async () => {
  const { folder, paths, prefix } = await serveCrawl(3);
  // Every URL of the page is served here instead.
  const { cwd, outputs } = await runShell("scaling.md", (block) => block.replace(/https?:\/\/[^/\s]+\/?/g, prefix));
  const crawl = (...args) => linkwire(["stats", ...args], { cwd: folder }).stdout;
  const alone = (command) => linkwire([command, "examples/access.log", "examples/other.log"], { cwd }).stdout;
  expect(outputs[0]).toContain("preload");
  expect(outputs).toEqual([alone("stats"), "", crawl(...paths.slice(0, 2)), crawl("--by", "rel", ...paths), ""]);
  expect(await runSql("scaling.md", cwd)).toEqual([[`canonical 20 ${3 * PAGES}`, `preload 5 ${(3 * PAGES) / 4}`]]);
  expect(readFileSync(join(cwd, "links.ndjson"), "utf8")).toBe(alone("extract"));
});
