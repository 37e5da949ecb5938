// The page of `linkwire report`, in Chromium.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { renderReport } from "../../src/report/page.ts";
import { finding, reportData } from "../report/data.ts";
import { linkwire, rowsOf, scratch } from "../support/cli.ts";
import { useBrowser } from "./support/browser.ts";
import { ROOT } from "./support/programs.ts";

const newPage = useBrowser();
const SHOP = join(ROOT, "examples/shop.jsonl");

/** Opens the report on a file, or of the given data. */
async function open(input, options) {
  const path = join(scratch(), "report.html");
  if (typeof input === "string") expect(linkwire(["report", input, "-o", path]).status).toBe(0);
  else writeFileSync(path, renderReport(input));
  const page = await newPage(options);
  const events = [];
  page.on("request", (request) => request.url() === pathToFileURL(path).href || events.push(request.url()));
  // A request that the page's policy blocks shows only here.
  page.on("console", (message) => events.push(message.text()));
  await page.goto(pathToFileURL(path).href);
  return { page, events };
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const number = (text) => Number(text.replace(/\D/g, ""));

test("it shows what stats and lint say", async () => {
  const { page, events } = await open(SHOP);
  const { links, groups } = JSON.parse(linkwire(["stats", "--by", "hour", "--json", SHOP]).stdout);
  expect(number((await texts(page, ".totals dd"))[0])).toBe(links);
  expect((await texts(page, ".figures td")).map(number).reduce((sum, count) => sum + count)).toBe(links);

  const heights = await page
    .locator(".columns i")
    .evaluateAll((bars) => bars.map((bar) => bar.getBoundingClientRect().height));
  const counts = groups.sort((a, b) => a.key[0].localeCompare(b.key[0])).map((group) => group.links);
  expect(heights).toHaveLength(counts.length);
  const scale = Math.max(...heights) / Math.max(...counts);
  for (const [index, count] of counts.entries()) expect(heights[index]).toBeCloseTo(Math.max(count * scale, 2), 0);

  const findings = rowsOf(linkwire(["lint", "--summary", "--json", SHOP]).stdout);
  expect(findings.length).toBeGreaterThan(0);
  expect(await texts(page, "h3 code")).toEqual(findings.map(({ code }) => code));
  expect((await texts(page, ".count")).map(number)).toEqual(findings.map(({ count }) => count));
  const times = await page.locator("time").evaluateAll((all) => all.map((time) => time.dateTime));
  expect(times).toEqual(findings.flatMap(({ first, last }) => [first, last]));
  expect(await page.locator(".fix").count()).toBe(findings.length);
  expect(events).toEqual([]);
});

const MARKUP = `"'></title></style></pre><img src=/x onerror=alert(1)><a href=/y>&amp;\u202e`;
const SHOWN = MARKUP.replace("\u202e", "\\u202e");

const everywhere = (text) =>
  reportData({
    files: [text],
    filters: [text],
    notes: { shown: [text], more: 0 },
    stats: { unread: 1, rels: { [text]: 10 }, hosts: { [text]: 10 } },
    targets: [[text, 10]],
    findings: [
      finding({ example: { file: text, record: 1, offset: 3, message: `${text} at offset 3; ${text}`, value: text } }),
    ],
  });

test("markup in every field stays text", async () => {
  const { page, events } = await open(everywhere(MARKUP));
  expect(await page.title()).toBe(`Link report: ${SHOWN}`);
  expect((await page.textContent("body")).split(SHOWN).length - 1).toBe(10);
  expect(await page.locator("img, a, script, [onerror]").count()).toBe(0);
  expect(events).toEqual([]);
});

test("markup in a log stays text, and no target is fetched", async () => {
  const tag = "<img/src=/x/onerror=alert(1)>";
  const link = `<http://127.0.0.1:9/a.css>; rel=stylesheet, <javascript:alert(1)>; rel="${tag}"; type='${tag}'`;
  const name = "<b>&.jsonl";
  const { page, events } = await open(join(scratch({ [name]: `${JSON.stringify({ link })}\n` }), name));
  expect(await texts(page, ".ranking tbody th")).toEqual(expect.arrayContaining([tag, "javascript:alert(1)"]));
  expect(await page.locator("img, a, b, script, [rel=stylesheet]").count()).toBe(0);
  expect(events).toEqual([]);
});

test.each([
  ["the example", SHOP],
  ["long text", everywhere("x".repeat(300))],
])("nothing is wider than a phone, and no ticks overlap: %s", async (_, input) => {
  const { page } = await open(input, { viewport: { width: 320, height: 640 } });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  const ticks = await page
    .locator(".tick:visible")
    .evaluateAll((all) => all.map((tick) => tick.getBoundingClientRect().toJSON()));
  expect(ticks.length).toBeGreaterThan(1);
  for (const [index, { left }] of ticks.slice(1).entries()) expect(left).toBeGreaterThan(ticks[index].right);
});

/** The least contrast of any text with its background, as WCAG defines it, and the lightness of the text. */
function measureColours() {
  const lightness = (colour) => {
    const [red, green, blue] = colour.match(/[\d.]+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  const behind = (element) => {
    const colour = element ? getComputedStyle(element).backgroundColor : "rgb(255, 255, 255)";
    return colour.startsWith("rgba") ? behind(element.parentElement) : colour;
  };
  const ratios = [...document.querySelectorAll("body *")].map((element) => {
    const ratio = lightness(getComputedStyle(element).color) / lightness(behind(element));
    return element.textContent ? Math.max(ratio, 1 / ratio) : 21;
  });
  return { contrast: Math.min(...ratios), isTextLight: lightness(getComputedStyle(document.body).color) > 0.5 };
}

test.each([
  ["light", "screen", false],
  ["dark", "screen", true],
  ["dark", "print", false],
])("all text can be read in the %s scheme, in %s", async (colorScheme, media, isTextLight) => {
  const { page } = await open({ ...everywhere("text"), findings: [finding(), finding({ severity: "warning" })] });
  await page.emulateMedia({ colorScheme, media });
  const measured = await page.evaluate(measureColours);
  expect(measured.isTextLight).toBe(isTextLight);
  expect(measured.contrast).toBeGreaterThan(4.5);
});
