// The join across responses: time, order, threads, logs that tell little, and the limits on memory.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Auditor } from "../../src/audit/auditor.ts";
import { conclude } from "../../src/audit/conclude.ts";
import { MAX_TARGETS, toFinding } from "../../src/audit/findings.ts";
import { normalize } from "../../src/audit/urls.ts";

const SITE = "https://example.com";
const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const FONT = "</a.woff2>; rel=preload; as=font; crossorigin";

/** A line of a log, at so many seconds. */
const line = (seconds, url, status, link = "", { type, ...more } = {}) => ({
  kind: "log",
  file: "a.log",
  values: link ? [link] : [],
  url,
  base: url[0] === "/" ? undefined : url,
  status,
  time: seconds === undefined ? undefined : Date.UTC(2026, 2, 2) + seconds * 1000,
  headers: new Map(type ? [["response.content-type", type]] : []),
  ...more,
});
const numbered = (lines) => lines.map((each, index) => ({ record: index + 1, ...each }));

/** Each list is one thread's share. */
function run(shares, limits) {
  const snapshots = shares.map((lines) => {
    const auditor = new Auditor({ limits });
    for (const each of numbered(lines)) auditor.add(each);
    return structuredClone(auditor.snapshot());
  });
  const { groups, ...rest } = conclude(snapshots);
  return { findings: groups.map(toFinding), ...rest };
}
const found = (...lines) => run([lines]).findings.map(({ code, href }) => `${code} ${href}`);

describe("a link and a failure meet only about the same time", () => {
  const link = (seconds) => line(seconds, "/", 200, FONT);
  const font = (seconds, status, more) => line(seconds, "/a.woff2", status, "", more);
  const crawled = (each) => ({ ...each, kind: "message" });

  test.each([
    ["a file that was never there", [link(0), font(30 * MINUTE, 404)], true],
    ["a file that went away under its link", [link(0), font(1, 200), link(DAY), font(DAY + 5 * MINUTE, 404)], true],
    ["a crawler that comes to the target hours later", [link(0), font(5 * HOUR, 404)].map(crawled), true],
    ["a crawler that came to it hours before", [font(0, 404), link(5 * HOUR)].map(crawled), true],
    ["a client that gave up after the failure", [link(0), font(1, 404), font(2, 499)], true],
    ["a file that went away with its link", [link(0), font(1, 200), font(5 * MINUTE, 404)], false],
    ["a request long after the last link", [link(0), font(DAY, 404)], false],
    ["a request long before the first link", [font(0, 404), link(HOUR)], false],
    ["a file that came back", [link(0), font(1, 404), font(2, 304)], false],
    ["two answers in one second", [link(0), font(1, 200), font(1, 503)], false],
    ["a failed POST", [link(0), font(1, 404, { method: "POST" })], false],
  ])("%s", (_, lines, isBroken) => expect(found(...lines)).toEqual(isBroken ? ["broken-target /a.woff2"] : []));

  test("a page in place of a file that went away with its link is no wrong type", () => {
    const lines = [link(0), font(1, 200, { type: "font/woff2" }), font(5 * MINUTE, 200, { type: "text/html" })];
    expect(found(...lines)).toEqual([]);
    expect(found(...lines, link(5 * MINUTE))).toEqual(["wrong-type /a.woff2"]);
  });

  test("in a log, a redirect beside good answers may be the one from http", () => {
    expect(found(link(0), font(1, 301))).toEqual(["redirected-target /a.woff2"]);
    expect(found(link(0), font(1, 200), font(2, 301))).toEqual([]);
  });

  test("a chain that was mended is none", () => {
    const page = (seconds, path, to) => line(seconds, SITE + path, 200, `<${SITE}${to}>; rel=canonical`);
    expect(found(page(0, "/a", "/b"), page(1, "/b", "/c"))).toEqual([`canonical-chain ${SITE}/b`]);
    expect(found(page(0, "/a", "/b"), page(1, "/b", "/c"), page(2, "/b", "/b"))).toEqual([]);
    expect(found(page(0, "/a", "/b"), page(1, "/b", "/c"), line(2, `${SITE}/b`, 200))).toEqual([]);
  });
});

describe("a log that has no scheme", () => {
  const self = (path) => line(0, path, 200, `<${SITE}${path}>; rel=canonical`);
  const toGone = (origin) => [line(0, "/a", 200, `<${origin}/gone>; rel=next`), line(1, "/gone", 404)];

  test("an absolute target is checked once the log shows whose it is", () => {
    expect(run([toGone(SITE)])).toMatchObject({ findings: [], unchecked: { targets: 1, needsBase: true } });
    expect(found(...toGone(SITE), self("/b"))).toEqual([`broken-target ${SITE}/gone`]);
    expect(found(...toGone("https://cdn.example"), self("/b"))).toEqual([]);
    expect(found(...toGone(SITE), self("/b"), line(0, "/c", 200, "<https://other.example/c>; rel=canonical"))).toEqual(
      [],
    );
  });

  test("translations are held to each other", () => {
    const version = (path) => `<${SITE}${path}>; rel=alternate; hreflang=${path.slice(1)}`;
    const english = line(0, "/en", 200, `${version("/en")}, ${version("/de")}`);
    expect(found(english, line(1, "/de", 200, version("/de")))).toEqual([`no-return-link ${SITE}/de`]);
    expect(found(english, line(1, "/de", 200, english.values[0]))).toEqual([]);
    expect(run([[english, line(1, "/de", 200)]])).toMatchObject({ findings: [], unchecked: { pages: 1 } });
  });

  test("its hosts are kept apart", () => {
    const page = line(0, "/", 200, `${FONT}, <${SITE}/2>; rel=next`, { host: "example.com" });
    const gone = (host) => ["/a.woff2", "/2"].map((path) => line(1, path, 404, "", { host }));
    expect(found(page, ...gone("Example.com"))).toEqual([
      "broken-target //example.com/a.woff2",
      `broken-target ${SITE}/2`,
    ]);
    expect(found(page, ...gone("other.example"))).toEqual([]);
  });
});

