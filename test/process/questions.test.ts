// The questions of docs/recipes.md, each run as it stands there. The right answers are worked out from the log's text.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { fixture, linkwire, rowsOf, scratch } from "../support/cli.ts";

const cwd = fileURLToPath(new URL("../..", import.meta.url));
const SHOP = "examples/shop.jsonl";
const RECIPES = readFileSync(join(cwd, "docs/recipes.md"), "utf8");

const responses = rowsOf(readFileSync(join(cwd, SHOP), "utf8")).map((line, index) => ({
  ...line,
  record: index + 1,
  url: `https://${line.host}${line.request_uri}`,
  time: new Date(line.time).toISOString(),
}));
const links = responses.flatMap((response) =>
  [...response.link.matchAll(/<(.*?)>;? rel="(.*?)"/g)].map(([, target, rel]) => ({
    ...response,
    rel,
    href: target.startsWith("/") ? `https://${response.host}${target}` : target,
  })),
);
const foreign = links.filter(({ href }) => new URL(href).host !== "shop.example.com");

/** Most first, and then by name. */
function ranked(names) {
  const counts = new Map();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts]
    .sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1))
    .map((pair) => pair.join(" "));
}

const bars = (stdout) => [...stdout.matchAll(/^ {2}([^( ].*?\d) +[\d.]+%/gm)].map(([, bar]) => bar.replace(/ +/g, " "));

describe.each(["wasm", "js"])("on the %s engine", (engine) => {
  function ask(question, ...more) {
    const [, command] = /^linkwire (.*?)(?: \|\|.*)?$/m.exec(RECIPES.split(`### ${question}\n`)[1]);
    return linkwire([...command.replaceAll("'", "").split(" "), "--engine", engine, ...more], { cwd });
  }

  test("Which pages send no canonical link?", () => {
    const expected = responses
      .filter(({ status, link }) => status === 200 && !link.includes("canonical"))
      .map(({ record, url, status }) => ({ file: SHOP, record, url, status }));
    expect(expected).toHaveLength(50);
    expect(rowsOf(ask("Which responses send no `rel=canonical` in their header?").stdout)).toEqual(expected);
  });

  test("Which preloads are sent most, by day?", () => {
    const preloads = links
      .filter(({ rel }) => rel === "preload")
      .map(({ time, href }) => `${time.slice(0, 10)} ${href}`);
    expect(bars(ask("Which preloads are sent most, by day?").stdout)).toEqual(ranked(preloads).slice(0, 10));
  });

  test("What are the top 20 targets?", () => {
    expect(bars(ask("What are the top 20 targets?").stdout)).toEqual(
      ranked(links.map(({ href }) => href)).slice(0, 20),
    );
  });

  test("Since when has this header been broken?", () => {
    const expected = [
      ["missing-semicolon", "error", "> rel="],
      ["missing-crossorigin", "warning", "as=font,"],
    ].map(([code, severity, sign]) => {
      const found = responses.filter(({ link }) => link.includes(sign));
      const example = expect.stringContaining(`${SHOP}:${found[0].record}: `);
      return { code, severity, count: found.length, first: found[0].time, last: found.at(-1).time, example };
    });
    const question = "Since when has this header been broken?";
    expect(rowsOf(ask(question, "--json").stdout)).toEqual(expected);
    const { status, stdout, stderr } = ask(question);
    expect(stdout.match(/^\S.*/gm)).toEqual(
      expected.map((each) => `${each.severity}: ${each.code}, ${each.count} times, from ${each.first} to ${each.last}`),
    );
    expect({ status, stderr }).toEqual({ status: 1, stderr: "linkwire: 7 errors, 14 warnings\n" });
  });

  test.each([
    ["Which links go to other hosts?", () => true],
    ["Only yesterday?", ({ time }) => time.startsWith("2026-03-05")],
    ["Only errors?", ({ status }) => status >= 400],
  ])("%s", (question, isWanted) => {
    const place = ({ record, href }) => `${record} ${href}`;
    const expected = foreign.filter(isWanted).map(place);
    expect(expected.length).toBeGreaterThan(10);
    expect(rowsOf(ask(question).stdout).map(place)).toEqual(expected);
  });

  test("Can I hand this to a colleague?", () => {
    const path = join(scratch(), "report.html");
    expect(ask("Can I hand this to a colleague?", "-o", path)).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(path, "utf8")).toContain(`<dt>Links</dt><dd>${links.length}</dd>`);
  });

  test.each([
    ["extract --rel nxt", "no link is left: --rel nxt dropped"],
    ["stats --since 2027-01-01", "no link is left: --since 2027-01-01T00:00:00.000Z dropped"],
    [
      "lint --where as==font",
      `no link is left: --where as==font (a link's parameter "as" with the value "=font") dropped`,
    ],
    [
      "report --rel canonical --where status=404",
      "no link is left: --where status=404 and --rel canonical together dropped",
    ],
    ["missing --rel up --where status=418", "no response is left: --where status=418 dropped"],
  ])("%s names the filter that left nothing", (command, message) => {
    const { status, stderr } = linkwire([...command.split(" "), "--engine", engine, SHOP], { cwd });
    expect([status, stderr.split("\n").at(-2)]).toEqual([0, `linkwire: ${message} every one`]);
  });
});

