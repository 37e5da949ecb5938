// `linkwire audit`, `--html` and `--ignore`, through the built command.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { RULES } from "../../src/audit/rules/index.ts";
import { severityOf } from "../../src/audit/rules/rule.ts";
import { fixture, linkwire, rowsOf, scratch } from "../support/cli.ts";

const cwd = fileURLToPath(new URL("../..", import.meta.url));
const run = (args, options) => linkwire(args, { cwd, ...options });
const SITE = "examples/site.har";
const MANUAL = readFileSync(join(cwd, "docs/audit.md"), "utf8");

/** A log in which each of these fonts is preloaded, and gone. */
const withBrokenFonts = (...names) =>
  names
    .flatMap((name) => [
      { uri: "/", status: 200, link: `</${name}.woff2>; rel=preload; as=font; crossorigin` },
      { uri: `/${name}.woff2`, status: 404, link: "" },
    ])
    .map((entry) => `${JSON.stringify(entry)}\n`)
    .join("");

test("the manual shows the output as it is, and has every rule with its severity", () => {
  const { status, stdout, stderr } = run(["audit", SITE]);
  expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
  expect(MANUAL).toContain(`\`\`\`text\n${stdout}\`\`\``);
  const rows = [...MANUAL.matchAll(/^\| `([a-z-]+)` +\| (error|warning) /gm)].map(([, ...cells]) => cells);
  expect(rows).toEqual(RULES.map((rule) => [rule.code, severityOf(rule)]));
});

test("rows have the fields in their order, and the closing line goes to standard error", () => {
  const { stdout, stderr } = run(["audit", "--json", SITE]);
  expect(Object.entries(rowsOf(stdout)[0])).toEqual([
    ["code", "broken-target"],
    ["severity", "error"],
    ["rel", "preload"],
    ["href", "https://shop.example.com/app.9f1e.css"],
    ["count", 2],
    ["url", "https://shop.example.com/"],
    ["file", SITE],
    ["record", 1],
    ["first", "2026-03-04T14:17:00.000Z"],
    ["last", "2026-03-04T14:21:00.000Z"],
    ["message", expect.stringMatching(/^preload \S+ answers 404; restore/)],
  ]);
  expect(stderr).toMatch(/^linkwire: 1 error and 1 warning in 5 responses with 6 links\. 1 target is not/);
  expect(run(["audit", "--output", "csv", SITE]).stdout).toMatch(
    /^code,severity,rel,href,count,url,.*\r?\nbroken-target,/,
  );
});

test("a person sees a few targets for each code, and no control code from a header", () => {
  const { stdout } = run(["audit"], { input: withBrokenFonts(..."abcdefg") });
  expect(stdout.match(/answers 404/g)).toHaveLength(5);
  expect(stdout).toContain("and 2 more targets, which --json lists\n  Fix: restore");
  const hostile = run(["audit"], { input: "<x:\x1b[2J>; rel=preload; as=video\n" }).stdout;
  expect(hostile).toContain("ignored-preload");
  expect(hostile).not.toContain("\x1b");
});

test.each([
  ["a warning", ["--ignore", "broken-target", SITE], 0],
  ["a warning with --strict", ["--strict", "--ignore", "broken-target", SITE], 1],
  ["all that is ignored", ["--strict", "--ignore", "broken-target,double-fetch", SITE], 0],
  ["a filter that leaves the faulty responses out", ["--strict", "--where", "url.path=/app.js", SITE], 2],
  ["a filter that keeps only the page", ["--where", "url.path=/cart", SITE], 1],
  ["an ignored code of lint", ["--ignore", "missing-semicolon", "examples/shop.jsonl"], 0],
  ["a file that is not there", [SITE, "none.har"], 2],
  ["no response", [], 2],
  ["a code that does not exist", ["--ignore", "broken", SITE], 2],
])("the exit code for %s", (_, args, status) => expect(run(["audit", ...args], { input: "" }).status).toBe(status));

describe("--baseline", () => {
  const against = (baseline, input) => {
    const folder = scratch({ "known.json": baseline });
    return run(["audit", "--baseline", join(folder, "known.json")], { input });
  };
  const known = () => run(["audit", "--json"], { input: withBrokenFonts("a", "b") }).stdout;

  test("another broken font fails the build, and a known one does not", () => {
    const same = against(known(), withBrokenFonts("a", "a", "b"));
    expect(same).toMatchObject({ status: 0, stdout: expect.stringMatching(/^0 errors.* 2 more are known/) });
    const { status, stdout } = against(known(), withBrokenFonts("a", "c"));
    expect([status, stdout.match(/\/\w\.woff2/g)]).toEqual([1, ["/c.woff2"]]);
    expect(against("", withBrokenFonts("a")).status).toBe(1);
  });

  test("it may have passed through Windows or a formatter", () => {
    const rows = known();
    const forms = [
      Buffer.from(`\ufeff${rows.replaceAll("\n", "\r\n")}`, "utf16le"),
      `\ufeff${JSON.stringify(rowsOf(rows), null, 2)}`,
    ];
    for (const form of forms) expect(against(form, withBrokenFonts("a")).status).toBe(0);
  });

  test("what is no baseline is refused with its line", () => {
    const { status, stderr } = against(`${known()}{"code":"x"}\n`, withBrokenFonts("a"));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/line 3 of the baseline \S+ is no finding/)]);
  });

  // Never write this file again: users have stored theirs.
  test("one of release 0.2 still covers its findings", () => {
    const files = ["head-over-4k.txt", "stale-preload-404.jsonl", "ignored-preloads.txt"].map((name) =>
      fixture(`audit/${name}`),
    );
    const { status, stdout } = run([
      "audit",
      "--strict",
      "--baseline",
      fixture("audit-baseline-0.2.jsonl"),
      SITE,
      ...files,
    ]);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^0 errors and 0 warnings .* 11 more are known/)]);
  });
});