const path = fc.constantFrom("/a", "/b", "/c", "/d");
const link = fc
  .tuple(path, fc.constantFrom("canonical", "next", "preload; as=style", "modulepreload", "alternate; hreflang=de"))
  .map(([target, rel]) => `<${SITE}${target}>; rel=${rel}`);
const anyLine = fc
  .tuple(
    fc.constantFrom(undefined, 0, 0, 1, 2, 5 * MINUTE, DAY),
    path,
    fc.constantFrom(200, 200, 200, 301, 304, 404, 500),
    fc.array(link, { maxLength: 3 }),
    fc.constantFrom(undefined, "text/css", "text/html"),
  )
  .map(([seconds, url, status, links, type]) => line(seconds, SITE + url, status, links.join(), { type }));
/** Lines, the same in another order, and where to cut those between two threads. */
const traffic = fc
  .array(anyLine, { minLength: 2, maxLength: 12 })
  .map(numbered)
  .chain((lines) =>
    fc.tuple(fc.constant(lines), fc.shuffledSubarray(lines, { minLength: lines.length }), fc.nat(lines.length)),
  );

test("the result is the same in any order and on any number of threads", () => {
  const codes = new Set();
  const property = fc.property(traffic, ([lines, shuffled, cut]) => {
    const result = run([lines]);
    for (const { code } of result.findings) codes.add(code);
    expect(run([shuffled.slice(0, cut), shuffled.slice(cut)])).toEqual(result);
  });
  fc.assert(property, { seed: 8297, numRuns: 1000 });
  expect([...codes]).toEqual(
    expect.arrayContaining(["broken-target", "redirected-target", "wrong-type", "canonical-chain", "no-return-link"]),
  );
});

describe("past the limits on memory", () => {
  const others = (link) => Array.from({ length: 500 }, (_, index) => line(0, `/${index}`, 200, link?.(index)));

  test("a broken preload is still found, and the rest is counted", () => {
    const lines = [
      ...others((index) => `</?page=${index}>; rel=next`),
      line(1, "/", 200, FONT),
      line(2, "/a.woff2", 404),
    ];
    expect(run([lines], { answers: 100, references: 200 })).toMatchObject({
      findings: [{ code: "broken-target", href: "/a.woff2" }],
      // 50 links and 90 good answers have room.
      unchecked: { targets: 50, overLimit: 450 + 411 },
    });
  });

  test("a failure is not believed if another thread had no room for a later answer", () => {
    const shares = [
      [line(0, "/", 200, FONT), line(1, "/a.woff2", 404)],
      [...others(), line(2, "/a.woff2", 200)],
    ];
    expect(run(shares, { answers: 100 })).toMatchObject({ findings: [], unchecked: { targets: 1 } });
  });

  test("a page that found no room is not taken for one without a return link", () => {
    const both = `<${SITE}/en>; rel=alternate; hreflang=en, <${SITE}/de>; rel=alternate; hreflang=de`;
    const lines = ["/en", "/de"].map((path) => line(0, SITE + path, 200, both));
    expect(run([lines], { pages: 0.5 })).toMatchObject({ findings: [], unchecked: { overLimit: 1 } });
  });

  test("one row stands for the further targets of a code", () => {
    const lines = Array.from({ length: MAX_TARGETS + 7 }, (_, index) =>
      line(0, `/${index}`, 200, `</${index}>; rel=canonical`),
    );
    const { findings } = run([lines]);
    expect(findings).toHaveLength(MAX_TARGETS + 1);
    expect(findings.at(-1)).toMatchObject({ href: null, count: 7, message: expect.stringMatching(/^further targets/) });
  });
});

/** `URL.canParse` of Node 20 is wrong about some hosts once it is optimised. */
function parsed(text) {
  try {
    return new URL(text, SITE);
  } catch {
    return undefined;
  }
}

test("the shortcut past the URL parser gives the parser's answer", () => {
  const piece = fc.oneof(
    fc.constantFrom("/", "/", "a", ".", "..", "%2e", "?", "#", "example.com", ":443", "xn--a", "0x7f", "@", "é"),
    fc.integer({ min: 0x20, max: 0x7f }).map((code) => String.fromCharCode(code)),
  );
  const reference = fc.tuple(
    fc.constantFrom("/", "https://", "http://example.com/"),
    fc.array(piece, { maxLength: 6 }),
  );
  const property = fc.property(reference, ([start, rest]) => {
    const text = start + rest.join("");
    const url = parsed(text);
    expect(normalize(text, `${SITE}/`)).toBe(url ? url.origin + url.pathname + url.search : text);
  });
  fc.assert(property, { seed: 3986, numRuns: 5000 });
});