test.each([
  ["extract --rel next --where status=200", ""],
  ["missing --rel next", ""],
  ["extract --rel up --quiet", ""],
  ["extract --where params.day!=1", ""],
  ["extract --where day!=2026-03-02", expect.stringContaining("not the field day; to filter by time, use --since")],
  ["extract --where record!=1", expect.stringContaining("if you mean that, write params.record")],
  ["extract --since 7d", "-: 1 record has no time, and was left out by --since or --until\n"],
])("what %s has to say", (command, stderr) => {
  const input = '{"status":200,"link":"</a>; rel=next"}\n';
  expect(linkwire(command.split(" "), { input })).toMatchObject({ status: 0, stderr });
});

test("lint --summary has no times where the input has none", () => {
  const { stdout } = linkwire(["lint", "--summary", "--json"], { input: "</a> rel=up\n</b> rel=up\n" });
  expect(rowsOf(stdout)).toMatchObject([{ code: "missing-semicolon", count: 2, first: null, last: null }]);
});

describe("groups", () => {
  const days = ranked(links.map(({ time }) => time.slice(0, 10)));

  test("by time alone, the bars are in time order, and rows are most first", () => {
    expect(bars(linkwire(["stats", "--by", "day", SHOP], { cwd }).stdout)).toEqual(days.toSorted());
    const { stdout } = linkwire(["stats", "--by", "day", "--output", "csv", SHOP], { cwd });
    expect(stdout).toBe(`day,links\n${days.join("\n").replaceAll(" ", ",")}\n`);
  });

  const saved = (...flags) => linkwire(["stats", "--json", ...flags, SHOP], { cwd }).stdout;
  function merge(files) {
    const { stdout, ...rest } = linkwire(["stats", "--merge", "--json", ...Object.keys(files)], {
      cwd: scratch(files),
    });
    return { ...rest, stats: JSON.parse(stdout) };
  }

  test("shards add up to the whole", () => {
    const [a, b] = ["--until", "--since"].map((flag) => saved("--by", "day,rel", flag, "2026-03-04T12"));
    const { by, groups } = JSON.parse(saved("--by", "day,rel"));
    expect(merge({ a, b })).toMatchObject({ status: 0, stats: { by, groups, links: links.length, exact: true } });
  });

  test("a report of the first release is added in either order, and the groups say what they lack", () => {
    const old = readFileSync(fixture("released/stats.json"), "utf8");
    const grouped = saved("--by", "day");
    const lacking = JSON.parse(old).links;
    const { groups } = JSON.parse(grouped);
    const stats = { links: links.length + lacking, groups, exact: false, maxError: { groups: lacking } };
    expect(merge({ old, grouped })).toMatchObject({ status: 0, stats });
    expect(merge({ grouped, old })).toMatchObject({ status: 0, stats });
  });

  test("a report that is grouped by other fields is refused", () => {
    expect(merge({ a: saved("--by", "day"), b: saved("--by", "rel") })).toMatchObject({
      status: 2,
      stderr: "b: not added: it is grouped by rel, and the others by day\n",
      stats: { by: ["day"], links: links.length, unread: 1 },
    });
  });
});

test("past the cap, every form says that groups are missing", () => {
  const input = Array.from({ length: 60_000 }, (_, n) => `</${n}>; rel=next\n`).join("");
  const saved = linkwire(["stats", "--by", "href", "--json"], { input });
  const kept = JSON.parse(saved.stdout).groups.length.toLocaleString("en");
  const message = `groups are missing: the ${kept} that are left hold ${kept} of 60,000 links, and a count may be up to 1 too low`;
  const merge = (...flags) => linkwire(["stats", "--merge", ...flags], { input: saved.stdout });
  expect(saved.stderr).toBe(`linkwire: ${message}\n`);
  expect(merge("--output", "csv").stderr).toBe(`linkwire: ${message}\n`);
  expect(merge().stdout).toContain(`By href (not exact; ${message})`);
});

test("stats --merge names a report whose input was not all read", () => {
  const save = (input) => linkwire(["stats", "--json"], { input }).stdout;
  const whole = '{"link":"</a>; rel=up"}\n';
  const cwd = scratch({ "a.json": save(whole), "b.json": save(`${whole}{"link":"</cut\n`) });
  expect(linkwire(["stats", "--merge", "--json", "a.json", "b.json"], { cwd })).toMatchObject({
    status: 0,
    stderr: "b.json: its counts are incomplete: 1 of its records or files could not be read\n",
  });
});
