// Holds the direction of imports between the folders of src.

import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const SRC = new URL("../../src/", import.meta.url);

/** Each folder may import those that it names, and all that they may. */
const BELOW = {
  cli: ["node"],
  node: ["ingest", "report", "client"],
  report: ["ingest"],
  ingest: ["audit", "bulk", "formats"],
  audit: ["html"],
  html: ["link"],
  client: ["formats"],
  formats: ["link"],
  compat: ["link"],
  bulk: ["link"],
  link: ["engine"],
  engine: ["generated"],
  generated: [],
};
const mayImport = (from, to) => from === to || BELOW[from].some((below) => mayImport(below, to));

const files = readdirSync(SRC, { recursive: true }).map((path) => path.replaceAll("\\", "/"));
/** Each import as `[from, to]`, with imports of types and those that load later. */
const imports = files
  .filter((path) => path.endsWith(".ts") && path.includes("/"))
  .flatMap((from) =>
    ts
      .preProcessFile(readFileSync(new URL(from, SRC), "utf8"))
      .importedFiles.map(({ fileName }) => [from, fileName[0] === "." ? posix.join(from, "..", fileName) : fileName]),
  );
const inner = imports.filter(([, to]) => files.includes(to));
const top = (path) => path.split("/")[0];

/** The edges that lie on a cycle. */
function cycles(edges) {
  const reaches = (from, goal, seen) =>
    from === goal ||
    (!seen.has(from) && seen.add(from) && edges.some(([a, b]) => a === from && reaches(b, goal, seen)));
  return [...new Set(edges.filter(([from, to]) => reaches(to, from, new Set())).map((edge) => edge.join(" -> ")))];
}

/** The two folders in which the paths part, unless one is a file of the folder that they share. */
function siblings([from, to]) {
  const [a, b] = [from, to].map((path) => path.split("/").slice(0, -1));
  const depth = a.findIndex((name, index) => name !== b[index]);
  return depth < 0 || depth >= b.length ? [] : [[a, b].map((names) => names.slice(0, depth + 1).join("/"))];
}

test("imports point one way", () => {
  expect(inner.length).toBeGreaterThan(300);
  expect(inner.filter(([from, to]) => !mayImport(top(from), top(to)))).toEqual([]);
});

test("no two folders import each other, directly or not", () => {
  expect(
    cycles([
      ["a", "b"],
      ["b", "a"],
      ["b", "c"],
    ]),
  ).toEqual(["a -> b", "b -> a"]);
  expect(cycles(inner.flatMap(siblings))).toEqual([]);
});

test("only node and cli import Node's modules", () => {
  const users = imports.filter(([, to]) => to.startsWith("node:"));
  expect(users.filter(([from]) => !["node", "cli"].includes(top(from)))).toEqual([]);
});

test("only the scanner knows the kernel's memory, and only the extraction starts it", () => {
  const users = inner.filter(([from, to]) => to.startsWith("ingest/scanner/") && !from.startsWith("ingest/scanner/"));
  const outside = users.filter(([, to]) => to !== "ingest/scanner/counters.ts");
  expect(outside).toEqual([["ingest/extraction.ts", "ingest/scanner/scanner.ts"]]);
});

test("only the table of producers names those that have rules of their own", () => {
  const kernel = readdirSync(new URL("../assembly/scanner/", SRC)).map((name) => `../assembly/scanner/${name}`);
  const general = [...files.filter((path) => /^ingest\/(?!producers\/).*\.ts$/.test(path)), ...kernel];
  const namesOne = (path) =>
    /docker|journal(?:d|ctl)|elasticsearch|caddy|\bexpress\b/i.test(readFileSync(new URL(path, SRC), "utf8"));
  expect([kernel.length > 10, general.filter(namesOne)]).toEqual([true, []]);
});