test("threads that share a log and other files find what one thread finds", () => {
  const line = (index) => {
    const link = index % 50 === 0 ? `</${index + 7001}>; rel=next, </a.css>; rel=preload; as=style` : "-";
    return `192.0.2.1 - - [03/Mar/2026:09:00:00 +0000] "GET /${index} HTTP/1.1" ${index % 1000 === 1 ? 404 : 200} 1 "-" "${"x".repeat(200)}" "${link}"\n`;
  };
  const folder = scratch({
    "a.log": Array.from({ length: 16_000 }, (_, index) => line(index)).join(""),
    "b.log": line(1).replace("/1 ", "/a.css "),
  });
  const audit = (jobs) =>
    run(["audit", "--json", "-j", jobs, folder], { env: { ...process.env, LINKWIRE_COUNTERS: "1" } });
  const [one, three] = [audit("1"), audit("3")];
  expect(rowsOf(one.stdout).map(({ count }) => count)).toEqual([320, ...Array(9).fill(1)]);
  expect(three.stdout).toBe(one.stdout);
  expect(three.stderr).toContain('"threads":3');
  expect(three.stderr.split("\n").at(-2)).toBe(one.stderr.split("\n").at(-2));
});

describe("the other commands", () => {
  const CANONICAL = ["--rel", "canonical", "--where", "status=200", "--where", "response.content-type~html"];

  test("missing lists a page by its HTML too, and without --html says once that it did not look", () => {
    const urls = ({ stdout }) => rowsOf(stdout).map(({ url }) => new URL(url).pathname);
    const withHtml = run(["missing", "--html", ...CANONICAL, SITE]);
    expect([urls(withHtml), withHtml.stderr]).toEqual([["/cart"], ""]);
    const without = run(["missing", ...CANONICAL, SITE, SITE]);
    expect(urls(without)).toEqual(["/", "/cart", "/", "/cart"]);
    expect(without.stderr).toMatch(/^linkwire: the HTML of 4 pages was not read; give --html[^\n]*\n$/);
  });

  test("stats counts the links of each source", () => {
    const { groups } = JSON.parse(run(["stats", "--html", "--by", "link.source", "--json", SITE]).stdout);
    expect(groups.map(({ key, links }) => [...key, links])).toEqual([
      ["header", 4],
      ["html", 2],
    ]);
  });

  test("a folder's pages are read only when HTML is wanted", () => {
    const folder = scratch({ "a.html": "<!doctype html><link rel=canonical href=/a>", "b.txt": "</b>; rel=next\n" });
    const hrefs = (...flags) => rowsOf(run(["extract", ...flags, folder]).stdout).map(({ href }) => href);
    expect([hrefs(), hrefs("--html")]).toEqual([["/b"], ["/a", "/b"]]);
    expect(run(["audit", folder]).stdout).toContain("relative-canonical");
  });

  test("lint and report leave out what is ignored, also from their exit code", () => {
    const input = "</a>; rel='next'\n</b>; rel=nxet\n";
    for (const flags of [[], ["--summary"]]) {
      const { status, stdout } = run(["lint", "--json", ...flags, "--ignore", "single-quotes"], { input });
      expect([status, rowsOf(stdout).map(({ code }) => code)]).toEqual([0, ["unknown-rel"]]);
    }
    const { status, stdout } = run(["report", "--strict", "--ignore", "single-quotes"], { input });
    expect([status, stdout.includes("single-quotes"), stdout.includes("unknown-rel")]).toEqual([0, false, true]);
  });

  test("the report shows the audit's findings with their page, and they do not change its exit code", () => {
    const { status, stdout } = run(["report", "--strict", "--ignore", "double-fetch", SITE]);
    const text = stdout.replace(/<style>.*<\/style>|<[^>]*>/gs, "");
    expect(status).toBe(0);
    expect(text).toContain(`answers 404in 2 responses, such as https://shop.example.com/ (${SITE}:1)`);
    expect(text).toContain("1 target is not in the input");
    expect(text).not.toContain("double-fetch");
  });
});
